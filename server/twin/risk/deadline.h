#pragma once

#include <optional>

#include "server/twin/risk/risk_question.h"

namespace fleettwin {

/// The last flight before an inspection, counted from now.
struct Deadline {
  /// Takes the other's place if that comes sooner.
  static void keep_sooner(const std::optional<Deadline>& other, std::optional<Deadline>& soonest);

  std::uint32_t flights = 0;
  v1::InspectionPlan::Reason reason = v1::InspectionPlan::REASON_UNSPECIFIED;
  std::size_t point = 0;
};

/// The soonest that the risk limit or one of the operator's rules sets. `risk` is the tail's with
/// no inspection, and must have a profile. Absent if nothing is due for 100,000 flights. It
/// flags the risk if a rule cannot be applied.
std::optional<Deadline> first_deadline(const TailTwin& twin, v1::Risk& risk,
                                       const RiskQuestion& question, const ServiceClock& clock,
                                       const Interrupt& interrupt);

/// Where a longest interval began, counted from now. What is not known is absent.
struct IntervalStart {
  double flights = 0;
  std::optional<double> hours;
  std::optional<std::int64_t> time;
};

/// The end of that interval, by those of its limits that can be told.
std::optional<Deadline> end_of_interval(const v1::Planning::Interval& longest,
                                        const IntervalStart& start, const ServiceClock& clock);

}  // namespace fleettwin
