#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include <fmt/format.h>

#include "models/coupling/coupling_methods.h"
#include "models/risk/assessment.h"
#include "models/risk/current_state.h"
#include "tests/support/cracks.h"
#include "tests/support/fixed_schedule.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::inspection_plan_case {
namespace {

constexpr std::size_t kTails = 10;
constexpr std::size_t kParticles = 1000;
constexpr std::uint32_t kServiceFlights = 8000;

// An invented fastener hole, in mm. Tails differ in their material, half of whose variance they
// share, and in how hard they are flown, which their loads show.
constexpr double kLog10Rate = -3;
constexpr double kLog10RateSd = 0.1;
constexpr double kRho = 0.5;
constexpr double kLogSeveritySd = 0.25;

const ExponentialCracks& population() {
  static const ExponentialCracks cracks{
      .flaw = {0.05, 0.5},
      .repair = {0.1, 0.5},
      .speed = {std::pow(10, kLog10Rate),
                std::hypot(kLog10RateSd * std::numbers::ln10, kLogSeveritySd)},
      .critical_size = 25,
      .service_flights = kServiceFlights,
      .method = {.median = 1.5, .slope = 0.5, .sd = 0.1}};
  return cracks;
}

std::shared_ptr<const DamageModel> make_model() {
  const ExponentialCracks& cracks = population();
  CrackOptions options = exponential_crack();
  options.initial_size = Prior::lognormal(cracks.flaw.median, cracks.flaw.log_sd);
  options.repair_size = Prior::lognormal(cracks.repair.median, cracks.repair.log_sd);
  options.critical_size = Prior::fixed(cracks.critical_size);
  options.log10_rate = Prior::normal(kLog10Rate, kLog10RateSd);
  return make_crack_model(options);
}

struct Tally {
  double inspections = 0;
  // The sum of the forecast probabilities of failure over every interval that was begun.
  double risk = 0;
  double failures = 0;
};

struct Tail {
  GroupMember member;
  Usage usage;
  double size = 0;
  double speed = 0;
  std::uint32_t due = 0;
};

class SimulatedFleet {
 public:
  explicit SimulatedFleet(std::uint64_t seed) : random_(test_stream(seed)) {
    const double shared_flaw = normal();
    const double shared_rate = normal();
    const auto score = [this](double shared) {
      return std::sqrt(kRho) * shared + std::sqrt(1 - kRho) * normal();
    };
    for (std::size_t i = 0; i < kTails; ++i) {
      const double severity = std::exp(kLogSeveritySd * normal());
      const double size =
          population().flaw.median * std::exp(population().flaw.log_sd * score(shared_flaw));
      const double speed = severity * std::pow(10, kLog10Rate + kLog10RateSd * score(shared_rate));
      tails_.push_back({plain_member(*tempered(model_), kParticles, seed * kTails + i, {},
                                     plain_flight(severity)),
                        {model_->summarise(plain_flight(severity)), HUGE_VAL},
                        size,
                        speed});
    }
  }

  Tally fly(double limit) {
    for (Tail& tail : tails_) {
      plan(tail, limit);
    }
    while (true) {
      Tail& tail = *std::ranges::min_element(tails_, {}, &Tail::due);
      if (tail.due > kServiceFlights) {
        return tally_;
      }
      tail.size *= std::exp(tail.speed * (tail.due - tail.member.flights_flown));
      const bool has_failed = tail.size >= population().critical_size;
      tally_.failures += has_failed ? 1 : 0;
      if (has_failed || tail.due == kServiceFlights) {
        tail.due = kServiceFlights + 1;
      } else {
        inspect(tail);
        plan(tail, limit);
      }
    }
  }

 private:
  double normal() { return random_.normal_columns(1, 1)[0][0]; }

