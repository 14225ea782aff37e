#include "server/twin/planning/plan.h"

#include <algorithm>
#include <cmath>

#include "models/inference/repeats.h"
#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/planning/learning_picks.h"
#include "server/twin/planning/schedule.h"
#include "server/twin/risk/outcomes.h"
#include "server/twin/risk/risk_answer.h"

namespace fleettwin {
namespace {

using Plan = v1::InspectionPlan;
using Request = v1::PlanInspectionsRequest;

Request::Goal goal_of(const Request& request, const RiskQuestion& question) {
  if (!Request::Goal_IsValid(request.goal())) {
    Field("goal").refuse("is not a goal that this server knows");
  }
  const std::vector<std::size_t> points = question.points();
  if (request.goal() == Request::GOAL_UNSPECIFIED) {
    const auto has_method = [&](std::size_t point) { return question.has_method_at(point); };
    return std::ranges::all_of(points, has_method) ? Request::RISK : Request::LEARNING;
  }
  for (const std::size_t point : points) {
    if (request.goal() == Request::RISK) {
      question.method_at(point);
    }
  }
  return request.goal();
}

// From the particles alone, as no one plans by a rare finding. A repeat finds only what was missed
// before the cracks grew by that factor.
Probability detection_among(const WeightedSample& sizes, const Detection& method,
                            std::optional<double> growth) {
  const auto found = [&](double size) {
    return growth ? -std::expm1(
                        std::min(method.log_missed(size) - method.log_missed(size / *growth), 0.0))
                  : method.found(size);
  };
  double chance = 0;
  double squared_weights = 0;
  for (const auto& [size, weight] : sizes.points()) {
    chance += weight * found(size);
    squared_weights += weight * weight;
  }
  double variance = 0;
  for (const auto& [size, weight] : sizes.points()) {
    variance += std::pow(weight * (found(size) - chance), 2);
  }
  const double resolution = 3 * squared_weights;
  return chance < resolution ? Probability{std::min(chance + resolution, 1.0), 0, true}
                             : Probability{chance, std::sqrt(variance)};
}

double removed_by(const Plan::Pick& pick) {
  return pick.pof_without().value() - pick.pof_with().value();
}

void sort_by_due(google::protobuf::RepeatedPtrField<Plan::Due>& dues) {
  const auto left = [](const Plan::Due& due) {
    return due.has_last_safe_flight() ? due.last_safe_flight() - due.flights_flown() : UINT32_MAX;
  };
  // A tail with no dates is taken to fly as often as the busiest, from the latest record on.
  double latest = 0;
  double least_interval = HUGE_VAL;
  for (const Plan::Due& due : dues) {
    if (due.due().has_date() && left(due) > 0) {
      const auto now = static_cast<double>(due.now().date().seconds());
      latest = std::max(latest, now);
      least_interval = std::min(
          least_interval, (static_cast<double>(due.due().date().seconds()) - now) / left(due));
    }
  }
  const auto urgency = [&](const Plan::Due* due) {
    const double time = due->due().has_date() ? static_cast<double>(due->due().date().seconds())
                                              : latest + left(*due) * least_interval;
    return std::tuple(due->has_next_flight(), !due->has_due(), left(*due) > 0,
                      left(*due) > 0 ? time : 0, left(*due));
  };
  std::stable_sort(
      dues.pointer_begin(), dues.pointer_end(),
      [&](const Plan::Due* one, const Plan::Due* other) { return urgency(one) < urgency(other); });
}

struct Planner {
  const FleetState& fleet;
  const RiskQuestion& question;
  const TwinContext& context;
  const Interrupt& interrupt;
  bool with_remedies;

  void add_remedies(const TailTwin& twin, Plan::Due& due) const {
    const TailOutcomes outcomes(twin, question, interrupt);
    if (outcomes.can_inspect() && !outcomes.has_open_crack()) {
      *due.mutable_if_nothing_found() = outcomes.if_nothing_found({0});
    }
    if (!due.has_if_nothing_found() || !clears(due.if_nothing_found())) {
      const std::vector<v1::Remedy> remedies = outcomes.remedies(0);
      due.mutable_remedies()->Assign(remedies.begin(), remedies.end());
    }
  }

  void fill_due(const v1::Risk& risk, Plan::Due& due) const {
    due.set_tail(risk.tail());
    due.set_flights_flown(risk.flights_flown());
    *due.mutable_flags() = risk.flags();
    *due.mutable_now() = risk.now();
    due.set_taken_as_new(risk.taken_as_new());
    for (const v1::ControlPointRisk& point : risk.control_points()) {
      if (std::ranges::count(point.flags(), v1::OPEN_CRACK) > 0) {
        due.add_open_cracks(point.control_point());
      }
      if (due.error().empty()) {
        due.set_error(point.error());
      }
    }
    if (risk.has_profile()) {
      *due.mutable_next_flight() = risk.profile().next_flight();
    }
    if (!risk.has_due()) {
      return;
    }
    const TailTwin& twin = *fleet.tails.at(risk.tail());
    const std::uint32_t flights = risk.due().flights() - risk.now().flights();
    due.set_last_safe_flight(twin.flights_flown + flights);
    due.set_control_point(risk.due_control_point());
    due.set_reason(risk.due_reason());
    *due.mutable_due() = risk.due();
    if (with_remedies && flights == 0 && due.reason() == Plan::RISK_LIMIT) {
      add_remedies(twin, due);
    }
    const std::size_t point =
        question.model->find_control_point(due.control_point(), Field("name"));
    if (question.has_method_at(point)) {
      *due.mutable_pcd() = describe(detection_after(flights, twin, point));
    }
  }

