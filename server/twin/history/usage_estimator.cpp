#include "server/twin/history/usage_estimator.h"

#include <algorithm>
#include <map>

namespace fleettwin {
namespace {

// Flying of which no mission is stated. Its hours are NaN if it is to be judged by its flights.
struct Unnamed {
  double flights = 0;
  double hours = NAN;
  // Only those that a logbook states, with the hours of their entries.
  Flying landed;

  // How many of a sample's flights are as much flying.
  double as_flights_of(const UsageSample& sample) const {
    const double count = hours / sample.flight_hours();
    return std::isnan(count) ? flights : count;
  }

  double damage_like(const UsageSample& sample, std::size_t point) const {
    const LoadTotals& loads = sample.loads[point];
    return as_flights_of(sample) * loads.damage_index() / loads.flights;
  }

  LoadTotals loads_like(const UsageSample& sample, std::size_t point, double factor) const {
    return sample.loads[point].resampled(flights, factor * as_flights_of(sample) / flights);
  }
};

// A factor on an estimate, and the variance of its logarithm.
struct Allowance {
  // Another estimate is `ratio` times this one, and either may be right. The doubt grows to cover
  // both. The estimate moves halfway toward a harder one, but never toward a milder.
  void allow_for(double ratio) {
    if (ratio > 0 && std::isfinite(ratio)) {
      variance += std::pow(std::log(ratio) / 2, 2);
      factor *= std::sqrt(std::max(ratio, 1.0));
    }
  }

  // For the error of a mean of few flights.
  void allow_for_sampling(const LoadTotals& sample) {
    constexpr double kFewFlights = 10;
    constexpr double kUsualVariation = 0.5;
    if (sample.severity > 0) {
      const double spread =
          sample.flights * sample.squared_severity / (sample.severity * sample.severity) - 1;
      const double least = sample.flights < kFewFlights ? kUsualVariation * kUsualVariation : 0;
      variance += std::log1p(std::max(spread, least) / sample.flights);
    }
  }

