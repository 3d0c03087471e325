// Messages put together by hand from Q.713 and the DSI manual, with none of the product's code.
// Unless a name says otherwise they are ITU, between this node and its peer.
#pragma once

#include "test/support/hex.hpp"
#include "test/support/option_words.hpp"

namespace test {

inline constexpr unsigned own_pc = 100;
inline constexpr unsigned peer_pc = 200;
inline constexpr unsigned other_pc = 300;

inline constexpr unsigned mtp_id = 0x22;
inline constexpr unsigned sccp_id = 0x33;
inline constexpr unsigned user_id = 0x1d;
inline constexpr unsigned second_user_id = 0x2d;
inline constexpr unsigned management_id = 0xef;
inline constexpr unsigned maintenance_id = 0xdf;

// ---- Addresses

inline Hex on_ssn(unsigned ssn) {
    return "42" + be(ssn);
}
inline Hex on_ssn(unsigned pc, unsigned ssn) {
    return "43" + le(pc, 2) + be(ssn);
}
/// TT 0, E.164, international: the global title alone, for GTI 4.
inline Hex e164(const std::string& digits) {
    return (digits.size() % 2 == 1 ? "001104" : "001204") + bcd(digits);
}
inline Hex on_gt(const std::string& digits) {
    return "10" + e164(digits);
}
inline Hex on_gt(const std::string& digits, unsigned ssn) {
    return "12" + be(ssn) + e164(digits);
}
/// For rules: routed on GT to that DPC, which translates again.
inline Hex via(unsigned pc, const std::string& digits) {
    return "11" + le(pc, 2) + e164(digits);
}

// ---- The wire

inline Hex label(unsigned dpc, unsigned opc, unsigned sls = 0, unsigned sio = 0x83) {
    return be(sio) + le(dpc | opc << 14U | sls << 28U, 4);
}

/// `optional` is null for a type that has no optional part.
inline Hex with_pointers(const std::vector<Hex>& variable, const Hex* optional) {
    std::size_t distance = variable.size() + (optional != nullptr ? 1 : 0);
    Hex pointers;
    Hex parts;
    for (const Hex& part : variable) {
        pointers += be(distance);
        parts += with_length(part);
        distance += size_of(part);
    }
    if (optional == nullptr) return pointers + parts;
    return optional->empty() ? pointers + "00" + parts
                             : pointers + be(distance) + parts + hex(*optional) + "00";
}

inline Hex udt(unsigned protocol_class, const Hex& called, const Hex& calling, const Hex& data) {
    return "09" + be(protocol_class) + with_pointers({called, calling, data}, nullptr);
}
inline Hex udts(unsigned cause, const Hex& called, const Hex& calling, const Hex& data) {
    return "0a" + be(cause) + with_pointers({called, calling, data}, nullptr);
}
inline Hex xudt(unsigned protocol_class, unsigned hops, const Hex& called, const Hex& calling,
                const Hex& data, const Hex& optional = "") {
    return "11" + be(protocol_class) + be(hops) + with_pointers({called, calling, data}, &optional);
}
inline Hex xudts(unsigned cause, unsigned hops, const Hex& called, const Hex& calling,
                 const Hex& data, const Hex& optional = "") {
    return "12" + be(cause) + be(hops) + with_pointers({called, calling, data}, &optional);
}
inline Hex segment(unsigned flags_and_remaining, unsigned reference) {
    return "1004" + be(flags_and_remaining) + le(reference, 3);
}

enum Scmg : unsigned { ssa = 1, ssp, sst, sor, sog, ssc };
inline Hex scmg(Scmg type, unsigned ssn, unsigned pc, unsigned multiplicity = 0) {
    return be(type) + be(ssn) + le(pc, 2) + be(multiplicity);
}

// ---- DSI parameter lists

inline Hex parameter(unsigned name, const Hex& value) {
    return be(name) + with_length(value);
}
inline Hex user_data(const Hex& data) {
    return size_of(data) > 255 ? "ff010106" + be(size_of(data), 2) + data : parameter(6, data);
}
inline Hex parties(const Hex& called, const Hex& calling) {
    return parameter(5, called) + parameter(4, calling);
}
inline const Hex return_option = "010101";

inline Hex unitdata_request(const Hex& called, const Hex& calling, const Hex& data,
                            const Hex& more = "") {
    return "01" + hex(more) + parties(called, calling) + user_data(data) + "00";
}
inline Hex unitdata_indication(const Hex& called, const Hex& calling, const Hex& data,
                               const Hex& more = "") {
    return "02" + parties(called, calling) + user_data(data) + hex(more) + "00";
}
inline Hex notice_indication(unsigned cause, const Hex& called, const Hex& calling, const Hex& data,
                             const Hex& more = "") {
    return "030701" + be(cause) + parties(called, calling) + user_data(data) + hex(more) + "00";
}
inline Hex rule(const Hex& target, const Hex& primary, const std::string& mask = "",
                const Hex& more = "") {
    return parameter(8, target) + parameter(9, primary) +
           (mask.empty() ? "" : parameter(28, bcd(mask))) + hex(more) + "00";
}

// ---- DSI fixed layouts

/// Overwrites the field at that offset.
inline Hex with_field(Hex area, std::size_t offset, const Hex& value) {
    return area.replace(2 * offset, value.size(), value);
}

struct Config {
    unsigned options = 0;
    unsigned ext = 0;
    unsigned ext2 = 0;
    unsigned pc = own_pc;
    unsigned max_sif = 272;
    std::vector<std::pair<std::size_t, Hex>> fields{};