  void plan(Tail& tail, double limit) {
    const GroupMember& member = tail.member;
    const TransportMap current = current_state(
        *tempered(model_), member, coupler_->prior_of(member), tail.usage, true, never_interrupt);
    const std::array curve{assess_risk(*model_, current, {tail.usage}, {.limit = limit},
                                       {member.key, member.flights_flown, Purpose::kRisk})};
    const std::uint32_t left = kServiceFlights - member.flights_flown;
    const std::uint32_t safe =
        std::max(first_flight_above(curve, limit, left).value_or(left + 1) - 1, 1U);
    tail.due = member.flights_flown + safe;
    tally_.risk += curve.front().within(safe).value;
  }

  void inspect(Tail& tail) {
    ++tally_.inspections;
    GroupMember& member = tail.member;
    Observation seen{.after_flight = tail.due,
                     .interval = member.flights(member.flights_flown, tail.due),
                     .finding = Finding::kNothing,
                     .method = method_};
    if (random_.uniform() < method_->found(tail.size)) {
      seen.finding = Finding::kSized;
      seen.measurements = {{std::max(tail.size + method_->sd * normal(), 0.01), method_->sd}};
      seen.renewal = Renewal::kRepair;
      tail.size = population().repair.median * std::exp(population().repair.log_sd * normal());
    }
    member.own = tempered(model_)->update_posterior(*member.own, seen, member.key, never_interrupt);
    member.flights_flown = tail.due;
    std::vector<GroupMember> members(tails_.size());
    std::ranges::transform(tails_, members.begin(), &Tail::member);
    coupler_ = coupler_->with_senders(select_senders(members));
  }

  RandomStream random_;
  std::shared_ptr<const DamageModel> model_ = make_model();
  std::shared_ptr<const Detection> method_ = std::make_shared<Detection>(population().method);
  std::shared_ptr<const Coupler> coupler_ = make_coupler(tempered(model_), {}, {});
  std::vector<Tail> tails_;
  Tally tally_;
};

}  // namespace

bool run(const CaseOptions& options) {
  const std::size_t fleets = options.runs.value_or(60);
  fmt::print(
      "{} simulated fleets of {} tails fly {} flights. The planner inspects each tail at its "
      "latest\n"
      "safe flight. The fixed schedule has the first inspection and the interval that need the\n"
      "fewest inspections for the same probability of failure in service.\n\n"
      "{:>6} {:>12} {:>17} {:>12} {:>6} {:>6}\n{:>6} {:>12} {:>8} {:>8} {:>12} {:>6}\n",
      fleets, kTails, kServiceFlights, "SFPOF", "failures", "failures in all", "inspections",
      "a tail", "saved", "limit", "a tail", "forecast", "happened", "planner", "fixed");
  bool is_met = true;
  // Under the second limit tails do fail, which checks the planner's account of its own risk.
  for (const double limit : {1e-7, 3e-5}) {
    const auto runs =
        for_seeds(fleets, [limit](std::uint64_t seed) { return SimulatedFleet(seed).fly(limit); });
    const Mean inspections =
        mean_of(runs, [](const Tally& run) { return run.inspections / kTails; });
    const double risk = mean_of(runs, [](const Tally& run) { return run.risk / kTails; }).value;
    const double forecast = risk * kTails * static_cast<double>(fleets);
    const double happened =
        mean_of(runs, std::mem_fn(&Tally::failures)).value * static_cast<double>(fleets);
    const double fixed = population().fewest_inspections(risk);
    fmt::print("{:6.0e} {:12.2e} {:8.2f} {:8.0f} {:6.1f} ± {:3.1f} {:6.1f} {:5.0f}%\n", limit, risk,
               forecast, happened, inspections.value, inspections.error, fixed,
               100 * (1 - inspections.value / fixed));
    is_met = is_met && inspections.value < fixed &&
             happened <= forecast + 2.576 * std::sqrt(forecast) + 1;
  }
  return is_met;
}

}  // namespace fleettwin::inspection_plan_case