  double variance = 0;
  double factor = 1;
};

// For a model whose damage goes by flights alone, any one flight.
std::optional<UsageSample> any_flight(const UsageEstimator& estimator) {
  const DamageModel& model = estimator.model.control_points[estimator.point].model();
  if (model.description().loads.needs_loads) {
    return std::nullopt;
  }
  UsageSample by_flights{std::vector<LoadTotals>(estimator.point + 1)};
  by_flights.loads.back() = model.summarise({});
  return by_flights;
}

// The damage that stated landings add to an estimate by the hours, with the ground-air-ground
// cycles of the definition's baseline. A recorder's landings are not known, so there they are only
// a floor.
double damage_of_more_landings(const UsageEstimator& estimator, const Flying& landed,
                               const UsageSample& like) {
  const auto& [model, point, own, baseline] = estimator;
  if (!model.usage.baseline || landed.hours == 0) {
    return 0;
  }
  const MissionMix mix(model.definition.usage().baseline(), model, Field("baseline"));
  double damage = 0;
  double landings = 0;
  for (const auto& [mission, share] : mix.shares) {
    const double count = mission->in_hours(share * landed.hours).landings;
    const std::optional<LoadTotals>& landing = mission->points[point].landing;
    damage += landing ? count * landing->damage_index() : 0;
    landings += count;
  }
  const double allowed =
      own.has(point) ? Unnamed{landed.flights, landed.hours}.damage_like(like, point) : damage;
  return std::max(damage * landed.landings / landings - allowed, 0.0);
}

// The present operator's flying is like the tail's own. An earlier one's may be like the baseline.
bool add_unstated(const UsageEstimator& estimator, const Unnamed& flown,
                  SeverityDoubt::Source source, Allowance allowance, EstimatedLoads& loads) {
  const auto& [model, point, own, baseline] = estimator;
  if (const auto by_flights = any_flight(estimator)) {
    loads.add(flown.loads_like(*by_flights, point, 1), source, std::sqrt(allowance.variance));
    return true;
  }
  const UsageSample& like = own.has(point) ? own : baseline;
  if (!like.has(point)) {
    return false;
  }
  const double damage = flown.damage_like(like, point);
  if (own.has(point)) {
    allowance.allow_for_sampling(own.loads[point]);
  }
  if (own.has(point) && baseline.has(point) && source == SeverityDoubt::kPriorService) {
    // Flights that do next to no damage, such as a ferry's, say nothing more by doing even less.
    constexpr double kMildest = 1.0 / 16;
    const double usual = flown.damage_like(baseline, point);
    if (damage < kMildest * usual) {
      allowance.allow_for(1 / kMildest);
      loads.add(flown.loads_like(baseline, point, kMildest * allowance.factor), source,
                std::sqrt(allowance.variance));
      return true;
    }
    allowance.allow_for(usual / damage);
  }
  if (damage > 0) {
    allowance.factor *= 1 + damage_of_more_landings(estimator, flown.landed, like) / damage;
  }
  loads.add(flown.loads_like(like, point, allowance.factor), source, std::sqrt(allowance.variance));
  return true;
}

// The stretch's share of its entry's.
double stated_landings(const Stretch& logged) {
  return logged.entry->landings() * logged.hours / logged.entry->hours();
}

}  // namespace

Flying flying_of(const Stretch& logged, const Mission& mission, double share) {
  const double landings = logged.entry->has_landings() ? stated_landings(logged)
                                                       : mission.in_hours(logged.hours).landings;
  return {share * logged.flights, share * logged.hours,
          share * std::max<double>(landings, logged.flights)};
}

bool UsageEstimator::add_prior(const Stretch& stretch, double share, bool knows_flight_hours,
                               EstimatedLoads& loads) const {
  constexpr auto kSource = SeverityDoubt::kPriorService;
  const v1::ServicePeriod& period = *stretch.period;
  const bool is_stated = period.has_severity() || !period.mission_mix().empty();
  const double usual_sd =
      is_stated ? model.usage.stated_severity_sd : model.usage.unknown_severity_sd;
  const double log_sd = period.has_severity_sd() ? period.severity_sd() : usual_sd;
  const double severity = period.has_severity() ? period.severity() : 1;
  const Unnamed flown{share * stretch.flights, period.has_hours() ? share * stretch.hours : NAN};

  if (!period.mission_mix().empty()) {
    const MissionMix mix(period.mission_mix(), model, Field("mission_mix"));
    const double more_flights = stretch.flights * mix.flight_hours() / stretch.hours;
    for (const auto& [mission, part] : mix.shares) {
      Flying flying = mission->in_hours(part * share * stretch.hours);
      flying.flights *= more_flights;
      flying.landings = std::max(flying.landings, flying.flights);
      loads.add(mission->loads_of(flying, point).resampled(flying.flights, severity), kSource,
                log_sd);
    }
    return true;
  }
  const std::optional<UsageSample> by_flights = any_flight(*this);
  const UsageSample& like =
      by_flights ? *by_flights : (own.has(point) && !is_stated ? own : baseline);
  if (!like.has(point) ||
      (!period.has_flights() && !knows_flight_hours && std::isnan(like.flight_hours()))) {
    return false;
  }
  if (is_stated) {
    loads.add(flown.loads_like(like, point, severity), kSource, log_sd);
    return true;
  }
  // Damage may go by flights as much as by hours.
  Allowance allowance{log_sd * log_sd};
  allowance.allow_for(period.has_flights() ? flown.flights / flown.as_flights_of(like) : 1);
  return add_unstated(*this, flown, kSource, allowance, loads);
}

std::optional<EstimatedLoads> UsageEstimator::between(const ServiceHistory& history,
                                                      std::uint32_t after, std::uint32_t until,
                                                      bool only_logbook) const {
  EstimatedLoads loads;
  std::map<std::string_view, std::pair<const Mission*, Flying>> by_mission;
  Unnamed unnamed{0, 0};
  for (const Stretch& stretch : history.stretches(after, until)) {
    if (stretch.source == Stretch::Source::kNumbered ||
        (only_logbook && stretch.source != Stretch::Source::kLogbook)) {
      continue;
    }
    const double share = (std::min(stretch.age, until) - std::max(stretch.age_before(), after)) /
                         (1.0 * stretch.flights);
    if (stretch.period != nullptr) {
      if (!add_prior(stretch, share, history.flight_hours() > 0, loads)) {
        return std::nullopt;
      }
    } else if (stretch.entry != nullptr && !stretch.entry->mission().empty()) {
      auto& [mission, all] = by_mission[stretch.entry->mission()];
      if (mission == nullptr) {
        mission = &model.find_mission(stretch.entry->mission(), Field("mission"));
      }
      all += flying_of(stretch, *mission, share);
    } else {
      unnamed.flights += share * stretch.flights;
      unnamed.hours += share * stretch.hours;
      if (stretch.entry != nullptr && stretch.entry->landings() + stretch.entry->flights() > 0) {
        unnamed.landed += {share * stretch.flights, share * stretch.hours,
                           share * std::max<double>(stated_landings(stretch), stretch.flights)};
      }
    }
  }
  for (const auto& [name, flown] : by_mission) {
    loads.add(flown.first->loads_of(flown.second, point), SeverityDoubt::kLogbook,
              model.usage.stated_severity_sd);
  }
  if (unnamed.flights > 0 && !add_unstated(*this, unnamed, SeverityDoubt::kLogbook,
                                           {std::pow(model.usage.unknown_severity_sd, 2)}, loads)) {
    return std::nullopt;
  }
  return loads;
}

}  // namespace fleettwin
