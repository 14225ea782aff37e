#pragma once

// How answers are put into words, alike in every command.

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/receipt.pb.h"
#include "fleettwin/v1/twin.pb.h"
#include "proto/error.h"

namespace fleettwin::cli {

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
