#include "server/twin/backtest/group_backtest.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "models/inference/particle_filter.h"
#include "models/prognosis/member_forecast.h"

namespace fleettwin {
namespace {

using Score = v1::BacktestScore;

constexpr int kLifeProbes = 10;
// A forecast life beyond this many true ones counts as that many, which keeps the scores finite.
constexpr double kLongestLife = 10;

// What happens to one tail at one time: inspections, and then forecasts of its life.
struct Visit {
  std::vector<Observation> observations;
  std::vector<std::uint32_t> probes;
};

// By time, and then by subject.
using Schedule = std::map<double, std::map<std::size_t, Visit>>;

// A subject as far as the rehearsal has come.
struct Actor {
  Subject subject;
  Member member;
  std::shared_ptr<const OwnEvidence> prior;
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

double mid_life_flight(double failure_flight, const RehearsalOptions& options) {
  return std::floor(options.life_share * failure_flight);
}

std::set<std::uint32_t> probes_of(const Subject& subject, const RehearsalOptions& options) {
  std::set<std::uint32_t> probes;
  for (int tenth = 0; subject.failure_flight && tenth < kLifeProbes; ++tenth) {
    const double flight = tenth == 0 ? mid_life_flight(*subject.failure_flight, options)
                                     : std::floor(*subject.failure_flight * tenth / kLifeProbes);
    if (flight <= subject.twin->flights_flown) {
      probes.insert(static_cast<std::uint32_t>(flight));
    }
  }
  return probes;
}

class Rehearsal {
 public:
  Rehearsal(const FleetModel& fleet, std::size_t index, const std::vector<Subject>& subjects,
            const RehearsalOptions& options, const Interrupt& interrupt)
      : index_(index),
        point_(&fleet.control_points[index]),
        options_(&options),
        interrupt_(&interrupt) {
    for (const Subject& subject : subjects) {
      Member member = member_of(subject.twin, index);
      member.own = std::make_shared<OwnEvidence>(
          OwnEvidence::of(draw_prior(*point_->model, point_->particles, member.key)));
      actors_.push_back({subject, member, member.own});
    }
    for (const CouplingMethod method : options.methods) {
      CouplingOptions coupling = point_->coupling;
      coupling.method = method;
      couplers_[method] = make_coupler(point_->model, coupling, {});
    }
  }

  void run(const Timeline& timeline, WorkerPool& pool, Rehearsed& results) {
    for (const auto& [time, visits] : schedule(timeline, results)) {
      const std::vector<std::pair<std::size_t, Visit>> list(visits.begin(), visits.end());
      pool.for_each(list.size(), [&](std::size_t i) {
        for (const Observation& observation : list[i].second.observations) {
          inspect(actors_[list[i].first], observation);
        }
      });
      share();
      pool.for_each(list.size(), [&](std::size_t i) {
        for (const std::uint32_t flight : list[i].second.probes) {
          probe(actors_[list[i].first], flight);
        }
      });
    }
    for (const Actor& actor : actors_) {
      tally(actor, results);
    }
  }

 private:
  // Within one tail, time never runs backward.
  Schedule schedule(const Timeline& timeline, Rehearsed& results) {
    Schedule all;
    for (std::size_t i = 0; i < actors_.size(); ++i) {
      const TailTwin& twin = *actors_[i].subject.twin;
      std::multimap<std::uint32_t, std::optional<Observation>> stops;
      for (const Observation& observation : twin.observations(index_)) {
        stops.emplace(observation.after_flight, observation);
        actors_[i].is_inspected = actors_[i].is_inspected || observation.is_evidence();
        results.skipped_inspections +=
            observation.is_inspection() && !observation.loads_known ? 1 : 0;
      }
      for (const std::uint32_t flight : probes_of(actors_[i].subject, *options_)) {
        stops.emplace(flight, std::nullopt);
      }
      double time = std::numeric_limits<double>::lowest();
      for (const auto& [flight, observation] : stops) {
        if (!observation) {
          time = std::max(time, timeline.of_flight(twin, flight));
          all[time][i].probes.push_back(flight);
          continue;
        }
        time = std::max(time, timeline.of_observation(twin, *point_, flight));
        if (!all[time][i].probes.empty()) {
          time = std::nextafter(time, HUGE_VAL);  // An earlier probe must not see it.
        }
        all[time][i].observations.push_back(*observation);
      }
    }
    return all;
  }

