#include "server/twin/answers/life_answer.h"

#include <algorithm>
#include <cmath>

#include "models/prognosis/first_failure.h"
#include "server/twin/answers/distributions.h"
#include "server/twin/answers/sensor_answer.h"
#include "server/twin/answers/tail_answer.h"

namespace fleettwin {
namespace {

constexpr double kUrgencyLevel = 0.05;
// A late quantile needs this many particles beyond it.
constexpr double kLeastBeyond = 1;

// Ascends from the most urgent. The default is that of a tail with no answer.
struct Urgency {
  double early_life = -1;
  double median_life = -1;

  static Urgency of(const WeightedSample& life) {
    return {life.quantile(kUrgencyLevel), life.quantile(0.5)};
  }

  auto operator<=>(const Urgency&) const = default;
};

struct RankedLife {
  v1::RemainingLife answer;
  Urgency urgency;
};

void add_band(const Forecast& forecast, const Usage& usage, const WeightedSample& life,
              const TailTwin& twin, const ServiceClock& clock, const LifeQuestion& question,
              v1::ControlPointLife& answer) {
  const double reach =
      std::ceil(std::min(life.quantile(std::ranges::max(question.levels)), question.horizon));
  const double steps = std::min<double>(question.forecast_steps, reach);
  for (int step = 0; step <= steps; ++step) {
    const double ahead = step == 0 ? 0 : std::round(reach * step / steps);
    v1::CrackSizeAt& size = *answer.add_forecast() =
        describe_size_at(forecast.model(), twin.flights_flown + static_cast<std::uint32_t>(ahead),
                         forecast.parameters(), forecast.state_after(ahead, usage),
                         forecast.weights(), question.levels);
    *size.mutable_at() = clock.ahead(static_cast<std::uint32_t>(ahead));
  }
}

// The low quantiles of the first failure among some control points, from their risk curves. It
// refers to its arguments.
LowQuantiles low_quantiles(std::span<const RiskCurve> curves, double horizon, Flags& flags) {
  if (curves.empty()) {
    return nullptr;
  }
  return [curves, horizon, &flags](double level) -> SampledLife {
    const auto within = [curves](double flights) {
      return any_fails(curves, [flights](const RiskCurve& curve) { return curve.within(flights); });
    };
    const auto reached = [&](double share) {
      double low = 0;
      double high = horizon + 1;
      for (int halving = 0; halving < 40 && high - low > 1e-4 * high; ++halving) {
        const double middle = (low + high) / 2;
        (within(middle).value >= share ? high : low) = middle;
      }
      return high > horizon ? std::pair(high, high) : std::pair(low, high);
    };
    const auto [flights, beyond] = reached(level);
    const Probability there = within(beyond);
    if (flights <= horizon && there.is_bound) {
      flags.insert(v1::UNRESOLVED);
    }
    const double factor = 1 + there.error / there.value;
    return {flights, (reached(level * factor).first - reached(level / factor).first) / 2};
  };
}

RankedLife forecast_tail(const FleetState& fleet, const TailTwin& twin,
                         const LifeQuestion& question, const Interrupt& interrupt) {
  const ServiceClock clock(fleet, twin, &question.spectrum);
  std::vector<WeightedSample> lives;
  std::vector<Usage> usages;
  std::vector<RiskCurve> curves;
  const auto answer_point = [&](std::size_t index, v1::ControlPointLife& answer) {
    const ControlPointEstimate estimate = question.estimate(fleet, twin, index, interrupt);
    Flags flags = estimate.flags();
    *answer.mutable_damage() = describe_damage(*twin.fleet, index);
    if (const Usage& usage = estimate.future_usage(); usage.known()) {
      const Forecast& forecast = estimate.forecast();
      WeightedSample life = forecast.remaining_flights(usage);
      answer.set_failed_share(life.cdf(0));
      if (question.forecast_steps > 0) {
        add_band(forecast, usage, life, twin, clock, question, answer);
      }
      usages.push_back(usage);
      if ((1 - std::ranges::max(question.levels)) * estimate.effective_particles() < kLeastBeyond) {
        flags.insert(v1::UNRESOLVED);
      }
      const double earliest = std::ranges::min(question.levels);
      if (earliest < kRareLevel) {
        curves.push_back(estimate.assess_risk({usage}, {.limit = earliest / 10}, interrupt));
      }
      const auto own_curve = std::span(curves).last(earliest < kRareLevel ? 1 : 0);
      *answer.mutable_quantiles() =
          question.describe(life, clock, usage, low_quantiles(own_curve, question.horizon, flags));
      lives.push_back(std::move(life));
    }
    return flags;
  };

  RankedLife ranked{answer_tail<v1::RemainingLife>(fleet, twin, clock, answer_point)};
  if (lives.size() == twin.points.size()) {
    const std::size_t governing =
        std::ranges::min_element(lives, std::less(), &Urgency::of) - lives.begin();
    ranked.answer.set_governing_control_point(fleet.record.model->control_points[governing].name);
    const WeightedSample life = first_failure(lives);
    Flags flags;
    *ranked.answer.mutable_quantiles() = question.describe(
        life, clock, usages[governing], low_quantiles(curves, question.horizon, flags));
    if (!flags.empty()) {
      add_flag(v1::UNRESOLVED, ranked.answer);
    }
    ranked.urgency = Urgency::of(life);
  }
  return ranked;
}

}  // namespace

v1::RemainingLife answer_life(const FleetState& fleet, const TailTwin& twin,
                              const LifeQuestion& question, const Interrupt& interrupt) {
  return forecast_tail(fleet, twin, question, interrupt).answer;
}

std::vector<v1::RemainingLife> rank_lives(const FleetState& fleet,
                                          std::span<const TailTwin* const> tails,
                                          const LifeQuestion& question, WorkerPool& pool,
                                          const Interrupt& interrupt) {
  std::vector<RankedLife> ranked(tails.size());
  pool.for_each(ranked.size(), [&](std::size_t index) {
    interrupt();
    ranked[index] = forecast_tail(fleet, *tails[index], question, interrupt);
  });
  std::ranges::stable_sort(ranked, std::less(), &RankedLife::urgency);

  std::vector<v1::RemainingLife> lives;
  lives.reserve(ranked.size());
  for (RankedLife& life : ranked) {
    lives.push_back(std::move(life.answer));
  }
  return lives;
}

}  // namespace fleettwin