    [[nodiscard]] Hex area() const {
        Hex text = "0183" + be(options, 2) + "00" + be(mtp_id) + be(management_id) +
                   be(maintenance_id) + be(pc, 4) + be(max_sif, 2) + zeros(28) + be(ext, 2) +
                   zeros(16) + be(ext2, 4);
        for (const auto& [offset, value] : fields)
            text = with_field(text, offset, value);
        return text;
    }
};

inline Hex resource(unsigned type, unsigned module, unsigned pc, unsigned ssn, unsigned flags,
                    unsigned mask = 0) {
    return "00" + be(type) + be(module) + "00" + be(pc, 4) + be(ssn) + "00" + be(flags, 2) +
           be(mask, 4) + zeros(24);
}
inline Hex rsp(unsigned pc, unsigned flags = 0, unsigned mask = 0) {
    return resource(1, 0, pc, 0, flags, mask);
}
inline Hex rss(unsigned pc, unsigned ssn, unsigned flags = 0) {
    return resource(2, 0, pc, ssn, flags);
}
inline Hex lss(unsigned ssn, unsigned module = user_id, unsigned flags = 0) {
    return resource(3, module, 0, ssn, flags);
}
/// From two resources as the three functions above make them.
inline Hex concern(const Hex& watched, const Hex& concerned) {
    const auto name = [](const Hex& area) { return area.substr(2, 2) + area.substr(8, 10); };
    return "00" + name(watched) + name(concerned) + zeros(19);
}

// ---- Connections

inline Hex ref(unsigned reference) {
    return le(reference, 3);
}
inline Hex cr(unsigned source, unsigned protocol_class, const Hex& called,
              const Hex& optional = "") {
    return "01" + ref(source) + be(protocol_class) + with_pointers({called}, &optional);
}
inline Hex cc(unsigned destination, unsigned source, unsigned protocol_class = 2,
              const Hex& optional = "") {
    return "02" + ref(destination) + ref(source) + be(protocol_class) +
           with_pointers({}, &optional);
}
inline Hex cref(unsigned destination, unsigned cause, const Hex& optional = "") {
    return "03" + ref(destination) + be(cause) + with_pointers({}, &optional);
}
inline Hex rlsd(unsigned destination, unsigned source, unsigned cause, const Hex& optional = "") {
    return "04" + ref(destination) + ref(source) + be(cause) + with_pointers({}, &optional);
}
inline Hex rlc(unsigned destination, unsigned source) {
    return "05" + ref(destination) + ref(source);
}
inline Hex dt1(unsigned destination, const Hex& data, bool more = false) {
    return "06" + ref(destination) + be(more ? 1 : 0) + "01" + with_length(data);
}
inline Hex dt2(unsigned destination, unsigned send, unsigned receive, const Hex& data,
               bool more = false) {
    return "07" + ref(destination) + be(send << 1U) + be(receive << 1U | (more ? 1 : 0)) + "01" +
           with_length(data);
}
inline Hex ak(unsigned destination, unsigned receive, unsigned credit) {
    return "08" + ref(destination) + be(receive << 1U) + be(credit);
}
inline Hex ed(unsigned destination, const Hex& data) {
    return "0b" + ref(destination) + "01" + with_length(data);
}
inline Hex ea(unsigned destination) {
    return "0c" + ref(destination);
}
inline Hex rsr(unsigned destination, unsigned source, unsigned cause) {
    return "0d" + ref(destination) + ref(source) + be(cause) + "00";
}
inline Hex rsc(unsigned destination, unsigned source) {
    return "0e" + ref(destination) + ref(source);
}
inline Hex err(unsigned destination, unsigned cause) {
    return "0f" + ref(destination) + be(cause) + "00";
}
inline Hex it(unsigned destination, unsigned source, unsigned protocol_class = 2,
              const Hex& numbers_and_credit = "000000") {
    return "10" + ref(destination) + ref(source) + be(protocol_class) + numbers_and_credit;
}

inline Hex connect_request(const Hex& called, const Hex& more = "",
                           const Hex& calling = on_ssn(8)) {
    return "04" + parties(called, calling) + hex(more) + "00";
}
inline Hex data_request(const Hex& data, const Hex& more = "") {
    return "08" + hex(more) + user_data(data) + "00";
}
inline Hex data_indication(const Hex& data, bool more = false) {
    return "09" + user_data(data) +
           (!more                 ? ""
            : size_of(data) > 255 ? "1b000101"
                                  : "1b0101") +
           "00";
}
enum Originator : unsigned { by_user, by_provider };
inline Hex disconnect_indication(Originator originator, unsigned reason, const Hex& more = "") {
    return "111601" + be(originator) + "1201" + be(reason) + hex(more) + "00";
}
/// The parameters that ask for class 3.
inline Hex with_credit(unsigned credit) {
    return "0e01010f01" + be(credit);
}

/// Outgoing ids are 0 to 99, and incoming ones 100 to 199.
inline Config with_connections(unsigned options = 0, unsigned users = 16, unsigned buffers = 0,
                               unsigned relayed = 0) {
    return {.options = options,
            .fields = {{18, be(users, 2)},
                       {24, be(relayed, 2)},
                       {30, be(buffers, 2)},
                       {36, be(buffers, 2)},
                       {44, hex("0064 00c7 0000 00c7")}}};
}

inline const Hex in_service = "010100000000";
inline const Hex out_of_service = "010200000000";

} // namespace test
