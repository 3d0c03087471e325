// The indexed translator against a naive one, written straight from section 2.7 of the DSI manual.
#include "sccp/detail/address_codec.hpp"
#include "scp/gtt/table.hpp"
#include "scp/wire/text.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <map>
#include <random>

BOOST_AUTO_TEST_SUITE(translation_model)

using namespace test;

namespace gtt = sccp::gtt;
using Strings = std::vector<std::string>;

struct NaiveRule {
    bool enhanced;
    Strings target, primary; ///< a base rule has one part
    std::string mask;        ///< a digit for each part, or for each digit of a base rule

    [[nodiscard]] std::optional<std::string> apply(const std::string& input) const {
        return enhanced ? by_parts(input) : by_digits(input);
    }

    [[nodiscard]] std::optional<std::string> by_digits(const std::string& input) const {
        if (input.size() != mask.size()) return std::nullopt;
        std::string result = primary[0];
        for (std::size_t i = 0; i < input.size(); ++i) {
            if (mask[i] == '0' && input[i] != target[0][i]) return std::nullopt;
            if (mask[i] == '2') result += input[i];
        }
        return result;
    }

    [[nodiscard]] std::optional<std::string> by_parts(std::string input) const {
        std::string result;
        for (std::size_t i = 0; i < mask.size(); ++i) {
            const bool wild = mask[i] == '1' || mask[i] == '2';
            std::size_t later = 0;
            for (std::size_t j = i + 1; j < mask.size(); ++j)
                later += target[j].size();
            if (input.size() < target[i].size() + later) return std::nullopt;
            const std::string part = input.substr(
                0, wild && target[i].empty() ? input.size() - later : target[i].size());
            input.erase(0, part.size());
            if (!wild && part != target[i]) return std::nullopt;
            result += mask[i] == '2' ? part : primary[i];
        }
        return input.empty() ? std::optional{result} : std::nullopt;
    }
};

std::string naive(const std::map<unsigned, NaiveRule>& rules, const std::string& input) {
    std::string best = "none";
    long best_score = -1;
    for (const auto& entry : rules) {
        const auto result = entry.second.apply(input);
        if (result && entry.second.enhanced) return *result;
        const long score = std::ranges::count(entry.second.mask, '0');
        if (result && score > best_score) {
            best = *result;
            best_score = score;
        }
    }
    return best;
}

std::string joined(const Strings& parts) {
    std::string text = parts[0];
    for (std::size_t i = 1; i < parts.size(); ++i)
        text += "e" + parts[i];
    return text;
}

struct Random : std::minstd_rand {
    using std::minstd_rand::minstd_rand;

    unsigned below(unsigned limit) { return (*this)() % limit; }
    /// Few different digits, so that rules overlap.
    std::string digits(unsigned count, const std::string& alphabet = "012") {
        std::string text;
        while (count-- > 0)
            text += alphabet[below(alphabet.size())];
        return text;
    }

    NaiveRule rule() {
        if (below(3) != 0) {
            const unsigned length = 1 + below(6);
            return {false, {digits(length)}, {digits(below(5), "789")}, digits(length, "00012")};
        }
        NaiveRule made{true, {}, {}, digits(1 + below(4), "000123")};
        bool has_variable = false;
        for (const char operation : made.mask) {
            const bool variable =
                (operation == '1' || operation == '2') && !has_variable && below(2) == 0;
            has_variable = has_variable || variable;
            made.target.push_back(variable || operation == '3' ? "" : digits(1 + below(3)));
            made.primary.push_back(digits(below(3), "789"));
        }
        if (made.mask.back() == '0' && joined(made.target) != "e0" && below(2) == 0)
            made.mask.back() = '4';
        return made;
    }
};

struct Decoded {
    explicit Decoded(const Hex& text) : kept(octets(text)) {
        sccp::wire::decode_address(kept, sccp::wire::itu, address);
    }
    Octets kept;
    sccp::Address address;
};

