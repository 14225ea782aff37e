// Coupon L1S19, from Table 3 of Chiachío et al. (2017), under that paper's priors.

#include <fmt/core.h>

#include <array>

#include "client/importers/readings_file.h"
#include "models/risk/assessment.h"
#include "models/risk/current_state.h"
#include "server/twin/definition/models/cfrp_definition.h"
#include "tests/support/cracks.h"
#include "tests/support/files.h"
#include "tests/support/monitored.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::cfrp_case {
namespace {

// Here a flight is one cycle.
constexpr std::array<std::uint32_t, 12> kCycles{10,     100,    1000,   10'000, 20'000, 30'000,
                                                40'000, 50'000, 60'000, 70'000, 80'000, 90'000};
constexpr double kTrueLife = 90'000;
constexpr std::size_t kParticles = 5000;

const char* cone_of(double forecast, double truth) {
  if (std::abs(forecast - truth) <= 0.1 * truth) {
    return "10%";
  }
  if (std::abs(forecast - truth) <= 0.2 * truth) {
    return "20%";
  }
  return forecast < truth ? "short" : "LONG";
}

std::string life_row(const MonitoredTail& tail, std::uint32_t cycles) {
  const WeightedSample life = tail.forecast(cycles).remaining_flights(tail.usage());
  const double left = kTrueLife - cycles;
  return fmt::format(
      "{:7} {:6.0f} {:6.0f} to {:5.0f} {:6.0f} to {:6.0f} {:7.0f} {:7.0f} {:7.0f} {:>6} {:7.0f} "
      "{:>6}\n",
      cycles, left, 0.9 * left, 1.1 * left, 0.8 * left, 1.2 * left, life.quantile(0.25),
      life.quantile(0.75), life.quantile(0.5), cone_of(life.quantile(0.5), left), life.mean(),
      cone_of(life.mean(), left));
}

// The paper's prognosis, beside plain sampling of the same twin.
bool check_subset(const DamageModel& model, const MonitoredTail& tail, std::uint32_t cycles) {
  constexpr std::uint32_t kNear = 500;
  constexpr std::uint32_t kFar = 3000;
  const GroupMember member{
      {}, nullptr, cycles, [](std::uint32_t, std::uint32_t) { return FlightInterval(); }};
  const TransportMap current =
      fitted_current_state(model, member, {tail.belief().particles, cycles}, false);
  const auto curve = [&](Estimator estimator) {
    return assess_risk(model, current, {tail.usage()},
                       {.estimator = estimator, .flights = {kNear, kFar}, .relative_error = 0.2},
                       test_stream());
  };
  const RiskCurve subset = curve(Estimator::kSubset);
  const RiskCurve plain = curve(Estimator::kMonteCarlo);
  const Probability ours = subset.within(kFar);
  const Probability theirs = plain.within(kFar);
  fmt::print(
      "After {} cycles, subset simulation gives {:.2g} ± {:.1g} for failing within {} more.\n",
      cycles, subset.within(kNear).value, subset.within(kNear).error, kNear);
  return report("it agrees with plain sampling",
                fmt::format("{:.3g} ± {:.2g} against {:.3g} ± {:.2g} within {}", ours.value,
                            ours.error, theirs.value, theirs.error, kFar),
                std::abs(ours.value - theirs.value) < 3 * std::hypot(ours.error, theirs.error));
}

}  // namespace

bool run(const CaseOptions& /*options*/) {
  const CfrpOptions options =
      read_cfrp(example_point("cfrp").cfrp(), v1::FleetDefinition::SI, Field("cfrp"));
  const auto filter = cfrp_filter(options);
  const auto readings =
      read_readings_file(source_path("client/examples/cfrp/readings.csv")).all().items;
  MonitoredTail tail(filter, {Cycle::from_ratio(97.6, 0.14, 1)}, kParticles, 0);
  std::optional<MonitoredTail> early;
  CfrpOptions calm = options;
  calm.density_noise = Prior::fixed(0);
  const auto calm_filter = cfrp_filter(calm);
  MonitoredTail calm_tail(calm_filter, {Cycle::from_ratio(97.6, 0.14, 1)}, kParticles, 0);
  std::string calm_lives;

  fmt::print(" cycles  density (1/m)  filtered  stiffness  filtered\n");
  std::string lives;
  std::array<double, 2> misfits{};
  for (std::size_t i = 0; i < kCycles.size(); ++i) {
    const double density = readings.at(i).components(0).value();
    const double stiffness = readings.at(i).components(1).value();
    tail.read(kCycles.at(i),
              {{0, density, options.density_sd}, {1, stiffness, options.stiffness_sd}});
    const double filtered = tail.forecast(kCycles.at(i)).crack_size().mean();
    fmt::print("{:7} {:14.0f} {:9.0f} {:10.3f} {:9.3f}\n", kCycles.at(i), 1000 * density,
               1000 * filtered, stiffness, tail.mean_of("stiffness"));
    misfits[0] += std::pow((filtered - density) / options.density_sd, 2) / kCycles.size();
    misfits[1] += std::pow((tail.mean_of("stiffness") - stiffness) / options.stiffness_sd, 2) /
                  kCycles.size();
    calm_tail.read(kCycles.at(i), tail.belief().steps.back().observation.sensor_values);
    if (kCycles.at(i) < kTrueLife) {
      lives += life_row(tail, kCycles.at(i));
      calm_lives += life_row(calm_tail, kCycles.at(i));
    }
    if (kCycles.at(i) == 10'000) {
      early = tail;
    }
  }
  const char* heading =
      " cycles   true        10% cone         20% cone     25%     75%  median   cone    mean   "
      "cone";
  fmt::print("\nRemaining cycles\n{}\n{}\n", heading, lives);
  fmt::print("The same without the paper's random walk of the density\n{}\n{}\n", heading,
             calm_lives);
  const bool tracks = report("both measurements are tracked within their noise",
                             fmt::format("RMS misfits of {:.2f} and {:.2f} sd",
                                         std::sqrt(misfits[0]), std::sqrt(misfits[1])),
                             std::ranges::max(misfits) < 1);
  return check_subset(filter->model(), early.value(), 10'000) && tracks;
}

}  // namespace fleettwin::cfrp_case
