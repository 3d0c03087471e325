// Two modules with point code 100 in this process, and the link between them.
#pragma once

#include "test/support/configured_module.hpp"

#include <memory>

namespace test {

inline constexpr unsigned partner_id = 0x53;

/// With subsystem 8 in service, and signalling points 200 and 300. Outgoing ids are 0 to 99, and
/// incoming 100 to 199.
inline std::string paired_node(unsigned instance, const std::string& fields = "") {
    return itu_node(option_word(SCPF_XMPRIM),
                    "smb_id=0x53 sccp_instance=" + std::to_string(instance) +
                        " num_uc=32 num_ic=4 num_data=8 num_edata=8 min_id=0 base_id=100 "
                        "top_id=199 max_id=199 " +
                        fields);
}

struct ModulePair {
    ModulePair(const std::string& first, const std::string& second)
        : a(std::make_unique<ConfiguredModule>(first)),
          b(std::make_unique<ConfiguredModule>(second)) {}

    /// Passes on one module's messages for its partner, unless they are lost. True if there were
    /// any.
    bool pass(ConfiguredModule& from, ConfiguredModule& to) const {
        std::vector<Sent> passing;
        std::erase_if(from.sent, [&](const Sent& message) {
            if (message.to == partner_id) passing.push_back(message);
            return message.to == partner_id;
        });
        const unsigned saved_source = std::exchange(to.source, sccp_id);
        for (const Sent& message : passing)
            if (!cut && !(loses && loses(message)))
                to.post(message.type, message.parameters, message.id, message.status);
        to.source = saved_source;
        return !passing.empty();
    }

    /// Passes messages until neither module has any for its partner. All else stays in their
    /// `sent`.
    void settle() {
        for (bool passed = true; passed;) {
            passed = pass(*a, *b);
            passed = pass(*b, *a) || passed;
        }
    }

    void tick(unsigned count = 1) {
        while (count-- > 0) {
            a->post(TIM_MSG_TM_EXP, "00000000");
            b->post(TIM_MSG_TM_EXP, "00000000");
            settle();
        }
    }

    /// Gives one module a message. Returns what each module has sent to anyone but its partner,
    /// after "a " or "b ".
    std::string give(ConfiguredModule& module, unsigned type, const Hex& parameters,
                     unsigned id = 0, unsigned status = 0) {
        module.post(type, parameters, id, status);
        settle();
        return dequeue_sent();
    }
    std::string arrives(ConfiguredModule& module, const Hex& message, unsigned opc = peer_pc) {
        return give(module, API_MSG_RX_IND, label(own_pc, opc) + message);
    }
    std::string dequeue_sent() {
        std::string lines;
        for (const auto& [name, module] : {std::pair{"a ", a.get()}, {"b ", b.get()}})
            for (const Sent& message : std::exchange(module->sent, {}))
                lines += name + message.line();
        return lines;
    }

    std::unique_ptr<ConfiguredModule> a;
    std::unique_ptr<ConfiguredModule> b;
    bool cut = false;
    std::function<bool(const Sent&)> loses{};
};

} // namespace test
