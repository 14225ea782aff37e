#include "server/twin/backtest/group_backtest.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "models/prognosis/member_forecast.h"

namespace fleettwin {
namespace {

using Score = v1::BacktestScore;

constexpr int kLifeForecasts = 10;
// A forecast life beyond this many true ones counts as that many, which keeps the scores finite.
constexpr double kLongestLife = 10;

// What happens to one tail at one time: inspections, and then forecasts of its life.
struct TailEvents {
  std::vector<Observation> observations;
  std::vector<std::uint32_t> life_forecasts;
};

// By time, and then by tail.
using Schedule = std::map<double, std::map<std::size_t, TailEvents>>;

// A tail as far as the replay has come.
struct ReplayedTail {
  ScoredTail scored;
  GroupMember member;
  std::shared_ptr<const TailPosterior> prior;
  bool is_inspected = false;
  // Its prior then no longer stands for an uninspected tail of its age.
  bool is_renewed = false;
  std::map<TallyKey, Scorecard> scores;
  std::map<CouplingMethod, std::vector<LifeForecast>> lives;
};

WeightedSample mapped(const WeightedSample& sample,
                      const std::function<double(std::size_t, double)>& map) {
  std::vector<double> values;
  std::vector<double> weights;
  for (const auto& [value, weight] : sample.points()) {
    values.push_back(map(values.size(), value));
    weights.push_back(weight);
  }
  return {values, weights};
}

Scorecard score_detection(const WeightedSample& sizes, const Observation& observation) {
  double chance = 0;
  for (const auto& [size, weight] : sizes.points()) {
    chance += weight * observation.method->found(size);
  }
  return {{std::array{0.0, 1.0}, std::array{1 - chance, chance}},
          observation.finding == Finding::kNothing ? 0.0 : 1.0};
}

double mid_life_flight(double failure_flight, const BacktestOptions& options) {
  return std::floor(options.life_share * failure_flight);
}

std::set<std::uint32_t> life_forecast_flights(const ScoredTail& scored,
                                              const BacktestOptions& options) {
  std::set<std::uint32_t> life_forecasts;
  for (int tenth = 0; scored.failure_flight && tenth < kLifeForecasts; ++tenth) {
    const double flight = tenth == 0 ? mid_life_flight(*scored.failure_flight, options)
                                     : std::floor(*scored.failure_flight * tenth / kLifeForecasts);
    if (flight <= scored.twin->age) {
      life_forecasts.insert(static_cast<std::uint32_t>(flight));
    }
  }
  return life_forecasts;
}

class GroupBacktest {
 public:
  GroupBacktest(const FleetModel& fleet, std::size_t index,
                const std::vector<ScoredTail>& scored_tails, const BacktestOptions& options,
                const Interrupt& interrupt)
      : index_(index),
        point_(&fleet.control_points[index]),
        options_(&options),
        interrupt_(&interrupt) {
    for (const ScoredTail& scored : scored_tails) {
      GroupMember member = member_of(scored.twin, index);
      member.own =
          std::make_shared<HeldPosterior>(point_->filter->prior(point_->particles, member.key));
      tails_.push_back({scored, member, member.own});
    }
    for (const CouplingMethod method : options.methods) {
      CouplingOptions coupling = point_->coupling;
      coupling.method = method;
      couplers_[method] = make_coupler(point_->filter, coupling, {});
    }
  }

  void run(const Timeline& timeline, WorkerPool& pool, BacktestResults& results) {
    for (const auto& [time, events] : schedule(timeline, results)) {
      const std::vector<std::pair<std::size_t, TailEvents>> list(events.begin(), events.end());
      pool.for_each(list.size(), [&](std::size_t i) {
        for (const Observation& observation : list[i].second.observations) {
          inspect(tails_[list[i].first], observation);
        }
      });
      update_couplers();
      pool.for_each(list.size(), [&](std::size_t i) {
        for (const std::uint32_t flight : list[i].second.life_forecasts) {
          forecast_life(tails_[list[i].first], flight);
        }
      });
    }
    for (const ReplayedTail& tail : tails_) {
      tally(tail, results);
    }
  }

 private:
  // Within one tail, time never runs backward.
  Schedule schedule(const Timeline& timeline, BacktestResults& results) {
    Schedule all;
    for (std::size_t i = 0; i < tails_.size(); ++i) {
      const TailTwin& twin = *tails_[i].scored.twin;
      std::multimap<std::uint32_t, std::optional<Observation>> by_flight;
      for (const auto& [observation, diagnosis] : twin.points[index_].posterior->steps) {
        by_flight.emplace(observation.after_flight, observation);
        tails_[i].is_inspected = tails_[i].is_inspected || observation.is_evidence();
        results.skipped_inspections +=
            observation.is_inspection() && !observation.can_reweight() ? 1 : 0;
      }
      for (const std::uint32_t flight : life_forecast_flights(tails_[i].scored, *options_)) {
        by_flight.emplace(flight, std::nullopt);
      }
      double time = std::numeric_limits<double>::lowest();
      for (const auto& [flight, observation] : by_flight) {
        if (!observation) {
          time = std::max(time, timeline.of_flight(twin, flight));
          all[time][i].life_forecasts.push_back(flight);
          continue;
        }
        time = std::max(time, timeline.of_observation(twin, *point_, flight));
        if (!all[time][i].life_forecasts.empty()) {
          time = std::nextafter(time, HUGE_VAL);  // An earlier forecast of life must not see it.
        }
        all[time][i].observations.push_back(*observation);
      }
    }
    return all;
  }

