#include "test/support/tshark.hpp"

#include <sstream>

namespace test {

std::vector<std::string> tshark_read(const std::string& capture,
                                     const std::vector<std::string>& fields,
                                     const std::vector<std::string>& options) {
    std::vector<std::string> all = fields;
    all.insert(all.end(), {"_ws.expert.message", "_ws.malformed"});
    Command command{{"tshark", "-n", "-r", capture, "-Tfields", "-eframe.number"}};
    for (const std::string& field : all)
        command.arguments.push_back("-e" + field);
    command.arguments.insert(command.arguments.end(), options.begin(), options.end());
    const Result result = run(command);
    if (result.status != 0) throw std::runtime_error("tshark failed: " + result.output);

    std::vector<std::string> packets;
    std::istringstream lines{result.output};
    for (std::string line; std::getline(lines, line);) {
        std::istringstream cells{line};
        std::string cell;
        if (!std::getline(cells, cell, '\t') ||
            cell.find_first_not_of("0123456789") != std::string::npos)
            continue; // a notice
        std::string& packet = packets.emplace_back();
        for (std::size_t i = 0; std::getline(cells, cell, '\t'); ++i)
            if (!cell.empty()) packet += all.at(i).substr(all[i].find('.') + 1) + "=" + cell + " ";
    }
    return packets;
}

std::vector<std::string> tshark_decode(const std::vector<Hex>& msus, const std::string& standard,
                                       const std::vector<std::string>& fields) {
    constexpr unsigned mtp3_link_type = 141;
    Hex capture = "d4c3b2a1 0200 0400" + zeros(8) + le(65535, 4) + le(mtp3_link_type, 4);
    for (const Hex& msu : msus)
        capture += zeros(8) + le(size_of(msu), 4) + le(size_of(msu), 4) + msu;
    const Octets file = octets(capture);
    const Scratch scratch;
    return tshark_read(scratch.write("sent.pcap", {file.begin(), file.end()}), fields,
                       {"-omtp3.standard:" + standard, "-osccp.set_addresses:FALSE"});
}

} // namespace test
