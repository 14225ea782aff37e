// The wing of Li et al. (2017) on simulated truths, whose stress comes from the stand-in itself and
// not from the surrogate that the twin has.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <memory>

#include "models/filters/mixed_resampling.h"
#include "models/filters/regularised_filter.h"
#include "models/filters/tempered_filter.h"
#include "models/inference/weights.h"
#include "models/prognosis/forecast.h"
#include "tests/support/cracks.h"
#include "tests/support/wings.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::wing_case {
namespace {

constexpr std::size_t kTruths = 40;
constexpr std::size_t kParticles = 10'000;
constexpr std::uint32_t kSteps = 10'000;
// The paper's inspections, and the end.
constexpr std::array<std::uint32_t, 6> kStops{2000, 4000, 5600, 6400, 6800, kSteps};
constexpr std::size_t kInspections = kStops.size() - 1;
constexpr double kMeasurementSd = 0.001;

// What is true at a stop, and what the twin holds before and after the inspection there.
struct Stop {
  bool is_plastic = false;
  bool is_loose = false;
  bool is_covered = false;
  double loose_before = 0;
  std::map<std::string, double> means;
  std::map<std::string, double> sds;
};

struct Flight {
  std::array<Stop, kStops.size()> stops;
  double seconds = 0;
};

void score_forecast(const DamageModel& model, const Observation& observation, double true_size,
                    StreamKey key, const Belief& belief, Stop& stop) {
  const std::uint32_t from =
      belief.steps.empty() ? 0 : belief.steps.back().observation.after_flight;
  // It may be asked about a wing that has failed, so failed particles keep their weight.
  const Columns state = prognose(model, belief.particles, observation.interval, from, key);
  const Columns parameters = model.parameters(belief.particles.scores);
  const std::vector<double> weights = normalise(belief.particles.log_weights);
  const WeightedSample sizes(model.capped_sizes(parameters, state), weights);
  stop.is_covered = sizes.quantile(0.025) <= true_size && true_size <= sizes.quantile(0.975);
  const auto names = model.parameter_names();
  const auto bolt = std::ranges::find(names, "bolt_loose") - names.begin();
  stop.loose_before =
      WeightedSample(model.named_parameters(parameters, state)[bolt], weights).mean();
}

// Returns the seconds that it took.
double update(const Filter& filter, const Observation& observation, StreamKey key, Belief& belief,
              Stop& stop) {
  const auto start = std::chrono::steady_clock::now();
  belief = filter.update(belief, observation, key, never_interrupt);
  const auto names = filter.model().parameter_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    stop.means[names[i]] = belief.steps.back().diagnosis.parameter_means[i];
    stop.sds[names[i]] = belief.steps.back().diagnosis.parameter_sds[i];
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Flight fly(const WingOptions& wing, const Filter& filter, std::uint64_t truth_seed,
           std::uint64_t twin_seed, bool scores_forecasts) {
  const std::vector<double> loads = wing_loads(kSteps, truth_seed);
  ScalarWing truth(wing, ScalarWing::Stress::kStandIn, truth_seed);
  const StreamKey key{twin_seed};
  Belief belief = filter.prior(kParticles, key);
  Flight flight;
  std::uint32_t step = 0;
  for (std::size_t i = 0; i < kStops.size(); ++i) {
    const auto leg = std::span(loads).subspan(step, kStops.at(i) - step);
    for (const double load : leg) {
      truth.step(load);
    }
    step = kStops.at(i);
    Stop& stop = flight.stops.at(i) = {truth.is_plastic, truth.is_loose};
    const Observation observation{step,
                                  {{truth.size + kMeasurementSd * truth.normal(), kMeasurementSd}},
                                  make_interval(filter.model().summarise(cycles_of(leg)))};
    if (scores_forecasts) {
      score_forecast(filter.model(), observation, std::min(truth.size, wing.critical_size.median()),
                     key, belief, stop);
    }
    if (i < kInspections) {
      flight.seconds += update(filter, observation, key, belief, stop);
    }
  }
  return flight;
}

// The network before the paper's shortcut: the load has a uniform prior and its measurement is a
// child, so each step needs a reweighting and a resampling. Only the load is resampled, from the
// part of its prior that the measurement allows, which makes this as cheap as it can be.
NetworkOptions updating_on_every_load(const WingOptions& wing, std::uint64_t seed) {
  NetworkOptions network = wing_network(wing);
  const auto resample = [sd = wing.load_sd,
                         random = std::make_shared<RandomStream>(test_stream(seed))](
                            const NodeInputs& in, std::span<double> out) {
    Columns errors(out.size(), 1);
    random->fill_uniform(errors[0]);
    std::vector<double> logs;
    for (double& error : errors[0]) {
      error = 8 * error - 4;
      logs.push_back(-error * error / 2);
    }
    const Columns posterior =
        resample_mixed(errors, std::array{Variable::kContinuous}, normalise(logs), *random);
    std::ranges::transform(in[0], posterior[0], out.begin(),
                           [sd](double measured, double error) { return measured + sd * error; });
  };
  *std::ranges::find(network.nodes, "load", &Node::name) =
      Node::deterministic("load", {{"measured_load"}}, resample);
  return network;
}

void print_stops(const std::vector<Flight>& flights, double t4_sd, double fp_sd) {
  fmt::print("  step  T4 sd  Fp sd  plastic  P(plastic)  loose  P(loose)  in 95% band\n");
  for (std::size_t i = 0; i < kStops.size(); ++i) {
    const auto mean = [&](const std::function<double(const Stop&)>& of) {
      return mean_of(flights, [&](const Flight& flight) { return of(flight.stops.at(i)); }).value;
    };
    if (i == kInspections) {
      fmt::print("{:6} {:63.2f}\n", kSteps, mean(&Stop::is_covered));
      break;
    }
    fmt::print("{:6} {:6.2f} {:6.2f} {:8.2f} {:11.2f} {:6.2f} {:9.2f} {:12.2f}\n", kStops.at(i),
               mean([&](const Stop& stop) { return stop.sds.at("T4") / t4_sd; }),
               mean([&](const Stop& stop) { return stop.sds.at("plastic_factor") / fp_sd; }),
               mean(&Stop::is_plastic),
               mean([](const Stop& stop) { return stop.means.at("plastic_zone"); }),
               mean(&Stop::is_loose),
               mean([](const Stop& stop) { return stop.means.at("bolt_loose"); }),
               mean(&Stop::is_covered));
  }
  fmt::print("The sds are shares of the priors'. Bands are forecasts from the stop before.\n\n");
}

bool check_findings(const std::vector<Flight>& flights, const WingOptions& wing) {
  const double t4_sd = wing.parameters.at("T4").at_score(1) - wing.parameters.at("T4").median();
  const double fp_sd =
      (wing.plastic_factor.at_score(9) - wing.plastic_factor.at_score(-9)) / std::sqrt(12);
  print_stops(flights, t4_sd, fp_sd);
  std::vector<Stop> all;
  std::vector<Stop> elastic;
  std::vector<Stop> plastic;
  for (const Flight& flight : flights) {
    for (const Stop& stop : std::span(flight.stops).first(kInspections)) {
      all.push_back(stop);
      (stop.is_plastic ? plastic : elastic).push_back(stop);
    }
  }
  const auto fp_share = [fp_sd](const Stop& stop) { return stop.sds.at("plastic_factor") / fp_sd; };
  const double t4 =
      mean_of(flights, [](const Flight& f) { return f.stops[0].sds.at("T4"); }).value / t4_sd;
  const double fp_elastic = mean_of(elastic, fp_share).value;
  const double fp_plastic = mean_of(plastic, fp_share).value;
  const double zone = mean_of(all, [](const Stop& stop) {
                        return std::abs(stop.means.at("plastic_zone") - (stop.is_plastic ? 1 : 0));
                      }).value;
  const double bolt = mean_of(all, [](const Stop& stop) {
                        return std::abs(stop.means.at("bolt_loose") - stop.loose_before);
                      }).value;
  const Mean covered = mean_of(flights, [](const Flight& flight) {
    return static_cast<double>(std::ranges::count(flight.stops, true, &Stop::is_covered)) /
           kStops.size();
  });
  const double error = std::max(
      covered.error, std::sqrt(0.95 * 0.05 / static_cast<double>(flights.size() * kStops.size())));
  const std::array holds{
      report("T4 narrows at the first inspection", fmt::format("to {:.2f} of its sd", t4),
             t4 < 0.5),
      report("Fp narrows only in the plastic zone",
             fmt::format("{:.2f} of its sd before, {:.2f} in it", fp_elastic, fp_plastic),
             fp_elastic > 0.9 && fp_plastic < 0.5),
      report("the zone is tracked", fmt::format("P(plastic) is off by {:.3f}", zone), zone < 0.05),
      report("the bolt is barely informed",
             fmt::format("an inspection moves P(loose) by {:.3f}", bolt), bolt < 0.05),
      report("the 95% band covers at its rate",
             fmt::format("{:.3f} ± {:.3f}", covered.value, error),
             std::abs(covered.value - 0.95) < 2.58 * error)};
  return std::ranges::all_of(holds, std::identity());
}

// The largest difference between two runs' posteriors, in sds.
double distance(const Flight& one, const Flight& other) {
  double largest = 0;
  for (std::size_t i = 0; i < kInspections; ++i) {
    const Stop& first = one.stops.at(i);
    const Stop& second = other.stops.at(i);
    for (const char* name : {"T4", "plastic_factor"}) {
      largest = std::max(
          {largest, std::abs(first.means.at(name) - second.means.at(name)) / first.sds.at(name),
           std::abs(second.sds.at(name) / first.sds.at(name) - 1)});
    }
  }
  return largest;
}

// `plain` is the run of the first seed.
bool check_shortcut(const WingOptions& wing, const Filter& filter, const Flight& plain,
                    const CaseOptions& options) {
  const auto slow = make_network_model(updating_on_every_load(wing, 0));
  const Flight updated = fly(wing, *make_regularised_filter(slow), 1, 1, false);
  const double apart = distance(plain, updated);
  fmt::print(
      "\nOne truth's updates take {:.1f} s, or {:.1f} s with one on every load. Skipping those "
      "saves {:.0f}%.\nThe paper took 11,109 s and saved 61%.\n",
      plain.seconds, updated.seconds, 100 * (1 - plain.seconds / updated.seconds));
  std::string figures = fmt::format("{:.3f} sd apart at most", apart);
  if (!options.is_judged_only) {
    figures +=
        fmt::format("; another seed is {:.3f}", distance(plain, fly(wing, filter, 1, 2, false)));
  }
  return report("updating on every load gives the same posterior", figures, apart < 0.2);
}

}  // namespace

bool run(const CaseOptions& options) {
  const WingOptions wing = example_wing();
  const auto model = make_network_model(wing_network(wing));
  const std::size_t truths = options.runs.value_or(kTruths);
  fmt::print(
      "{} simulated truths, {} particles and {} steps. The finite element model, the loads, "
      "the priors and\nParis's constants are stand-ins, as the paper withholds its own.\n\n",
      truths, kParticles, kSteps);
  const auto filter = make_regularised_filter(model);
  const std::vector<Flight> flights =
      for_seeds(truths, [&](std::uint64_t seed) { return fly(wing, *filter, seed, seed, true); });
  const bool has_findings = check_findings(flights, wing);
  return check_shortcut(wing, *filter, flights.front(), options) && has_findings;
}

}  // namespace fleettwin::wing_case
