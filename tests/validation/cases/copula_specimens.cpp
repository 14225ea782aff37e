// The hypothesised specimens of the paper on copula-based collaborative diagnosis and prognosis.
// The inputs are its Tables 1 and 2. It does not give the inspection times or the run's length,
// so those here are stand-ins.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "models/coupling/coupling_methods.h"
#include "models/prognosis/member_forecast.h"
#include "tests/support/cracks.h"
#include "tests/support/scalar_oracle.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::copula_specimens_case {
namespace {

struct Specimen {
  double initial_size;
  double log10_rate;
  double exponent;
  // The paper's Table 3.
  double baseline_rmse;
  double copula_rmse;
};

constexpr std::array<Specimen, 3> kSpecimens{{{2.0, -9.82, 2.97, 1.462, 1.149},
                                              {2.05, -9.85, 3.01, 1.309, 1.157},
                                              {1.95, -9.79, 3.02, 1.616, 1.176}}};
constexpr std::array kMethods{CouplingMethod::kNone, CouplingMethod::kPairwise,
                              CouplingMethod::kFleet};
constexpr std::array<Cycle, 1> kStep{{{.range = 25, .mean = 12.5, .count = 1000}}};
constexpr double kMeasurementSd = 0.5;
constexpr std::size_t kParticles = 1000;
constexpr std::uint32_t kSteps = 60;
constexpr std::size_t kInspections = 4;

// Of the particles' mean, and of the particles themselves, which counts their spread too.
struct Rmse {
  double of_mean = 0;
  double of_particles = 0;
};

using Errors = std::map<CouplingMethod, std::array<Rmse, kSpecimens.size()>>;

CrackOptions paper_model() {
  return {.initial_size = Prior::normal(2, 0.1),
          .critical_size = Prior::fixed(50),
          .length_in_delta_k = 1,  // mm, with MPa√mm
          .log10_rate = Prior::normal(-9.8, 0.1),
          .exponent = Prior::uniform(2.8, 3.2),
          .growth_noise = 0.05,
          .discrepancy = {.sd = 0},
          .log10_rate_drift = {0.01},
          .exponent_drift = {0.01},
          .survival_is_evidence = false};
}

// The size before the first step, and after each.
std::vector<double> true_sizes(const Specimen& specimen) {
  const CrackOptions options = paper_model();
  Columns parameters(1, 4);
  std::ranges::copy(std::array{specimen.initial_size, 50.0, specimen.log10_rate, specimen.exponent},
                    parameters.values().begin());
  ScalarCrack crack(options, parameters, 0);
  std::vector<double> sizes{crack.size()};
  while (sizes.size() <= kSteps) {
    crack.fly(kStep);
    sizes.push_back(crack.size());
  }
  return sizes;
}

auto draw_times(std::size_t inspections, RandomStream& random) {
  std::array<std::set<std::uint32_t>, kSpecimens.size()> times;
  for (auto& steps : times) {
    while (steps.size() < inspections) {
      steps.insert(1 + static_cast<std::uint32_t>(kSteps * random.uniform()));
    }
  }
  return times;
}

// Each method's errors over all steps, from the inspections up to each.
Errors run_once(const std::shared_ptr<const DamageModel>& model,
                const std::vector<std::vector<double>>& truths, std::size_t inspections,
                std::uint64_t seed) {
  RandomStream random = test_stream(seed);
  const auto times = draw_times(inspections, random);
  std::vector<GroupMember> members;
  for (std::size_t i = 0; i < kSpecimens.size(); ++i) {
    members.push_back(
        plain_member(*tempered(model), kParticles, 3 * seed + i, {}, {kStep.begin(), kStep.end()}));
  }
  std::map<CouplingMethod, std::shared_ptr<const Coupler>> couplers;
  for (const CouplingMethod method : kMethods) {
    couplers[method] = make_coupler(tempered(model), {method}, {});
  }

  // Each method's coupled particles, which change only with an inspection.
  std::map<CouplingMethod, std::array<std::shared_ptr<const CoupledPosterior>, kSpecimens.size()>>
      coupled;
  Errors errors;
  for (std::uint32_t step = 1; step <= kSteps; ++step) {
    bool is_inspected = false;
    for (std::size_t i = 0; i < members.size(); ++i) {
      members[i].flights_flown = step;
      if (times.at(i).contains(step)) {
        is_inspected = true;
        const double size = truths[i][step] + kMeasurementSd * random.normal_columns(1, 1)[0][0];
        inspect(*tempered(model), {step, std::max(size, 0.01), kMeasurementSd}, members[i]);
      }
    }
    const std::vector<GroupMember> senders = select_senders(members);
    for (auto& [method, coupler] : couplers) {
      if (coupler && !coupler->has_evidence_of(senders)) {
        coupler = coupler->with_senders(senders);
      }
      for (std::size_t i = 0; i < members.size(); ++i) {
        auto& posterior = coupled[method].at(i);
        if (coupler && is_inspected) {
          posterior = coupler->couple(members[i], never_interrupt);
        }
        const WeightedSample sizes =
            forecast_member(*model, members[i], posterior.get(), never_interrupt).crack_size();
        const double square = std::pow(sizes.mean() - truths[i][step], 2);
        errors[method].at(i).of_mean += square;
        errors[method].at(i).of_particles += square + sizes.sd() * sizes.sd();
      }
    }
  }
  for (auto& [method, squares] : errors) {
    for (Rmse& sums : squares) {
      sums = {std::sqrt(sums.of_mean / kSteps), std::sqrt(sums.of_particles / kSteps)};
    }
  }
  return errors;
}

Mean mean_rmse(const std::vector<Errors>& runs, CouplingMethod method, double Rmse::* measure,
               const std::vector<std::size_t>& specimens = {0, 1, 2}) {
  return mean_of(runs, [&](const Errors& errors) {
    double sum = 0;
    for (const std::size_t i : specimens) {
      sum += errors.at(method).at(i).*measure / static_cast<double>(specimens.size());
    }
    return sum;
  });
}

void print_row(const std::string& title, const std::vector<Errors>& runs, double Rmse::* measure,
               const std::vector<std::size_t>& specimens, bool with_paper) {
  fmt::print("{:34}", title);
  for (const CouplingMethod method : kMethods) {
    const Mean mean = mean_rmse(runs, method, measure, specimens);
    fmt::print("  {:4.2f} ± {:4.2f}", mean.value, mean.error);
  }
  for (const auto figure : {&Specimen::baseline_rmse, &Specimen::copula_rmse}) {
    double mean = 0;
    for (const std::size_t i : specimens) {
      mean += kSpecimens.at(i).*figure / static_cast<double>(specimens.size());
    }
    fmt::print("{}", with_paper ? fmt::format("{:9.3f}", mean) : "");
  }
  fmt::print("\n");
}

}  // namespace

