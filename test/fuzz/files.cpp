// The three file parsers.
#include "gct/gctload/system_file.hpp"
#include "gct/transport/transport.hpp"
#include "test/fuzz/fuzz.hpp"
#include "test/support/test_module.hpp"
#include "tools/lib/config/configuration.hpp"
#include "tools/lib/config/syntax/rule_csv.hpp"
#include "tools/s7_play/script.hpp"

namespace fuzz {
namespace {

/// What is printed about a file must be safe on a terminal.
void require_plain(const tools::Diagnostics& diagnostics) {
    require(std::ranges::all_of(diagnostics.text(),
                                [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }));
}

void run_system(sccp::Bytes input) {
    tools::Diagnostics diagnostics{"f"};
    require(gct::is_valid(
        gct::make_plan(gct::parse_system({input.begin(), input.end()}, diagnostics))));
    require_plain(diagnostics);
}

/// A file that passes the check must be accepted by the module.
void run_config(sccp::Bytes input) {
    tools::Diagnostics diagnostics{"f"};
    const auto configuration = tools::config::parse({input.begin(), input.end()}, diagnostics);
    require_plain(diagnostics);
    if (diagnostics.failed()) return;
    for (const auto& context : configuration.contexts) {
        test::TestModule module;
        for (const auto& request : context.second.requests)
            require(module.status_of(request.type, test::to_hex(request.parameters), request.id) ==
                    0);
    }
}

/// What is read from a CSV file is written back as a file with the same meaning.
void run_rule_csv(sccp::Bytes input) {
    namespace config = tools::config;
    const auto profile = config::NodeProfile::of(config::default_config(0));
    tools::Diagnostics diagnostics{"f"};
    std::vector<config::Item> rules;
    for (const config::Request& rule :
         config::read_rule_csv({input.begin(), input.end()}, profile, diagnostics))
        rules.push_back({rule});
    require_plain(diagnostics);
    if (diagnostics.failed()) return;
    const auto again =
        config::read_rule_csv(config::write_rule_csv(rules, profile), profile, diagnostics);
    require(!diagnostics.failed() && std::ranges::equal(rules, again, {}, &config::Item::parameters,
                                                        &config::Request::parameters));
}

void run_script(sccp::Bytes input) {
    tools::Diagnostics diagnostics{"f"};
    for (const tools::ScriptStep& step :
         tools::parse_script({input.begin(), input.end()}, diagnostics))
        require(step.parameters.size() <= 4200);
    require_plain(diagnostics);
}

const Target system_target{
    "system_file", run_system, [] {
        return std::vector<std::string>{
            "VERIFY\nLOCAL 0x33 * sccp\r\nREDIRECT 0x22 0x33\nDEFAULT_MODULE 0x33\nNUM_MSGS "
            "500\nNUM_LMSGS 100\nCONG_MSG 1 50 10\nFORK_PROCESS ./sccp -d\n",
            raw_octets("fffe 4c004f00430041004c0020003100 3dd800de")};
    }};

const Target config_target{
    "config_file", run_config, [] {
        const std::string head = "SCCP_CONFIG 100 8 0x102 1 num_uc=9 num_data=4\n";
        return std::vector<std::string>{
            head + "SCCP_SSR 1 LSS 8 0x1d 0 MAP\nSCCP_SSR 2 RSP 1-2-3 0 0xff riid=3\nSCCP_SSR 3 "
                   "RSS 1-2-3 6 4\nSCCP_CONC_SSR 1 1 3\nSCCP_TRACE 1 2 3\nSCCP_TIMER T_ias 5\n",
            head + "SCCP_LSS 8 1 0\nSCCP_RSP 2 0\nSCCP_RSS 2 6 0\nSCCP_CONC_LSS 8 RSP "
                   "2\nSCCP_CO_OPTIONS 8 1 t_aic=5\nSCCP_PERMANENT 1 8 2 5 6 3 2\nTCAP_CONFIG\n",
            head + "SCCP_LOAD_SHARE_TABLE 1 0\nSCCP_LOAD_SHARE_DPC 1 0 5\nSCCP_GTT_PATTERN 1 0x12 "
                   "0 6 0x001104 44/?+9\nSCCP_GTT_ADDRESS 1 0x11 LST-1 0 0x001104 0-/-\n"
                   "SCCP_GTT_ADDRESS 2 0x43 5 6 0x00 -\nSCCP_GTT 1 R-/K 1 2 source=LOCAL riid=1\n",
            head +
                "SCCP_OPTIONS isni=1 timers=itu\nSCCP_NETWORK 1 variant=ansi pc=1-1-1 "
                "aliases=1-1-2 users=9\nSCCP_RSP 1:5 0\n"
                "SCCP_RSP_OPTIONS 1:5 messages=udt\nSCCP_NID_ROUTE 1-2 via=1:5\nSCCP_SSN_OPTIONS 8 "
                "replicates=1:5\n"
                "SCCP_LOAD_SHARE_TABLE 1 0 mode=replacement\nSCCP_LOAD_SHARE_DPC 1 0 1:5 rank=1\n"
                "SCCP_RULE 1 digits=4/+ from_pc=1:5 to_table=1 edit=tail1-1+5\nSCCP_RULE 2 "
                "network=1 action=drop\n",
            ("SCCP_NC_CONFIG NC1 1-1-1 8 " + test::option_word(test::full_ansi_options) +
             " gtt_separator=15\nSCCP_GTT_PATTERN NC1 1 0x88 0 0 "
             "0x0a 20+\nSCCP_GTT_ADDRESS NC1 1 0x89 1-2-3 0 0x0a 1\nSCCP_GTT NC1 1 R 1\n"
             "SCCP_GTT_RULE NC1 2 0804880a21430905c3060302011c02002200\n")};
    }};

const Target rule_csv_target{"rule_csv", run_rule_csv, [] {
                                 return std::vector<std::string>{
                                     "id,digits,to_pc,to_digits,edit,comment\r\n1,\"=\"\"0044/"
                                     "+\"\"\",2,1/-,head1-2+3/all+4,\"a\nb\"\r\n",
                                     "sep=;\ngti;length;from_digits;action;cause;as_digits;backup_"
                                     "table;to_pc\nany;5;44;refuse;1;;;\n2;4;;;;77;3;1-2-3\n"};
                             }};

const Target script_target{"script", run_script, [] {
                               return std::vector<std::string>{
                                   "#!/opt/DSI/s7_play "
                                   "-f\nM-I0001-t7740-i0000-fef-d33-r8000-e00000000-s00-p0183\nW-"
                                   "t1\nP-t2 * why\nD-s0001\nD-m00ff\n"};
                           }};

} // namespace
} // namespace fuzz
