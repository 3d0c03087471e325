// An application that accepts every connection, and sends back all data with its own letter
// appended. The application keeps no state, so it can go on with the connections of another host.
//
// Usage: echo LETTER
#include "sccp/gct.hpp"

#include <thread>

int main(int argc, char** argv) {
    using namespace sccp::app;
    if (argc != 2) return 2;
    const GctUser user{sccp::ModuleId{0x1d}};
    const auto send = [&](const Primitive& primitive) {
        while (!user.send(primitive) && errno == ENOBUFS)
            std::this_thread::yield();
    };
    const auto with_own_letter = [&](Octets data) {
        data.push_back(argv[1][0]);
        return data;
    };
    while (const auto primitive = user.receive()) {
        if (const auto* unit = std::get_if<Unitdata>(&*primitive))
            send(Unitdata{unit->calling, unit->called, with_own_letter(unit->data)});
        if (const auto* connect = std::get_if<Connect>(&*primitive))
            send(Accept{connect->id, {}, connect->credit});
        if (const auto* data = std::get_if<Data>(&*primitive))
            send(Data{data->id, with_own_letter(data->data)});
        if (const auto* reset = std::get_if<Reset>(&*primitive); reset != nullptr && !reset->done)
            send(Reset{reset->id, true});
    }
    return 0;
}
