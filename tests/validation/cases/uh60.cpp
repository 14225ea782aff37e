// The crack in a UH-60 planetary carrier plate, from Table 1 of Orchard and Vachtsevanos (2007).

#include <fmt/core.h>

#include <array>
#include <random>

#include "client/importers/inspections_file.h"
#include "models/probability/interpolation.h"
#include "server/twin/definition/models/feature_crack_definition.h"
#include "tests/support/files.h"
#include "tests/support/monitored.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::uh60_case {
namespace {

constexpr std::size_t kSeeds = 20;
constexpr std::size_t kParticles = 2000;
constexpr std::size_t kForecasts = 7;
constexpr std::array<double, kForecasts> kAuthors{1.60, 2.40, 2.90, 3.80, 4.30, 4.71, 6.61};

struct Plate {
  FeatureCrackOptions options = read_feature_crack(example_point("uh60").feature_crack(),
                                                   v1::FleetDefinition::US, Field("feature_crack"));
  std::vector<double> flights;
  std::vector<double> lengths;
  double sd = 0;

  Plate() {
    for (const v1::Inspection& row :
         read_inspections_file(source_path("client/examples/uh60/inspections.csv")).all().items) {
      flights.push_back(row.after_flight());
      lengths.push_back(row.crack_size());
      sd = row.sd();
    }
  }

  double map(double length) const { return extrapolate(options.sizes, options.features, length); }
  // The twin's map is wrong in a way that its errors cannot take exactly.
  double true_feature(double length) const { return 0.7 * map(length) + 0.1; }
};

// What was believed just before a length arrived.
struct Guess {
  double mean = 0;
  double low = 0;
  double high = 0;
  double by_expectation = 0;
  // The feature that the twin's map then gave for the true length, less the true one.
  double map_error = 0;
};

using Guesses = std::array<Guess, kForecasts>;
enum class Loops : std::uint8_t { kLengths, kFeatures, kBoth };

Guesses run_once(const Plate& plate, Loops loops, std::uint64_t seed) {
  FeatureCrackOptions options = plate.options;
  if (loops == Loops::kFeatures) {
    options.scale_sd = options.stretch_sd = options.roughness = 0;
  }
  const auto filter = feature_crack_filter(options);
  MonitoredTail tail(filter, {{100, 70}}, kParticles, seed);
  std::mt19937_64 engine(seed);
  std::student_t_distribution noise(options.freedom);
  const double scale = options.sd * std::sqrt(1 - 2 / options.freedom);

  Guesses guesses;
  tail.measure(0, plate.lengths[0], plate.sd);
  for (std::size_t i = 0; i < kForecasts; ++i) {
    const auto start = static_cast<std::uint32_t>(plate.flights[i]);
    const auto end = static_cast<std::uint32_t>(plate.flights[i + 1]);
    const double length = plate.lengths[i + 1];
    Forecast quick = tail.forecast(start);
    quick.follow_expectation();
    for (std::uint32_t flight = start + 1; loops != Loops::kLengths && flight <= end; ++flight) {
      const double feature = plate.true_feature(interpolate(plate.flights, plate.lengths, flight));
      tail.read(flight, {{0, feature + scale * noise(engine), options.sd}});
    }
    const WeightedSample sizes = tail.forecast(end).crack_size();
    guesses.at(i) = {
        sizes.mean(), sizes.quantile(0.025), sizes.quantile(0.975),
        quick.crack_size_after(end - start, tail.usage()).mean(),
        plate.map(length * tail.mean_of("map_correction")) - plate.true_feature(length)};
    if (loops != Loops::kFeatures) {
      tail.measure(end, length, plate.sd);
    }
  }
  return guesses;
}

double root_mean_square(const std::function<double(std::size_t)>& error) {
  double squares = 0;
  for (std::size_t i = 0; i < kForecasts; ++i) {
    squares += std::pow(error(i), 2);
  }
  return std::sqrt(squares / kForecasts);
}

struct Score {
  double rmse;
  double held;
  double map_error;
  double at_least_six;
};

Score print_runs(const char* title, const Plate& plate, Loops loops, std::size_t seeds) {
  const auto runs =
      for_seeds(seeds, [&](std::uint64_t seed) { return run_once(plate, loops, seed); });
  const auto truth = [&](std::size_t i) { return plate.lengths[i + 1]; };
  const auto mean = [&](std::size_t i, double Guess::* field) {
    return mean_of(runs, [&](const Guesses& all) { return all.at(i).*field; }).value;
  };
  const auto rmse = [&](double Guess::* field, double weight_of_truth) {
    return mean_of(runs,
                   [&](const Guesses& all) {
                     return root_mean_square([&](std::size_t i) {
                       return all.at(i).*field - weight_of_truth * truth(i);
                     });
                   })
        .value;
  };
  const auto held = [&](const Guesses& all) {
    double count = 0;
    for (std::size_t i = 0; i < kForecasts; ++i) {
      count += all.at(i).low <= truth(i) && truth(i) <= all.at(i).high ? 1 : 0;
    }
    return count;
  };
  const bool is_blind = loops == Loops::kLengths;
  fmt::print("{}\n   GAG  measured  authors   ours     95% band{}\n", title,
             is_blind ? "  by expectation" : "");
  for (std::size_t i = 0; i < kForecasts; ++i) {
    fmt::print("{:6} {:9.2f} {:8.2f} {:6.2f} {:5.2f} to {:4.2f}{}\n", plate.flights[i + 1],
               truth(i), kAuthors.at(i), mean(i, &Guess::mean), mean(i, &Guess::low),
               mean(i, &Guess::high),
               is_blind ? fmt::format("{:15.2f}", mean(i, &Guess::by_expectation)) : "");
  }
  const Score score{
      rmse(&Guess::mean, 1), mean_of(runs, held).value, rmse(&Guess::map_error, 0),
      mean_of(runs, [&](const Guesses& all) { return held(all) >= 6 ? 1.0 : 0.0; }).value};
  fmt::print("  RMSE {:18.2f} {:6.2f}   holds {:.1f}  {}\n\n",
             root_mean_square([&](std::size_t i) { return kAuthors.at(i) - truth(i); }), score.rmse,
             score.held, is_blind ? fmt::format("{:15.2f}", rmse(&Guess::by_expectation, 1)) : "");
  return score;
}

}  // namespace

bool run(const CaseOptions& options) {
  const Plate plate;
  const std::size_t seeds = options.runs.value_or(kSeeds);
  fmt::print(
      "Lengths in inches, as means over {} seeds. The authors had vibration data and ΔK maps, "
      "which are\n"
      "not published. Our maps are stand-ins, and our priors were set with the table in view.\n\n",
      seeds);
  print_runs("Each length from the earlier lengths alone", plate, Loops::kLengths, seeds);
  const Score inner = print_runs("With a simulated feature, and a wrong map that is taken as exact",
                                 plate, Loops::kFeatures, seeds);
  const Score both = print_runs("The same, and the outer loop revises the map at each length",
                                plate, Loops::kBoth, seeds);
  const bool is_held =
      report("the 95% band holds six of the seven",
             fmt::format("{:.2f} on average, and six or more for {:.0f}% of the seeds", both.held,
                         100 * both.at_least_six),
             both.held >= 6);
  return report("the outer loop corrects the map",
                fmt::format("it is off by {:.2f} in the feature, against {:.2f}", both.map_error,
                            inner.map_error),
                both.map_error < inner.map_error / 2 && both.rmse < inner.rmse / 2) &&
         is_held;
}

}  // namespace fleettwin::uh60_case