  Probability detection_after(std::uint32_t flights, const TailTwin& twin,
                              std::size_t point) const {
    const ControlPointEstimate estimate(fleet, twin, point, question.spectrum.at(point), interrupt);
    const Usage& usage = estimate.future_usage();
    const FutureService future =
        future_service(twin, point, usage, {flights}, question.named_method_at(point));
    std::optional<double> growth;
    if (future.repeats.front()) {
      growth = future.growth_since_look * typical_growth(make_interval({}, flights, usage),
                                                         twin.fleet->control_points[point].model(),
                                                         *future.method);
    }
    return detection_among(estimate.forecast().crack_size_after(flights, usage), *future.method,
                           growth);
  }

  // No inspection removes more than its tail's whole risk, so tails are tried from the riskiest
  // down, until none that is left could enter the budget.
  void pick_for_risk(const v1::FleetRisk& risks, std::size_t budget, Plan& plan) const {
    std::vector<Plan::Pick> untried;
    for (const v1::Risk& risk : risks.tails()) {
      if (risk.has_profile() && !risk.profile().within_horizon().upper_bound()) {
        untried.emplace_back().set_tail(risk.tail());
        *untried.back().mutable_pof_without() = risk.profile().within_horizon();
      }
    }
    std::ranges::stable_sort(untried, std::greater(), removed_by);
    std::vector<Plan::Pick> best;
    for (std::span left(untried);
         !left.empty() &&
         (best.size() < budget || removed_by(left.front()) > removed_by(best.back()));) {
      const std::span tried = left.first(std::min(budget + 1, left.size()));
      context.pool->for_each(tried.size(), [&](std::size_t i) {
        const v1::Risk inspected =
            assess_tail(fleet, *fleet.tails.at(tried[i].tail()), question, {0}, interrupt);
        *tried[i].mutable_pof_with() =
            inspected.has_profile() ? inspected.profile().within_horizon() : tried[i].pof_without();
      });
      std::ranges::copy_if(tried, std::back_inserter(best),
                           [](const auto& pick) { return removed_by(pick) > 0; });
      std::ranges::stable_sort(best, std::greater(), removed_by);
      best.resize(std::min(best.size(), budget));
      left = left.subspan(tried.size());
    }
    plan.mutable_picks()->Assign(best.begin(), best.end());
  }
};

}  // namespace

v1::InspectionPlan plan_inspections(const FleetState& fleet, const Request& request,
                                    const TwinContext& context, const Interrupt& interrupt) {
  const std::vector<const TailTwin*> tails = fleet.in_service(request.tails());
  const RiskQuestion question(request.options(), {}, fleet, tails, context, interrupt);
  const Planner planner{fleet, question, context, interrupt, request.with_remedies()};
  std::optional<Calendar> calendar;
  if (request.has_scheduling()) {
    calendar.emplace(request.scheduling(), fleet.record);
  }
  Plan plan;
  plan.set_sequence(fleet.record.sequence);
  plan.set_limit(question.sampling.limit.value_or(0));
  plan.set_horizon_flights(question.horizon);
  *plan.mutable_planning() = question.planning;
  if (request.budget() > 0) {
    plan.set_goal(goal_of(request, question));
  }
  if (plan.goal() == Request::LEARNING) {
    pick_for_learning(fleet, question, request.budget(), context, interrupt, plan);
  }

  // Only the picks for risk read the horizon.
  RiskQuestion asked = question;
  asked.horizon = plan.goal() == Request::RISK ? question.horizon : 1;
  const v1::FleetRisk risks = answer_fleet_risk(fleet, tails, asked, context, interrupt);
  for (int i = 0; i < risks.tails_size(); ++i) {
    plan.add_tails();
  }
  context.pool->for_each(risks.tails_size(), [&](std::size_t i) {
    const auto index = static_cast<int>(i);
    planner.fill_due(risks.tails(index), *plan.mutable_tails(index));
  });
  sort_by_due(*plan.mutable_tails());
  if (calendar) {
    *plan.mutable_schedule() = schedule_inspections(plan, *calendar, question, context, interrupt);
  }
  if (plan.goal() == Request::RISK) {
    planner.pick_for_risk(risks, request.budget(), plan);
  }
  return plan;
}

}  // namespace fleettwin
