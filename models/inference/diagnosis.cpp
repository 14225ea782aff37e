#include "models/inference/diagnosis.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "models/inference/weights.h"
#include "models/probability/normal.h"
#include "models/probability/weighted_sample.h"

namespace fleettwin {
namespace {

double mean_of(std::span<const double> values, std::span<const double> weights,
               const std::function<double(double)>& of) {
  return std::inner_product(values.begin(), values.end(), weights.begin(), 0.0, std::plus(),
                            [&](double value, double weight) { return weight * of(value); });
}

// Of several measurements, a surprisingly long one counts first, and else the most extreme.
double exceedance_of(std::span<const Measurement> measurements, const Columns& sizes,
                     std::span<const double> weights) {
  std::vector<double> each;
  for (const Measurement& measured : measurements) {
    each.push_back(mean_of(sizes[measured.which], weights, [&](double size) {
      return normal_cdf((size - measured.size) / measured.floored_sd());
    }));
  }
  const auto [least, most] = std::ranges::minmax(each);
  return least < std::max(Diagnosis::kSurprise, 1 - most) ? least : most;
}

}  // namespace

void record_forecast(const DamageModel& model, const Columns& parameters, Belief& belief) {
  const Columns& state = belief.particles.state;
  const std::vector<double> weights = normalise(belief.particles.log_weights);
  auto& [observation, diagnosis] = belief.steps.back();

  const WeightedSample capped(model.capped_sizes(parameters, state), weights);
  std::ranges::transform(Diagnosis::kBandLevels, diagnosis.forecast.begin(),
                         [&](double level) { return capped.quantile(level); });
  const Columns sizes = model.sizes(state);
  if (const auto& method = observation.method) {
    diagnosis.detection =
        mean_of(sizes[kMainSize], weights, [&](double size) { return method->found(size); });
  }
  if (observation.is_sized()) {
    diagnosis.exceedance = exceedance_of(observation.measurements, sizes, weights);
  } else if (observation.is_inspection()) {
    diagnosis.exceedance =
        (diagnosis.detection + (observation.finding == Finding::kFound ? 0 : 1)) / 2;
  }
}

void record_parameters(const DamageModel& model, Belief& belief) {
  const auto& [scores, state, log_weights, moments] = belief.particles;
  const Columns named = model.named_parameters(model.parameters(scores), state);
  const std::vector<double> weights = normalise(log_weights);
  Diagnosis& diagnosis = belief.steps.back().diagnosis;
  for (std::size_t column = 0; column < named.columns(); ++column) {
    const double origin = named[column][0];
    const double shift =
        mean_of(named[column], weights, [origin](double value) { return value - origin; });
    diagnosis.parameter_means.push_back(origin + shift);
    diagnosis.parameter_sds.push_back(std::sqrt(mean_of(named[column], weights, [&](double value) {
      return std::pow(value - origin - shift, 2);
    })));
  }
}

Fit check_fit(const FilterStep& step, const Columns& sizes, std::span<const double> weights) {
  const Observation& observation = step.observation;
  if (observation.finding == Finding::kFound) {
    const double chance = mean_of(sizes[kMainSize], weights,
                                  [&](double size) { return observation.method->found(size); });
    // After a surprise, a bound gets the same two sds as a measurement does below.
    const bool is_bound = observation.method->threshold > 0 && step.diagnosis.is_surprising();
    const double least =
        is_bound ? normal_cdf(-Diagnosis::kUnexplainedSds / 2) : Diagnosis::kSurprise;
    return observation.method->false_calls == 0 && chance < least ? Fit::kCrackIsLonger
                                                                  : Fit::kExplained;
  }
  Fit fit = Fit::kExplained;
  for (const Measurement& measured : observation.measurements) {
    const double misfit =
        (measured.size - mean_of(sizes[measured.which], weights, std::identity())) /
        measured.floored_sd();
    // A posterior that puts a long crack down to measurement error is the dangerous mistake.
    if (misfit > Diagnosis::kUnexplainedSds / (step.diagnosis.is_surprising() ? 2 : 1)) {
      return Fit::kCrackIsLonger;
    }
    fit = misfit < -Diagnosis::kUnexplainedSds ? Fit::kCrackIsShorter : fit;
  }
  return fit;
}

}  // namespace fleettwin