  Forecast forecast(const Member& member, CouplingMethod method) const {
    (*interrupt_)();
    const auto& coupler = couplers_.at(method);
    return forecast_member(*point_->model, member,
                           coupler ? coupler->couple(member, *interrupt_).get() : nullptr);
  }

  void inspect(Actor& actor, const Observation& observation) const {
    Member& member = actor.member;
    member.flights_flown = observation.after_flight;
    Member blind = member;
    blind.own = actor.prior;
    const Columns errors = RandomStream(member.key, observation.after_flight, Purpose::kBacktest)
                               .normal_columns(point_->particles, 1);
    const auto score = [&](const Member& basis, bool is_blind, CouplingMethod method) {
      const WeightedSample sizes = forecast(basis, method).crack_size();
      const auto read = [&](std::size_t i, double size) {
        return size + observation.sd * errors[0][i];
      };
      if (observation.is_sized()) {
        actor.scores[{Score::CRACK_SIZE, is_blind, method}] +=
            Scorecard(mapped(sizes, read), observation.size);
      }
      if (observation.method) {
        actor.scores[{Score::DETECTION, is_blind, method}] += score_detection(sizes, observation);
      }
    };
    for (const CouplingMethod method : options_->methods) {
      if (observation.loads_known && observation.is_inspection()) {
        score(member, false, method);
        if (!actor.is_renewed) {
          score(blind, true, method);
        }
      }
    }
    actor.is_renewed = actor.is_renewed || observation.renewal != Renewal::kNone;
    member.own = std::make_shared<OwnEvidence>(
        member.own->after(*point_->model, observation, member.key, *interrupt_));
  }

  void share() {
    std::vector<Member> members(actors_.size());
    std::ranges::transform(actors_, members.begin(), &Actor::member);
    const std::vector<Member> senders = select_senders(members);
    for (auto& [method, coupler] : couplers_) {
      if (coupler && !coupler->has_evidence_of(senders)) {
        coupler = coupler->succeed(senders);
      }
    }
  }

  void probe(Actor& actor, std::uint32_t flight) const {
    const Usage usage = actor.subject.twin->usage_until(index_, flight);
    // A life that ended after a later repair says nothing of the crack before it.
    const auto is_later = [&](const PointFact& fact) {
      return fact.rules->renews() && fact.identity.control_point == point_->name &&
             fact.identity.flight > flight;
    };
    if (!usage.known() || std::ranges::any_of(*actor.subject.twin->point_facts, is_later)) {
      return;
    }
    Member member = actor.member;
    member.flights_flown = flight;
    const double failure = actor.subject.failure_flight.value_or(0);
    const auto bounded = [&](std::size_t, double life) {
      return std::min(life, kLongestLife * failure);
    };
    for (const CouplingMethod method : options_->methods) {
      const WeightedSample life =
          mapped(forecast(member, method).remaining_flights(usage), bounded);
      actor.scores[{Score::LIFE, !actor.is_inspected, method}] += Scorecard(life, failure - flight);
      actor.lives[method].push_back({static_cast<double>(flight), life.quantile(0.5)});
    }
  }

  void tally(const Actor& actor, Rehearsed& results) const {
    for (const auto& [key, scorecard] : actor.scores) {
      results.tallies[key].scorecard += scorecard;
    }
    const double failure = actor.subject.failure_flight.value_or(0);
    for (const auto& [method, lives] : actor.lives) {
      Tally& sums = results.tallies[{Score::LIFE, !actor.is_inspected, method}];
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
  const RehearsalOptions* options_;
  const Interrupt* interrupt_;
  std::vector<Actor> actors_;
  std::map<CouplingMethod, std::shared_ptr<const Coupler>> couplers_;
};

}  // namespace

void rehearse(const FleetModel& fleet, std::size_t point, const std::vector<Subject>& subjects,
              const Timeline& timeline, const RehearsalOptions& options, WorkerPool& pool,
              const Interrupt& interrupt, Rehearsed& results) {
  Rehearsal(fleet, point, subjects, options, interrupt).run(timeline, pool, results);
}

}  // namespace fleettwin
