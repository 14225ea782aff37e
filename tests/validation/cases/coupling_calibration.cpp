// Fleets drawn from the default model itself, so that the right answer for every band is known.

#include <fmt/core.h>

#include <array>

#include "models/coupling/coupling_methods.h"
#include "models/prognosis/member_forecast.h"
#include "models/prognosis/scorecard.h"
#include "tests/support/cracks.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::coupling_calibration_case {
namespace {

constexpr std::size_t kTails = 24;
// The first tails are inspected, and the very first is the rogue if there is one.
constexpr std::size_t kInspected = 10;
constexpr std::array<std::uint32_t, 2> kInspections{35, 70};
constexpr double kMeasurementSd = 0.1;
constexpr std::size_t kParticles = 1000;
constexpr std::array<Cycle, 1> kFlight{{{.range = 48, .mean = 36, .count = 1000}}};

// A share may miss its nominal value by this many standard errors.
constexpr double kAllowedErrors = 3;
// "Almost nothing": how much coupling may add to the CRPS of unrelated tails.
constexpr double kAllowedCost = 1.05;

struct Scores {
  Scorecard coupled;
  Scorecard alone;
};

struct FleetScores {
  Scores inspected;
  Scores uninspected;
  Scores rogue;
  double flagged_rogues = 0;
  double flagged_regulars = 0;
};

Columns true_parameters(const DamageModel& model, double rho, bool has_rogue,
                        RandomStream& random) {
  Columns scores = random.normal_columns(kTails, model.score_kinds().size());
  const Columns shared = random.normal_columns(1, scores.columns());
  for (std::size_t column = 0; column < scores.columns(); ++column) {
    for (double& score : scores[column]) {
      score = std::sqrt(rho) * shared[column][0] + std::sqrt(1 - rho) * score;
    }
  }
  Columns parameters = model.parameters(scores);
  parameters[2][0] += has_rogue ? std::log10(2) : 0;
  return parameters;
}

FleetScores run_once(const std::shared_ptr<const DamageModel>& model, double rho, bool has_rogue,
                     std::uint64_t seed) {
  RandomStream random = test_stream(seed);
  const Columns truth = true_parameters(*model, rho, has_rogue, random);
  std::vector<GroupMember> members;
  for (std::size_t tail = 0; tail < kTails; ++tail) {
    members.push_back(plain_member(*tempered(model), kParticles, kTails * seed + tail, {},
                                   {kFlight.begin(), kFlight.end()}));
    members.back().flights_flown = kInspections.back();
  }
  Columns state;
  for (const std::uint32_t flight : kInspections) {
    state = model->initial_state(truth);
    model->propagate(truth, members[0].flights(0, flight), {}, state);
    const Columns errors = random.normal_columns(kInspected, 1);
    for (std::size_t tail = 0; tail < kInspected; ++tail) {
      const double size = model->main_sizes(state)[tail] + kMeasurementSd * errors[0][tail];
      inspect(*tempered(model), {flight, size, kMeasurementSd}, members[tail]);
    }
  }

  const Usage usage = Usage::recorded(model->summarise(kFlight));
  const std::vector<double> lives = model->remaining_flights(truth, state, usage, truth[0]);
  const auto coupler = make_coupler(tempered(model), {}, select_senders(members));
  FleetScores scores;
  for (std::size_t tail = 0; tail < kTails; ++tail) {
    const auto coupled = coupler->couple(members[tail], never_interrupt);
    const auto score = [&](const CoupledPosterior* particles) {
      return Scorecard(forecast_member(*model, members[tail], particles, never_interrupt)
                           .remaining_flights(usage),
                       lives[tail]);
    };
    const bool is_rogue = has_rogue && tail == 0;
    Scores& regular = tail < kInspected ? scores.inspected : scores.uninspected;
    Scores& group = is_rogue ? scores.rogue : regular;
    group.coupled += score(coupled.get());
    group.alone += score(nullptr);
    if (coupled && coupled->rogue_probability > CoupledPosterior::kRogueThreshold) {
      (is_rogue ? scores.flagged_rogues : scores.flagged_regulars) += 1;
    }
  }
  return scores;
}

// Tails of one fleet are not independent, so errors are taken over fleets.
bool report(const std::vector<FleetScores>& fleets, Scores FleetScores::* group,
            const std::string& title, bool must_be_cheap, bool is_judged = true) {
  const auto mean = [&](Scorecard Scores::* method, double (Scorecard::*figure)() const) {
    return mean_of(fleets,
                   [&](const FleetScores& fleet) { return (fleet.*group.*method.*figure)(); });
  };
  const Mean covered = mean(&Scores::coupled, &Scorecard::covered);
  const Mean early = mean(&Scores::coupled, &Scorecard::below);
  const Mean coupled = mean(&Scores::coupled, &Scorecard::mean_crps);
  const Mean alone = mean(&Scores::alone, &Scorecard::mean_crps);
  const Mean excess = mean_of(fleets, [&](const FleetScores& fleet) {
    return (fleet.*group).coupled.mean_crps() - kAllowedCost * (fleet.*group).alone.mean_crps();
  });
  const bool is_met = covered.value >= 0.9 - kAllowedErrors * covered.error &&
                      early.value <= 0.05 + kAllowedErrors * early.error &&
                      (!must_be_cheap || excess.value <= kAllowedErrors * excess.error);
  fmt::print("{:30} {:5.3f} ± {:5.3f}  {:5.3f} ± {:5.3f}  {:6.1f} {:6.1f}  {:5.2f}{}\n", title,
             covered.value, covered.error, early.value, early.error, coupled.value, alone.value,
             coupled.value / alone.value, is_met || !is_judged ? "" : "  MISSED");
  return is_met;
}

}  // namespace

