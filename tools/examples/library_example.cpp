// Two SCCP nodes in one process, with no GCT. One asks by global title, and the other answers.
//
//     c++ -std=c++20 library_example.cpp $(pkg-config --cflags --libs open-sccp)
#include <sccp/node.hpp>

#include <iostream>

using namespace sccp;
using namespace sccp::app;

int main() {
    constexpr Ssn hlr{6};
    constexpr Ssn msc{8};
    Node asker{Setup{.pc = PointCode{100},
                     .subsystems = {msc},
                     .points = {PointCode{200}},
                     .rules = {"digits=1555+ to_pc=200 to_ssn=6"}}};
    Node answerer{Setup{.pc = PointCode{200}, .subsystems = {hlr}, .points = {PointCode{100}}}};

    asker.request(
        Unitdata{Party::number("15550102"), Party::subsystem({}, msc), {'p', 'i', 'n', 'g'}});

    // A real program gives each MSU to its links here, and calls tick() ten times a second.
    bool answered = false;
    const auto serve = [&](Node& node, Node& peer) {
        while (const auto event = node.next()) {
            if (const auto* msu = std::get_if<Msu>(&*event)) peer.receive(msu->octets);
            if (const auto* remark = std::get_if<Remark>(&*event))
                std::cerr << remark->text << '\n';
            const auto* delivery = std::get_if<Delivery>(&*event);
            const auto* unit =
                delivery != nullptr ? std::get_if<Unitdata>(&delivery->primitive) : nullptr;
            if (unit == nullptr) continue;
            std::cout << "SSN " << unsigned{raw(*unit->called.ssn)} << " got "
                      << std::string(unit->data.begin(), unit->data.end()) << '\n';
            if (&node == &asker)
                answered = true;
            else
                node.request(
                    Unitdata{unit->calling, Party::subsystem({}, hlr), {'p', 'o', 'n', 'g'}});
        }
    };
    serve(asker, answerer);
    serve(answerer, asker);
    serve(asker, answerer);
    return answered ? 0 : 1;
}
