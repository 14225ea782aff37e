#include "server/twin/risk/risk_question.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "proto/suggestion.h"
#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/definition/planning_definition.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {
namespace {

using FlightNumbers = google::protobuf::RepeatedField<std::uint32_t>;

constexpr int kMostFlights = 200;
constexpr std::size_t kMostInspections = 24;
constexpr double kDefaultLimit = 1e-7;
constexpr std::uint32_t kShortestDefault = 10;
constexpr std::uint32_t kLongestDefault = 100'000;

RiskOptions read_sampling(const v1::RiskOptions& options) {
  RiskOptions sampling{.limit = kDefaultLimit};
  if (options.has_limit()) {
    sampling.limit = Field("options.limit").within(options.limit(), 1e-12, 0.1);
  }
  if (options.has_relative_error()) {
    sampling.relative_error =
        Field("options.relative_error").within(options.relative_error(), 0.005, 1);
  }
  if (!v1::RiskOptions::Estimator_IsValid(options.estimator())) {
    Field("options.estimator").refuse("is not an estimator that this server knows");
  }
  if (options.estimator() == v1::RiskOptions::SUBSET) {
    sampling.estimator = Estimator::kSubset;
  } else if (options.estimator() == v1::RiskOptions::MONTE_CARLO) {
    sampling.estimator = Estimator::kMonteCarlo;
  }
  return sampling;
}

void check_flights(const FlightNumbers& flights, const Field& field) {
  if (flights.size() > kMostFlights) {
    field.refuse(fmt::format("may have {} flights, not {}", kMostFlights, flights.size()));
  }
  for (int i = 0; i < flights.size(); ++i) {
    field[i].within(flights[i], 0, kLastFlightNumber);
  }
}

void check_times(const v1::RiskSchedule& schedule) {
  if (schedule.inspect_at_hours_size() + schedule.inspect_on_size() > kMostFlights) {
    Field("schedule").refuse(fmt::format("may have {} hours and dates", kMostFlights));
  }
  for (int i = 0; i < schedule.inspect_at_hours_size(); ++i) {
    Field("schedule.inspect_at_hours")[i].within(schedule.inspect_at_hours(i), 0,
                                                 kMostAirframeHours);
  }
  for (int i = 0; i < schedule.inspect_on_size(); ++i) {
    checked_date(schedule.inspect_on(i), Field("schedule.inspect_on")[i]);
  }
}

std::set<std::uint32_t> ahead(const FlightNumbers& flights, const TailTwin& twin) {
  std::set<std::uint32_t> later;
  for (const std::uint32_t flight : flights) {
    if (flight >= twin.flights_flown) {
      later.insert(flight - twin.flights_flown);
    }
  }
  return later;
}

// The 5% life of the median tail, rounded up to two digits.
std::uint32_t typical_horizon(const RiskQuestion& question, const FleetState& fleet,
                              std::span<const TailTwin* const> tails, const TwinContext& context,
                              const Interrupt& interrupt) {
  std::vector<double> lives(tails.size(), HUGE_VAL);
  context.pool->for_each(tails.size(), [&](std::size_t i) {
    for (const std::size_t point : question.points()) {
      interrupt();
      try {
        const ControlPointEstimate estimate(fleet, *tails[i], point, question.spectrum.at(point),
                                            interrupt);
        if (const Usage& usage = estimate.future_usage(); usage.known()) {
          lives[i] =
              std::min(lives[i], estimate.forecast().remaining_flights(usage).quantile(0.05));
        }
      } catch (const std::domain_error&) {
        continue;  // That point's own answer reports it.
      }
    }
  });
  std::ranges::sort(lives);
  const double life = std::clamp<double>(lives.empty() ? 0 : lives[(lives.size() - 1) / 2],
                                         kShortestDefault, kLongestDefault);
  const double unit = std::pow(10, std::floor(std::log10(life)) - 1);
  return static_cast<std::uint32_t>(std::ceil(life / unit) * unit);
}

}  // namespace