sccp::Outcome add(gtt::Table& table, const std::string& target, const std::string& primary,
                  const std::string& mask) {
    const Decoded from{on_gt(target)};
    const Decoded to{via(1, primary)};
    const Octets packed = octets(bcd(mask));
    gtt::Rule made;
    made.target = from.address;
    made.primary = to.address;
    made.mask = packed;
    return table.add(made);
}

std::string fast(const gtt::Table& table, const std::string& input) {
    Decoded called{on_gt(input)};
    const gtt::Match match = table.match(called.address, {});
    gtt::GtBuffer buffer;
    if (match.entry == nullptr || !table.apply(match, match.entry->primary, called.address, buffer))
        return "none";
    return called.address.title.digits();
}

BOOST_AUTO_TEST_CASE(the_table_and_the_naive_model_agree_while_rules_come_and_go) {
    int matched = 0;
    for (unsigned seed = 1; seed <= 30; ++seed) {
        Random random{seed};
        gtt::Table table{{}};
        std::map<unsigned, NaiveRule> model;
        for (int step = 0; step < 200; ++step) {
            if (random.below(3) == 0 && !model.empty()) {
                const auto gone = std::next(model.begin(), random.below(model.size()));
                BOOST_TEST_REQUIRE(
                    (table.remove(gtt::RuleIndex{gone->first}) == sccp::Outcome::done));
                model.erase(gone);
            }
            const NaiveRule made = random.rule();
            std::string mask = made.mask;
            if (made.enhanced) {
                mask.clear();
                for (const char operation : made.mask)
                    mask += std::string{operation} + "e";
            }
            const bool is_duplicate = std::ranges::any_of(
                model, [&](const auto& other) { return other.second.target == made.target; });
            BOOST_TEST_REQUIRE((add(table, joined(made.target), joined(made.primary), mask) ==
                                (is_duplicate ? sccp::Outcome::duplicate : sccp::Outcome::done)));
            unsigned index = 0;
            while (model.contains(index))
                ++index;
            if (!is_duplicate) model.emplace(index, made);

            for (int i = 0; i < 6; ++i) {
                const std::string input = random.digits(random.below(9));
                const std::string expected = naive(model, input);
                matched += expected != "none" ? 1 : 0;
                BOOST_TEST_REQUIRE(fast(table, input) == expected,
                                   "seed " << seed << ", input " << input);
            }
        }
    }
    BOOST_TEST(matched > 10'000);
}

BOOST_AUTO_TEST_CASE(a_million_rules_fit_and_a_further_rule_is_refused) {
    gtt::Table table{{}};
    Decoded target{on_gt("0000000e")};
    const Decoded primary{via(1, "9e")};
    const Octets mask = octets(bcd("0e2"));
    gtt::Rule made;
    made.target = target.address;
    made.primary = primary.address;
    made.mask = mask;
    unsigned added = 0;
    for (unsigned number = 0; number < 1'000'000; ++number) {
        for (unsigned place = 0, rest = number; place < 3; ++place, rest /= 100)
            target.kept[4 + place] = rest % 10 | rest / 10 % 10 << 4U;
        added += table.add(made) == sccp::Outcome::done ? 1 : 0;
    }
    BOOST_TEST(added == 1'000'000);
    BOOST_TEST((add(table, "1234567e", "8e", "0e2") == sccp::Outcome::full));
    BOOST_TEST(fast(table, "123456755") == "none");
    BOOST_TEST(fast(table, "999999055") == "955");
    BOOST_TEST((table.remove(gtt::RuleIndex{999'999}) == sccp::Outcome::done));
    BOOST_TEST(fast(table, "999999055") == "none");
    BOOST_TEST((add(table, "1234567e", "8e", "0e2") == sccp::Outcome::done));
    BOOST_TEST(fast(table, "123456755") == "855");
}

BOOST_AUTO_TEST_SUITE_END()