  Forecast forecast(const GroupMember& member, CouplingMethod method) const {
    (*interrupt_)();
    const auto& coupler = couplers_.at(method);
    return forecast_member(point_->model(), member,
                           coupler ? coupler->couple(member, *interrupt_).get() : nullptr,
                           *interrupt_);
  }

  void inspect(ReplayedTail& tail, const Observation& observation) const {
    GroupMember& member = tail.member;
    member.flights_flown = observation.after_flight;
    GroupMember uninspected = member;
    uninspected.own = tail.prior;
    const Columns errors = RandomStream(member.key, observation.after_flight, Purpose::kBacktest)
                               .normal_columns(point_->particles, 1);
    const auto score = [&](const GroupMember& basis, bool is_uninspected, CouplingMethod method) {
      const WeightedSample sizes = forecast(basis, method).crack_size();
      const auto read = [&](std::size_t i, double size) {
        return size + observation.main_measurement().sd * errors[0][i];
      };
      if (observation.is_sized()) {
        tail.scores[{Score::CRACK_SIZE, is_uninspected, method}] +=
            Scorecard(mapped(sizes, read), observation.main_measurement().size);
      }
      if (observation.method) {
        tail.scores[{Score::DETECTION, is_uninspected, method}] +=
            score_detection(sizes, observation);
      }
    };
    for (const CouplingMethod method : options_->methods) {
      if (observation.can_reweight() && observation.is_inspection()) {
        score(member, false, method);
        if (!tail.is_renewed) {
          score(uninspected, true, method);
        }
      }
    }
    tail.is_renewed = tail.is_renewed || observation.renewal != Renewal::kNone;
    member.own =
        point_->filter->update_posterior(*member.own, observation, member.key, *interrupt_);
  }

  void update_couplers() {
    std::vector<GroupMember> members(tails_.size());
    std::ranges::transform(tails_, members.begin(), &ReplayedTail::member);
    const std::vector<GroupMember> senders = select_senders(members);
    for (auto& [method, coupler] : couplers_) {
      if (coupler && !coupler->has_evidence_of(senders)) {
        coupler = coupler->with_senders(senders);
      }
    }
  }

  void forecast_life(ReplayedTail& tail, std::uint32_t flight) const {
    const TailTwin& twin = *tail.scored.twin;
    Usage usage = twin.usage_until(index_, flight);
    if (!usage.known() && twin.service) {
      const auto logged = twin.estimator(index_).between(*twin.service, 0, flight, true);
      usage = Usage::recorded(logged ? logged->totals : LoadTotals());
    }
    // A life that ended after a later repair says nothing of the crack before it.
    const auto is_later = [&](const PointFact& fact) {
      return fact.rules->renews() && fact.identity.control_point == point_->name &&
             fact.age > flight;
    };
    if (!usage.known() || std::ranges::any_of(*twin.point_facts, is_later)) {
      return;
    }
    GroupMember member = tail.member;
    member.flights_flown = flight;
    const double failure = tail.scored.failure_flight.value_or(0);
    const auto bounded = [&](std::size_t, double life) {
      return std::min(life, kLongestLife * failure);
    };
    for (const CouplingMethod method : options_->methods) {
      const WeightedSample life =
          mapped(forecast(member, method).remaining_flights(usage), bounded);
      tail.scores[{Score::LIFE, !tail.is_inspected, method}] += Scorecard(life, failure - flight);
      tail.lives[method].push_back({static_cast<double>(flight), life.quantile(0.5)});
    }
  }

  void tally(const ReplayedTail& tail, BacktestResults& results) const {
    for (const auto& [key, scorecard] : tail.scores) {
      results.tallies[key].scorecard += scorecard;
    }
    const double failure = tail.scored.failure_flight.value_or(0);
    for (const auto& [method, lives] : tail.lives) {
      Tally& sums = results.tallies[{Score::LIFE, !tail.is_inspected, method}];
      sums.horizons.push_back(prognostic_horizon(lives, failure, options_->alpha));
      const auto judged = std::ranges::find(lives, mid_life_flight(failure, *options_),
                                            &LifeForecast::flights_flown);
      if (judged != lives.end()) {
        sums.alpha_lambda.push_back(is_alpha_accurate(*judged, failure, options_->alpha) ? 1 : 0);
      }
    }
  }

  std::size_t index_;
  const ControlPoint* point_;
  const BacktestOptions* options_;
  const Interrupt* interrupt_;
  std::vector<ReplayedTail> tails_;
  std::map<CouplingMethod, std::shared_ptr<const Coupler>> couplers_;
};

}  // namespace

void backtest_group(const FleetModel& fleet, std::size_t point,
                    const std::vector<ScoredTail>& scored_tails, const Timeline& timeline,
                    const BacktestOptions& options, WorkerPool& pool, const Interrupt& interrupt,
                    BacktestResults& results) {
  GroupBacktest(fleet, point, scored_tails, options, interrupt).run(timeline, pool, results);
}

}  // namespace fleettwin
