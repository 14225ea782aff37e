#pragma once

// How answers are put into words, alike in every command.

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include <fmt/core.h>
#include <vector>
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/receipt.pb.h"
#include "fleettwin/v1/twin.pb.h"
#include "proto/error.h"
#include "proto/wording.h"

namespace fleettwin::cli {

using fleettwin::date_of;
using fleettwin::describe;

using FlagList = google::protobuf::RepeatedField<int>;

/// An enum value's name as users write it.
std::string lower_case(std::string name);

std::string name_of(v1::Coupling::Method method);
/// "sized", "nothing" or "found".
std::string name_of(v1::UnsizedFinding finding);
/// "<", ">" or nothing.
std::string sign_of(v1::SizeBound bound);

/// The flags' names, with spaces between them.
std::string names_of(const FlagList& flags);
/// A line for each flag that says what it means, after an empty line. Nothing if there are none.
std::string explain(const std::set<int>& flags);

/// Such as `Control point "spar": crack size in mm`.
std::string title_of(const std::string& control_point, const v1::Damage& damage);
/// Such as "strain 4100, expected 3300 ± 85".
std::string describe(const v1::Sensed& sensed);
std::string describe(const v1::Event& event);

/// The date alone for midnight UTC.
std::string time_text(const google::protobuf::Timestamp& time);

/// Such as "circuits=3; touring=1", which `import tails` reads.
std::string describe(const google::protobuf::RepeatedPtrField<v1::MissionShare>& mix);

/// Such as "5500 h, 4100 flights, severity 1.2".
std::string describe(const google::protobuf::RepeatedPtrField<v1::ServicePeriod>& periods);

/// Such as "3 inspections, 0.42 expected repairs, a 1.2e-06 chance of a failure".
std::string describe(const v1::Expectation& expected);

std::string failure_line(const std::string& tail, const std::string& error);

/// A line that says that these tails are taken as new. Nothing if there are none.
std::string note_taken_as_new(const std::vector<std::string>& tails);

/// A line for each of these answers' control points that failed, with the reason.
template <class Answers>
std::string note_failures(const Answers& answers) {
  std::string lines;
  for (const auto& answer : answers) {
    for (const auto& point : answer.control_points()) {
      lines += point.error().empty() ? "" : failure_line(answer.tail(), point.error());
    }
  }
  return lines;
}

/// A line for the tails among some answers that are taken as new, after an empty line.
template <class Answers>
std::string note_new_tails(const Answers& answers) {
  std::vector<std::string> tails;
  for (const auto& answer : answers) {
    if (answer.taken_as_new()) {
      tails.push_back(answer.tail());
    }
  }
  return tails.empty() ? "" : "\n" + note_taken_as_new(tails);
}

/// The text if the message has it, and else nothing.
template <class Value>
std::string if_given(bool is_given, Value value) {
  return is_given ? fmt::format("{}", value) : "";
}

/// "5%" for 0.05.
std::string percent(double level);
/// Five significant digits.
std::string rounded(double value);

/// An inspection's size if it has one, or else the name of its finding.
template <class Found>
std::string finding_of(const Found& found) {
  return found.unsized() == v1::UNSIZED_FINDING_UNSPECIFIED
             ? sign_of(found.size_bound()) + rounded(found.crack_size())
             : name_of(found.unsized());
}

/// "1 flight", "2 flights".
std::string count_of(std::uint64_t count, std::string_view noun);
/// Such as ", 2 corrected". Nothing if the count is zero.
std::string if_any(std::uint64_t count, std::string_view outcome);
/// What became of some facts, such as "3 flights added, 2 already stored".
std::string describe(const v1::Receipt& receipt, std::string_view noun);
/// The server's refusal of an item in a list, in words for the item's line of a file.
std::string reason_of(const Error& refusal);

}  // namespace fleettwin::cli
