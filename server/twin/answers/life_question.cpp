#include "server/twin/answers/life_question.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "server/twin/answers/distributions.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {
namespace {

constexpr std::uint32_t kDefaultHorizon = 100'000;
constexpr std::uint32_t kMostForecastSteps = 200;

SampledLife life_at(const WeightedSample& life, double level, double horizon) {
  double squares = 0;
  for (const auto& point : life.points()) {
    squares += point.weight * point.weight;
  }
  const double level_error = std::sqrt(level * (1 - level) * squares);
  const auto at = [&](double share) { return std::min(life.quantile(share), horizon); };
  return {life.quantile(level), (at(level + level_error) - at(level - level_error)) / 2};
}

}  // namespace

LifeQuestion::LifeQuestion(const v1::LifeOptions& options, const FleetModel& model)
    : by_expectation(options.by_expectation()),
      levels(read_levels(options.quantiles(), Field("options.quantiles"))),
      horizon(options.horizon_flights() == 0 ? kDefaultHorizon : options.horizon_flights()),
      forecast_steps(options.forecast_steps()),
      spectrum(Spectrum::of(options, model)) {
  Field("options.horizon_flights").within(horizon, 1, kLastFlightNumber);
  Field("options.forecast_steps").within(forecast_steps, 0, kMostForecastSteps);
  if (by_expectation && std::ranges::min(levels) < kRareLevel) {
    Field("options.by_expectation")
        .refuse(fmt::format("leaves out the noise that decides levels below {}", kRareLevel));
  }
}

ControlPointEstimate LifeQuestion::estimate(const FleetState& fleet, const TailTwin& twin,
                                            std::size_t index, const Interrupt& interrupt) const {
  ControlPointEstimate made(fleet, twin, index, spectrum.at(index), interrupt);
  if (by_expectation) {
    made.follow_expectation();
  }
  return made;
}

google::protobuf::RepeatedPtrField<v1::LifeQuantile> LifeQuestion::describe(
    const WeightedSample& life, const ServiceClock& clock, const Usage& usage,
    const LowQuantiles& early) const {
  google::protobuf::RepeatedPtrField<v1::LifeQuantile> quantiles;
  for (const double level : levels) {
    v1::LifeQuantile& quantile = *quantiles.Add();
    quantile.set_level(level);
    SampledLife sampled =
        early && level < kRareLevel ? early(level) : life_at(life, level, horizon);
    sampled.flights = std::min(sampled.flights, life.quantile(std::max(level, kRareLevel)));
    quantile.set_censored(sampled.flights > horizon);
    quantile.set_flights(std::min(sampled.flights, horizon));
    quantile.set_sampling_error(quantile.censored() ? 0 : sampled.error);
    quantile.set_cycles(quantile.flights() * (usage.totals.cycles / usage.totals.flights));
    if (const auto hours = clock.flight_hours()) {
      quantile.set_hours(quantile.flights() * *hours);
    }
    if (const auto end = clock.time_ahead(quantile.flights())) {
      quantile.mutable_end_time()->set_seconds(*end);
    }
  }
  return quantiles;
}

}  // namespace fleettwin