RiskQuestion::RiskQuestion(const v1::RiskOptions& options, const v1::RiskSchedule& given_schedule,
                           const FleetState& fleet, std::span<const TailTwin* const> tails,
                           const TwinContext& context, const Interrupt& interrupt)
    : state(&fleet),
      model(fleet.record.model.get()),
      planning(override_planning(model->definition.planning(), options.planning())),
      spectrum(Spectrum::of(options, *model)),
      schedule(given_schedule),
      method(options.inspection_method()),
      horizon(options.horizon_flights()),
      sampling(read_sampling(options)) {
  Field("options.horizon_flights").within(horizon, 0, kLastFlightNumber);
  if (!options.control_point().empty()) {
    only_point = model->find_control_point(options.control_point(), Field("options.control_point"));
  }
  check_planning(options.planning(), Field("options.planning"));
  check_times(schedule);
  check_flights(schedule.inspect_after(), Field("schedule.inspect_after"));
  check_flights(schedule.flights(), Field("schedule.flights"));
  Field("schedule.steps").within(schedule.steps(), 0, kMostFlights);
  Field("schedule.inspect_every").within(schedule.inspect_every(), 0, kLastFlightNumber);
  const bool inspects = !schedule.inspect_after().empty() || !schedule.inspect_at_hours().empty() ||
                        !schedule.inspect_on().empty() || schedule.inspect_every() > 0;
  for (const std::size_t point : points()) {
    if (inspects || !method.empty()) {
      method_at(point);
    }
  }
  const bool names_its_end =
      schedule.inspect_every() == 0 && (inspects || !schedule.flights().empty());
  if (horizon == 0 && !names_its_end) {
    horizon = typical_horizon(*this, fleet, tails, context, interrupt);
  }
  for (const TailTwin* twin : tails) {
    if (const std::size_t count = inspections(*twin).size(); count > kMostInspections) {
      Field("schedule")
          .refuse(fmt::format("gives tail {} more than {} inspections; shorten the horizon",
                              quote(twin->tail), kMostInspections));
    }
  }
}

const Methods::value_type& RiskQuestion::named_method_at(std::size_t point) const {
  return model->find_method(method, model->control_points[point],
                            Field("options.inspection_method"));
}

bool RiskQuestion::has_method_at(std::size_t point) const {
  return !method.empty() || !model->control_points[point].inspection_method.empty();
}

std::vector<std::size_t> RiskQuestion::points() const {
  return indices(only_point ? 1 : model->control_points.size(), only_point.value_or(0));
}

std::set<std::uint32_t> RiskQuestion::named_inspections(const TailTwin& twin) const {
  std::set<std::uint32_t> named = ahead(schedule.inspect_after(), twin);
  if (schedule.inspect_at_hours().empty() && schedule.inspect_on().empty()) {
    return named;
  }
  const ServiceClock clock = clock_of(twin);
  const auto add = [&](std::optional<double> flights, const char* field, const char* lacking) {
    if (!flights) {
      Field(field).refuse(
          fmt::format("the flights of tail {} have too few {} to go by", quote(twin.tail), lacking),
          Code::kFailedPrecondition);
    }
    if (*flights >= 0) {
      named.insert(static_cast<std::uint32_t>(std::min<double>(*flights, kLastFlightNumber)));
    }
  };
  for (const double hours : schedule.inspect_at_hours()) {
    add(clock.flights_until_hours(hours), "schedule.inspect_at_hours", "hours");
  }
  for (const auto& date : schedule.inspect_on()) {
    add(clock.flights_until_time(date.seconds()), "schedule.inspect_on", "dates");
  }
  return named;
}

std::vector<std::uint32_t> RiskQuestion::inspections(const TailTwin& twin) const {
  const std::set<std::uint32_t> named = named_inspections(twin);
  std::vector<std::uint32_t> all(named.begin(), named.end());
  const std::uint32_t every = schedule.inspect_every();
  for (std::uint32_t next = (all.empty() ? 0 : all.back()) + every;
       every > 0 && next <= horizon && all.size() <= kMostInspections; next += every) {
    all.push_back(next);
  }
  return all;
}

std::vector<std::uint32_t> RiskQuestion::reported_flights(const TailTwin& twin) const {
  std::set<std::uint32_t> all = ahead(schedule.flights(), twin);
  for (std::uint64_t step = 1; step <= schedule.steps(); ++step) {
    all.insert(static_cast<std::uint32_t>(step * horizon_of(twin) / schedule.steps()));
  }
  all.erase(0);
  const std::vector<std::uint32_t> inspected = inspections(twin);
  all.insert(inspected.begin(), inspected.end());
  return {all.begin(), all.end()};
}

std::uint32_t RiskQuestion::horizon_of(const TailTwin& twin) const {
  std::set<std::uint32_t> named = ahead(schedule.flights(), twin);
  named.merge(named_inspections(twin));
  named.insert(1);
  return horizon > 0 ? horizon : *named.rbegin();
}

std::uint32_t RiskQuestion::reach_of(const TailTwin& twin) const {
  return schedule.inspect_every() > 0 ? horizon : std::max(horizon_of(twin), kFarthestLimit);
}

}  // namespace fleettwin