bool run(const CaseOptions& options) {
  const std::shared_ptr<const DamageModel> model = make_crack_model(panel());
  const std::size_t runs = options.runs.value_or(200);
  fmt::print(
      "{} simulated fleets of {} tails a row, {} of them inspected twice. Default settings: rho "
      "is\n"
      "learned. \"Early\" lives end before their 5% bound. A rogue cracks twice as fast.\n\n"
      "{:30}       covered          early    CRPS   none  ratio\n",
      runs, kTails, kInspected, "");
  bool is_met = true;
  for (const bool has_rogue : {false, true}) {
    for (const double rho : {0.0, 0.5, 0.95}) {
      const auto fleets = for_seeds(
          runs, [&](std::uint64_t seed) { return run_once(model, rho, has_rogue, seed); });
      const std::string title = fmt::format("rho {:4.2f}{}", rho, has_rogue ? ", rogue" : "");
      is_met &= report(fleets, &FleetScores::uninspected, title + ": uninspected", rho == 0);
      is_met &= report(fleets, &FleetScores::inspected, title + ": inspected", rho == 0);
      const auto flagged = [&](double FleetScores::* count) {
        return mean_of(fleets, [count](const FleetScores& fleet) { return fleet.*count; }).value;
      };
      if (has_rogue) {
        // A rogue lies outside the prior, so even its own evidence has no nominal share to hold.
        report(fleets, &FleetScores::rogue, title + ": the rogue", false, false);
        fmt::print("  the rogue is early in {:.0f}% of fleets under none, and flagged in {:.0f}%\n",
                   100 * mean_of(fleets,
                                 [](const FleetScores& fleet) { return fleet.rogue.alone.below(); })
                             .value,
                   100 * flagged(&FleetScores::flagged_rogues));
      }
      fmt::print("  {:.2f} regular tails a fleet are flagged\n",
                 flagged(&FleetScores::flagged_regulars));
    }
  }
  return is_met;
}

}  // namespace fleettwin::coupling_calibration_case