bool run(const CaseOptions& options) {
  const std::shared_ptr<const DamageModel> model = make_crack_model(paper_model());
  std::vector<std::vector<double>> truths(kSpecimens.size());
  std::ranges::transform(kSpecimens, truths.begin(), true_sizes);
  const auto run_all = [&](std::size_t inspections) {
    return for_seeds(options.runs.value_or(100), [&](std::uint64_t seed) {
      return run_once(model, truths, inspections, seed);
    });
  };
  const std::vector<Errors> runs = run_all(kInspections);

  fmt::print(
      "RMSE of the mean crack size in mm over {} steps of 1,000 cycles, on simulated data: means\n"
      "of {} seeds, with standard errors. The paper's inspection times are not given. Here each\n"
      "specimen has {} at random steps, the number that brings `none` nearest to its baseline.\n\n"
      "{:34}{:>13}{:>13}{:>13} baseline   copula (the paper's Table 3)\n",
      kSteps, runs.size(), kInspections, "", "none", "pairwise", "fleet");
  for (std::size_t i = 0; i < kSpecimens.size(); ++i) {
    print_row(fmt::format("specimen {}", i + 1), runs, &Rmse::of_mean, {i}, true);
  }
  print_row("mean", runs, &Rmse::of_mean, {0, 1, 2}, true);
  fmt::print("\nNot judged:\n");
  print_row("mean, counting particles' spread", runs, &Rmse::of_particles, {0, 1, 2}, false);
  if (!options.is_judged_only) {
    print_row("mean, with half the inspections", run_all(kInspections / 2), &Rmse::of_mean,
              {0, 1, 2}, false);
  }

  const auto beats_none = [&](CouplingMethod method, std::string_view name) {
    const bool wins = mean_rmse(runs, method, &Rmse::of_mean).value <
                      mean_rmse(runs, CouplingMethod::kNone, &Rmse::of_mean).value;
    fmt::print("{} {} none\n", name, wins ? "beats" : "does not beat");
    return wins;
  };
  fmt::print("\n");
  const bool fleet_wins = beats_none(CouplingMethod::kFleet, "fleet");
  return beats_none(CouplingMethod::kPairwise, "pairwise") && fleet_wins;
}

}  // namespace fleettwin::copula_specimens_case
