#pragma once

#include <string>
#include <string_view>

#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/risk.pb.h"

namespace fleettwin {

// How answers are put into words, alike on the command line and in the files that a server writes.

std::string_view meaning_of(int flag);

/// Such as "risk limit". Empty if there is none.
std::string words_for(v1::InspectionPlan::Reason reason);

/// What the twin makes of an inspection, such as "not used: no loads".
std::string words_for(v1::ControlPointTwin::Assessment::Use use);

/// Such as "nothing found" or "over 3 mm".
std::string describe_finding(const v1::Inspection& inspection, std::string_view unit);

/// Such as "Replacement" or "Fitted W-117".
std::string describe_work(const v1::ControlPointTwin::Work& work);

/// "mm" or "in".
std::string length_unit(const v1::FleetDefinition& fleet);

/// Such as "2026-03-04".
std::string date_text(std::int64_t seconds);

/// Each is empty if the moment lacks it. Hours are rounded down to a tenth.
std::string date_of(const v1::Moment& moment);
std::string hours_of(const v1::Moment& moment);

/// Such as "4210 flights, 5530.2 h or 2026-03-04".
std::string describe(const v1::Moment& moment);

/// An inspection that leaves fewer flights under the limit has not cleared a tail.
inline constexpr std::uint32_t kLeastClearedFlights = 10;

inline bool clears(const v1::Outcome& outcome) {
  return !outcome.has_safe_flights() || outcome.safe_flights() >= kLeastClearedFlights;
}

/// Such as "still over the limit", or "320 flights, to 4530 flights, 5900.0 h or 2027-01-09".
std::string describe(const v1::Outcome& outcome);

/// Says so if a tail has flights left, but their date has passed by then. Else it is empty.
std::string note_overdue(const v1::InspectionPlan::Due& due, std::int64_t time);

/// A sentence that says what can clear a tail, or that nothing was found to.
std::string describe(const google::protobuf::RepeatedPtrField<v1::Remedy>& remedies,
                     std::string_view length_unit);

}  // namespace fleettwin
