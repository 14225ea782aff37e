#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <optional>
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
  /// For each inspection, whether it repeats the one before, or for the first a past one. It then
  /// finds only what has grown into view since. If empty, none does.
  std::vector<bool> repeats;
  /// The factor by which cracks have grown from that past one until now.
  double growth_since_look = 1;
  /// What is done at the first inspection, whatever it finds.
  Renewal first_renewal = Renewal::kNone;
  /// With it, all is conditional on that cohort: on nothing being found after its repair.
  std::optional<std::size_t> only_cohort;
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
