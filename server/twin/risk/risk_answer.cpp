#include "server/twin/risk/risk_answer.h"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "proto/suggestion.h"
#include "server/twin/answers/tail_answer.h"
#include "server/twin/risk/deadline.h"
#include "server/twin/risk/outcomes.h"

namespace fleettwin {
namespace {

Probability read(const v1::Probability& probability) {
  return {probability.value(), probability.sampling_error(), probability.upper_bound()};
}

// Returns false if the limit flight rests on a bound.
bool fill_profile(std::span<const RiskCurve> curves, const TailTwin& twin,
                  const ServiceClock& clock, const RiskQuestion& question,
                  v1::RiskProfile& profile) {
  const auto any = [curves](auto event, auto when) {
    return describe(
        any_fails(curves, [&](const RiskCurve& curve) { return (curve.*event)(when); }));
  };
  *profile.mutable_next_flight() = any(&RiskCurve::single_flight, 1);
  *profile.mutable_within_horizon() = any(&RiskCurve::within, question.horizon_of(twin));
  const std::vector<std::uint32_t>& inspections = curves.front().inspections();
  for (const std::uint32_t flight : question.reported_flights(twin)) {
    v1::RiskAt& at = *profile.add_flights();
    at.set_flight(twin.flights_flown + flight);
    *at.mutable_at() = clock.ahead(flight);
    if (flight > 0) {
      *at.mutable_sfpof() = any(&RiskCurve::single_flight, flight);
      *at.mutable_interval_pof() = any(&RiskCurve::since_inspection, flight);
      *at.mutable_cumulative_pof() = any(&RiskCurve::within, flight);
    }
    if (const auto found = std::ranges::find(inspections, flight); found != inspections.end()) {
      *at.mutable_pcd() = any(&RiskCurve::detection, found - inspections.begin());
    }
  }
  const auto crossing =
      first_flight_above(curves, question.sampling.limit.value_or(1), question.reach_of(twin));
  if (!crossing) {
    return true;
  }
  profile.set_limit_flight(twin.flights_flown + *crossing);
  *profile.mutable_last_safe() = clock.ahead(*crossing - 1);
  const Probability there = any_fails(
      curves, [&](const RiskCurve& curve) { return curve.for_limit().single_flight(*crossing); });
  return !there.is_bound || there.value == 1;
}

void add_outcomes(const TailTwin& twin, const RiskQuestion& question, std::uint32_t inspection,
                  const Interrupt& interrupt, v1::Risk& risk) {
  const TailOutcomes outcomes(twin, question, interrupt);
  *risk.mutable_if_nothing_found() = outcomes.if_nothing_found({inspection});
  const auto& flights = risk.profile().flights();
  const v1::Probability& found = std::ranges::find_if(flights, &v1::RiskAt::has_pcd)->pcd();
  constexpr double kLeastChanceOfFind = 1e-20;
  if (found.value() > kLeastChanceOfFind) {
    *risk.mutable_if_found() = outcomes.if_found(inspection, risk.governing_control_point());
    *risk.mutable_if_found()->mutable_probability() = found;
  }
  *risk.mutable_if_nothing_found()->mutable_probability() = describe(read(found).complement());
  if (!clears(risk.if_nothing_found())) {
    const std::vector<v1::Remedy> remedies = outcomes.remedies(inspection);
    risk.mutable_remedies()->Assign(remedies.begin(), remedies.end());
  }
}

auto urgency_of(const v1::Risk& risk) {
  const v1::RiskProfile& profile = risk.profile();
  return std::tuple(
      risk.has_profile(),
      profile.has_limit_flight() ? profile.limit_flight() - risk.flights_flown() : UINT32_MAX,
      -profile.within_horizon().value());
}

}  // namespace

v1::Probability describe(const Probability& probability) {
  v1::Probability described;
  described.set_value(probability.value);
  described.set_sampling_error(probability.error);
  described.set_upper_bound(probability.is_bound);
  return described;
}

v1::Risk assess_tail(const FleetState& fleet, const TailTwin& twin, const RiskQuestion& question,
                     const std::vector<std::uint32_t>& inspections, const Interrupt& interrupt) {
  const std::uint32_t horizon = question.horizon_of(twin);
  RiskOptions options = question.sampling;
  options.flights = question.reported_flights(twin);
  options.flights.insert(options.flights.end(), {1, horizon});
  std::ranges::sort(options.flights);
  options.flights.erase(std::ranges::unique(options.flights).begin(), options.flights.end());

  const ServiceClock clock = question.clock_of(twin);
  std::vector<RiskCurve> curves;
  const auto answer_point = [&](std::size_t index, v1::ControlPointRisk& answer) {
    if (const ControlPoint& point = twin.fleet->control_points[index];
        !inspections.empty() && point.model().capabilities().renewal == nullptr) {
      throw Error(Code::kFailedPrecondition,
                  fmt::format("future inspections assume that what they find is repaired, and the "
                              "model of {} has no repairs",
                              quote(point.name)));
    }
    const ControlPointEstimate estimate(fleet, twin, index, question.spectrum.at(index), interrupt);
    Flags flags = estimate.flags();
    if (estimate.future_usage().known()) {
      const FutureService future =
          inspections.empty() ? FutureService{estimate.future_usage()}
                              : future_service(twin, index, estimate.future_usage(), inspections,
                                               question.named_method_at(index));
      curves.push_back(estimate.assess_risk(future, options, interrupt));
      if (!fill_profile(std::span(curves).last(1), twin, clock, question,
                        *answer.mutable_profile())) {
        flags.insert(v1::UNRESOLVED);
      }
    }
    return flags;
  };
  auto risk = answer_tail<v1::Risk>(fleet, twin, clock, answer_point, question.only_point);
  risk.set_horizon_flights(horizon);
  risk.set_limit(options.limit.value_or(0));
  if (std::ssize(curves) < risk.control_points_size()) {
    return risk;
  }
  if (curves.size() == 1) {
    *risk.mutable_profile() = risk.control_points(0).profile();
  } else if (!fill_profile(curves, twin, clock, question, *risk.mutable_profile())) {
    add_flag(v1::UNRESOLVED, risk);
  }
  const std::uint32_t deciding = risk.profile().has_limit_flight()
                                     ? risk.profile().limit_flight() - twin.flights_flown
                                     : horizon;
  const auto governing = std::ranges::max_element(curves, {}, [deciding](const RiskCurve& curve) {
    return curve.single_flight(deciding).value;
  });
  risk.set_governing_control_point(
      risk.control_points(static_cast<int>(governing - curves.begin())).control_point());
  if (!inspections.empty()) {
    *risk.mutable_expectation() = expectation_of(
        curves, static_cast<std::uint32_t>(inspections.size()), 0, horizon, question.planning);
    if (question.schedule.with_outcomes()) {
      add_outcomes(twin, question, inspections.front(), interrupt, risk);
    }
  } else if (const auto deadline = first_deadline(twin, risk, question, clock, interrupt)) {
    *risk.mutable_due() = clock.ahead(deadline->flights);
    risk.set_due_reason(deadline->reason);
    risk.set_due_control_point(question.model->control_points[deadline->point].name);
  }
  return risk;
}

v1::Risk answer_risk(const FleetState& fleet, const TailTwin& twin,
                     const v1::GetRiskRequest& request, const TwinContext& context,
                     const Interrupt& interrupt) {
  const auto check_ahead = [&](const auto& flights, std::uint32_t least, const Field& field) {
    for (int i = 0; i < flights.size(); ++i) {
      if (flights[i] < least) {
        field[i].refuse(fmt::format("{} is behind tail {}, which has flown {} flights", flights[i],
                                    quote(twin.tail), twin.flights_flown));
      }
    }
  };
  check_ahead(request.schedule().inspect_after(), twin.flights_flown,
              Field("schedule.inspect_after"));
  check_ahead(request.schedule().flights(), twin.flights_flown + 1, Field("schedule.flights"));
  const RiskQuestion question(request.options(), request.schedule(), fleet, std::array{&twin},
                              context, interrupt);
  const ServiceClock clock = question.clock_of(twin);
  for (int i = 0; i < request.schedule().inspect_at_hours_size(); ++i) {
    if (const double hours = request.schedule().inspect_at_hours(i);
        clock.flights_until_hours(hours) < 0) {
      Field("schedule.inspect_at_hours")[i].refuse(
          fmt::format("{} is behind tail {}, which has {:.1f} hours", hours, quote(twin.tail),
                      clock.now().hours()));
    }
  }
  for (int i = 0; i < request.schedule().inspect_on_size(); ++i) {
    if (const std::int64_t day = request.schedule().inspect_on(i).seconds();
        clock.flights_until_time(day) < 0) {
      Field("schedule.inspect_on")[i].refuse(
          fmt::format("{} is behind tail {}, which last flew on {}", date_text(day),
                      quote(twin.tail), date_text(clock.now().date().seconds())));
    }
  }
  return assess_tail(fleet, twin, question, question.inspections(twin), interrupt);
}

v1::FleetRisk answer_fleet_risk(const FleetState& fleet, std::span<const TailTwin* const> tails,
                                const RiskQuestion& question, const TwinContext& context,
                                const Interrupt& interrupt) {
  std::vector<v1::Risk> risks(tails.size());
  context.pool->for_each(tails.size(), [&](std::size_t i) {
    risks[i] = assess_tail(fleet, *tails[i], question, question.inspections(*tails[i]), interrupt);
  });
  std::ranges::stable_sort(risks, {}, urgency_of);

  v1::FleetRisk answer;
  answer.set_sequence(fleet.record.sequence);
  std::vector<Probability> next;
  std::vector<Probability> within;
  for (v1::Risk& risk : risks) {
    if (risk.has_profile()) {
      next.push_back(read(risk.profile().next_flight()));
      within.push_back(read(risk.profile().within_horizon()));
    }
    *answer.add_tails() = std::move(risk);
  }
  if (!risks.empty() && next.size() == risks.size()) {
    *answer.mutable_next_flight() = describe(Probability::any_of(next));
    *answer.mutable_within_horizon() = describe(Probability::any_of(within));
  }
  return answer;
}

}  // namespace fleettwin
