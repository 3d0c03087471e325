#pragma once

#include "test/support/network.hpp"

#include <boost/test/unit_test.hpp>

namespace test {

/// A precondition. The run's last line counts the skipped tests.
inline boost::test_tools::assertion_result has_namespaces(boost::unit_test::test_unit_id /*test*/) {
    static const bool allowed = may_isolate();
    return allowed;
}

inline const std::string sccp_100 = "SCCP_CONFIG 100 8 " +
                                    option_word(SCPF_XMPRIM, SCPXF_SEGMENTATION) +
                                    " 1\nSCCP_LSS 8 0x1d 0\nSCCP_RSP 200 0\n";

inline void send_unitdata(const Hex& called, const Hex& data, const Hex& more = "") {
    post(user_id, sccp_id, SCP_MSG_TX_REQ, unitdata_request(called, on_ssn(8), data, more));
}

} // namespace test

#define NETWORK_TEST(name)                                                                         \
    BOOST_FIXTURE_TEST_CASE(name, Isolation, *boost::unit_test::precondition(has_namespaces))
