#include "client/cli/output/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "proto/suggestion.h"

namespace fleettwin::cli {
namespace {

std::string flag_name(int flag) {
  return v1::Flag_IsValid(flag) ? lower_case(v1::Flag_Name(flag)) : fmt::format("flag_{}", flag);
}

std::string_view meaning_of(int flag) {
  static const std::map<int, std::string_view> meanings{
      {v1::MISSING_FLIGHTS, "some flights have no loads, and were filled from the usage"},
      {v1::SURPRISE,
       "an inspection or a reading was far from what the tail's earlier evidence forecast"},
      {v1::RESTARTED,
       "the crack restarts from a measurement that the model or the loads cannot explain"},
      {v1::SHORT_HISTORY, "the usage rests on fewer than ten flights"},
      {v1::FLEET_USAGE, "the tail has too few recorded flights, so the fleet's usage stands in"},
      {v1::NO_USAGE, "no flight is recorded; import loads, or give --spectrum"},
      {v1::DEGENERATE, "the filter did not converge, so the bands may be too narrow"},
      {v1::FAILED, "the computation failed; --format json says why"},
      {v1::RETIRED, "the tail is out of service"},
      {v1::ROGUE, "the tail's inspections contradict its group, so it follows its own evidence"},
      {v1::OUTLIVED, "the model says that the tail should have failed by now; inspect it"},
      {v1::LOADS_IGNORED,
       "the damage grows by flights, so the spectrum does not change its growth"},
      {v1::UNUSED_INSPECTION,
       "an inspection that found nothing is not used, for lack of loads up to it"},
      {v1::UNRESOLVED,
       "sampling gave only a bound where it matters, so the flight that is shown errs early"},
      {v1::UNCONFIRMED,
       "the last measurement is too short for the model; measure again, or record a repair"},
      {v1::OUTSIDE_TRAINING,
       "some loads lie outside the surrogate's runs, so their stress is extrapolated"},
      {v1::IMPACT, "sensors saw a sudden rise in the damage, and no repair has followed"},
      {v1::QUARANTINED_FLIGHTS,
       "doubtful flights count as the worse of recorded and missing; `flight list` says why"},
      {v1::QUARANTINED_INSPECTION,
       "a doubtful inspection can only lengthen its own crack; `inspection list` says why"},
      {v1::RECORDER_SILENT,
       "no flight has come for long; if the tail has flown since, its life is shorter"}};
  return meanings.contains(flag) ? meanings.at(flag) : "this server is newer than this command";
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
