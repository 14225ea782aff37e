#include "server/twin/answers/usage_answer.h"

#include "server/twin/answers/exceedance_answer.h"
#include "server/twin/answers/flags.h"
#include "server/twin/answers/tail_answer.h"
#include "server/twin/answers/usage_choice.h"

namespace fleettwin {
namespace {

// The definition's, or else the mean of all the fleet's flights.
UsageSample whole_baseline(const FleetState& fleet) {
  if (const auto& defined = fleet.record.model->usage.baseline) {
    return *defined;
  }
  UsageSample all;
  for (std::size_t point = 0; point < fleet.record.model->control_points.size(); ++point) {
    all.loads.push_back(fleet.usage(point).totals);
  }
  if (const double hours = fleet.flight_hours(); hours > 0) {
    all.hours = hours;
    all.timed_flights = 1;
  }
  return all;
}

// Damage over the baseline's in as many hours, or in as many flights if either lacks hours.
std::optional<double> severity_of(double damage, const EarlierService& flown,
                                  const UsageSample& baseline, std::size_t point) {
  const double by_hours = flown.hours / baseline.flight_hours();
  const LoadTotals& usual = baseline.loads[point];
  const double severity = damage / (std::isnan(by_hours) ? flown.flights : by_hours) /
                          (usual.damage_index() / usual.flights);
  return std::isfinite(severity) ? std::optional(severity) : std::nullopt;
}

Flags describe_usage(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                     const ServiceHistory& history, const UsageSample& baseline,
                     v1::ControlPointUsage& answer) {
  const PartLife& life = *twin.points[index].life;
  const EarlierService flown{
      life.earlier.flights + (twin.age - life.fitted_at),
      life.earlier.hours + history.hours_at(twin.age) - history.hours_at(life.fitted_at)};
  answer.set_serial(life.serial);
  if (!std::isnan(flown.hours)) {
    answer.set_hours(std::round(flown.hours * 1000) / 1000);
  }
  UsageChoice usage(fleet, twin, index, {});
  usage.flags.merge(observation_flags(twin, index));
  if (!usage.future.known()) {
    return usage.flags;
  }
  const TailTwin::Damage here = twin.damage(index, life.fitted_at, twin.age, usage.past);
  const double damage = life.earlier_damage + here.whole;
  if (const auto severity = severity_of(damage, flown, baseline, index)) {
    answer.set_severity(*severity);
  }
  if (answer.has_hours() && (answer.has_severity() || flown.flights == 0)) {
    answer.set_equivalent_hours(answer.severity() * answer.hours());
  }
  answer.set_estimated_share(damage > 0 ? (life.earlier_estimated_damage + here.estimated) / damage
                                        : 0);
  const LoadTotals recorded = twin.loads.history.between(index, 0, twin.flights_flown);
  const FlightTimes times = twin.loads.history.times();
  if (const auto severity =
          severity_of(recorded.damage_index(),
                      {recorded.flights, recorded.flights * times.hours / times.timed_flights},
                      baseline, index)) {
    answer.set_recorded_severity(*severity);
  }
  return usage.flags;
}

}  // namespace

v1::TailUsage answer_tail_usage(const FleetState& fleet, const TailTwin& twin) {
  // A stated severity must come out as it was stated, so it is taken against this very baseline.
  TailTwin measured = twin;
  measured.baseline_usage = std::make_shared<UsageSample>(whole_baseline(fleet));
  const ServiceClock clock(fleet, twin);
  return answer_tail<v1::TailUsage>(fleet, twin, clock,
                                    [&](std::size_t index, v1::ControlPointUsage& answer) {
                                      return describe_usage(fleet, measured, index, clock.history(),
                                                            *measured.baseline_usage, answer);
                                    });
}

v1::FleetUsage answer_usage(const FleetState& fleet, const v1::GetUsageRequest& request,
                            const TwinContext& context, const Interrupt& interrupt) {
  const std::vector<const TailTwin*> tails = fleet.in_service(request.tails());
  v1::FleetUsage answer;
  answer.set_sequence(fleet.record.sequence);
  answer.set_has_defined_baseline(fleet.record.model->usage.baseline.has_value());
  std::optional<ExceedanceCounter> counter;
  if (request.with_exceedances()) {
    *answer.mutable_exceedances() = counter.emplace(fleet, *context.journal, interrupt).of_fleet();
  }
  std::vector<v1::TailUsage> usages(tails.size());
  context.pool->for_each(tails.size(), [&](std::size_t i) {
    interrupt();
    usages[i] = answer_tail_usage(fleet, *tails[i]);
    if (counter) {
      *usages[i].mutable_exceedances() = counter->of_tail(*tails[i]);
    }
  });
  answer.mutable_tails()->Assign(usages.begin(), usages.end());
  return answer;
}

}  // namespace fleettwin
