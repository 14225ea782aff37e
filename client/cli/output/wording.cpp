#include "client/cli/output/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>
#include "proto/suggestion.h"

namespace fleettwin::cli {
namespace {

std::string flag_name(int flag) {
  return v1::Flag_IsValid(flag) ? lower_case(v1::Flag_Name(flag)) : fmt::format("flag_{}", flag);
}

}  // namespace

std::string lower_case(std::string name) {
  std::ranges::transform(name, name.begin(),
                         [](unsigned char letter) { return std::tolower(letter); });
  return name;
}

std::string name_of(v1::Coupling::Method method) {
  return method == v1::Coupling::METHOD_UNSPECIFIED ? "fleet"
                                                    : lower_case(v1::Coupling::Method_Name(method));
}

std::string name_of(v1::UnsizedFinding finding) {
  if (finding == v1::UNSIZED_FINDING_UNSPECIFIED) {
    return "sized";
  }
  return finding == v1::NOTHING_FOUND ? "nothing" : "found";
}

std::string sign_of(v1::SizeBound bound) {
  if (bound == v1::SIZE_BOUND_UNSPECIFIED) {
    return "";
  }
  return bound == v1::LESS_THAN ? "<" : ">";
}

std::string names_of(const FlagList& flags) {
  std::string names;
  for (const int flag : flags) {
    names += (names.empty() ? "" : " ") + flag_name(flag);
  }
  return names;
}

std::string explain(const std::set<int>& flags) {
  std::string lines = flags.empty() ? "" : "\n";
  for (const int flag : flags) {
    lines += fmt::format("{}: {}\n", flag_name(flag), meaning_of(flag));
  }
  return lines;
}

std::string title_of(const std::string& control_point, const v1::Damage& damage) {
  return fmt::format("Control point {}", quote(control_point)) +
         (damage.name().empty() ? "" : fmt::format(": {} in {}", damage.name(), damage.unit()));
}

std::string describe(const v1::Sensed& sensed) {
  return fmt::format("{} {}, expected {:.4g} ± {:.2g}", sensed.name(), rounded(sensed.value()),
                     sensed.expected(), sensed.expected_sd());
}

std::string describe(const v1::Event& event) {
  std::string text =
      fmt::format("{} on tail {} at {} after flight {}", flag_name(event.kind()),
                  quote(event.tail()), quote(event.control_point()), event.after_flight());
  for (int i = 0; i < event.readings_size(); ++i) {
    text += (i == 0 ? ": " : "; ") + describe(event.readings(i));
  }
  return text;
}

std::string time_text(const google::protobuf::Timestamp& time) {
  return time.seconds() % 86'400 == 0 ? date_text(time.seconds())
                                      : google::protobuf::util::TimeUtil::ToString(time);
}

std::string describe(const google::protobuf::RepeatedPtrField<v1::MissionShare>& mix) {
  std::string text;
  for (const v1::MissionShare& share : mix) {
    text += fmt::format("{}{}={}", text.empty() ? "" : "; ", share.mission(), share.share());
  }
  return text;
}

std::string describe(const google::protobuf::RepeatedPtrField<v1::ServicePeriod>& periods) {
  std::string text;
  for (const v1::ServicePeriod& period : periods) {
    std::vector<std::string> parts{
        period.has_hours() ? fmt::format("{} h", period.hours()) : "",
        period.has_flights() ? count_of(period.flights(), "flight") : "",
        describe(period.mission_mix()),
        period.has_severity() ? fmt::format("severity {}", period.severity()) : ""};
    std::erase(parts, "");
    text += fmt::format("{}{}", text.empty() ? "" : ", then ", fmt::join(parts, ", "));
  }
  return text;
}

std::string describe(const v1::Expectation& expected) {
  return fmt::format(
      "{}, {:.2f} expected repairs, a {:.1e} chance of a failure{}",
      count_of(expected.inspections(), "inspection"), expected.repairs(), expected.failures(),
      expected.has_cost() ? fmt::format(", an expected cost of {:.0f}", expected.cost()) : "");
}

std::string failure_line(const std::string& tail, const std::string& error) {
  return fmt::format("Tail {} has no answer: {}.\n", quote(tail), error);
}

std::string note_taken_as_new(const std::vector<std::string>& tails) {
  constexpr std::size_t kMostNamed = 12;
  if (tails.empty()) {
    return "";
  }
  std::vector<std::string> named = tails;
  std::ranges::sort(named);
  named.resize(std::min(named.size(), kMostNamed));
  return fmt::format(
      "Taken as new, as `import tails` has given no prior service: {}{}.\n", fmt::join(named, ", "),
      named.size() < tails.size() ? fmt::format(" and {} more", tails.size() - named.size()) : "");
}

std::string percent(double level) {
  return fmt::format("{:g}%", 100 * level);
}

std::string rounded(double value) {
  return fmt::format("{:.5g}", value);
}

std::string count_of(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string if_any(std::uint64_t count, std::string_view outcome) {
  return count > 0 ? fmt::format(", {} {}", count, outcome) : "";
}

std::string describe(const v1::Receipt& receipt, std::string_view noun) {
  return count_of(receipt.added(), noun) + " added" + if_any(receipt.corrected(), "corrected") +
         if_any(receipt.repeated(), "already stored") +
         if_any(receipt.superseded(),
                "ignored as corrected or withdrawn since (a correction restores them)");
}

std::string reason_of(const Error& refusal) {
  const std::string_view path = refusal.field();
  const std::size_t dot = path.find('.');
  const bool names_a_field = dot != std::string_view::npos && refusal.code() != Code::kNotFound;
  return fmt::format("{}{}{}{}", names_a_field ? path.substr(dot + 1) : "",
                     names_a_field ? ": " : "", refusal.reason(),
                     refusal.code() == Code::kAlreadyExists ? " (--correct)" : "");
}

}  // namespace fleettwin::cli
