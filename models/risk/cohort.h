#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "models/filters/tail_posterior.h"
#include "models/inference/detection.h"
#include "models/risk/rare_event.h"

namespace fleettwin {

/// How a control point is to be flown and inspected. Every crack that is reported is repaired, so
/// inspections need a model with a RenewalCapability.
struct FutureService {
  Usage usage;
  /// The flights from now that the inspections follow, ascending. Zero is an inspection now.
  std::vector<std::uint32_t> inspections;
  /// It may be null if there is no inspection.
  std::shared_ptr<const Detection> method;
};

/// The failure times of one cohort of cracks: those that are there now (cohort 0), or those that
/// begin with a repair at inspection `cohort`, counted from 1. It has one target for each interval
/// between inspections, from the cohort's first on. A time counts from its interval's start, and is
/// weighted by the probability that the crack survived and was missed until then.
///
/// The result refers to the first three arguments, and has no stopping rules yet.
RareEventProblem cohort_problem(const DamageModel& model, const TransportMap& current,
                                const FutureService& future, std::size_t cohort);

}  // namespace fleettwin
