#pragma once

#include "models/filters/filter.h"

namespace fleettwin {

/// A filter for a model with a SensorCapability. Sensors may report after every flight, which is
/// too often to replay paths. So its particles keep no noise, an update's cost does not depend on
/// how many came before, and coupling and risk rest on the particles' first two moments.
class OnlineFilter : public Filter {
 public:
  using Filter::Filter;

  std::size_t score_count(std::span<const FilterStep> steps) const final;
  LikelihoodMessage message(const Belief& belief, StreamKey key) const final;
  CoupledPosterior redraw(const TailPosterior& own, const ScoreMixture& prior, StreamKey key,
                          const Interrupt& interrupt) const final;
  TransportMap transport(std::shared_ptr<const TailPosterior> own, ScoreMixture prior,
                         const std::function<std::vector<double>()>& failure_direction,
                         StreamKey key, const Interrupt& interrupt) const final;
  Columns state_given(const TailPosterior& own, const Columns& scores,
                      const Interrupt& interrupt) const final;
};

// Checks of a sensor that both online filters make. `steps` end with the current one.

/// A pattern in a sensor's values is looked for among this many steps.
inline constexpr std::size_t kLongestLookBack = 64;

/// The last step's sensor values. A noisy sensor that has given one value four times in a row is
/// stuck: its values are rejected, and the fourth raises the step's alarm.
std::vector<SensorValue> reject_stuck_values(std::span<FilterStep> steps);

/// The lower bound that the latest earlier measurement puts on the main size, or zero if there is
/// none since the last renewal.
double least_known_size(std::span<const FilterStep> steps);

}  // namespace fleettwin
