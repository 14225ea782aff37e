#include "server/twin/risk/outcomes.h"

#include <algorithm>

#include <ranges>
#include "models/inference/repeats.h"
#include "server/twin/risk/deadline.h"
#include "server/twin/risk/risk_answer.h"

namespace fleettwin {
namespace {

// The flights since that method last found nothing, if nothing has been repaired since.
std::optional<double> flights_since_look(const TailTwin& twin, std::size_t index,
                                         const std::string& method) {
  for (const PartRecord& record : std::views::reverse(twin.points[index].life->records)) {
    if (record.step && record.is(FactKind::kRepair)) {
      break;
    }
    if (record.step && record.fact.as<v1::Inspection>().method() == method) {
      const Observation& seen = twin.points[index].posterior->steps[*record.step].observation;
      return seen.has_crack() ? std::nullopt
                              : std::optional(record.since.flights + (twin.age - record.age));
    }
  }
  return std::nullopt;
}

Detection for_smaller_cracks(Detection method, double factor) {
  method.median *= factor;
  for (double& size : method.sizes) {
    size *= factor;
  }
  return method;
}

}  // namespace

FutureService future_service(const TailTwin& twin, std::size_t index, const Usage& usage,
                             const std::vector<std::uint32_t>& inspections,
                             const Methods::value_type& method) {
  FutureService future{usage, inspections, method.second};
  // When the last new chance was, in flights from now.
  std::optional<double> fresh = flights_since_look(twin, index, method.first);
  const DamageModel& model = twin.fleet->control_points[index].model();
  if (fresh) {
    future.growth_since_look =
        typical_growth(make_interval({}, *fresh, usage), model, *method.second);
    fresh = -*fresh;
  }
  for (const double flight : inspections) {
    const bool is_repeat =
        fresh && is_repeat_after(make_interval({}, flight - *fresh, usage), model, *method.second);
    future.repeats.push_back(is_repeat);
    fresh = is_repeat ? fresh : flight;
  }
  return future;
}

v1::Expectation expectation_of(std::span<const RiskCurve> curves, std::uint32_t inspections,
                               std::uint32_t extra_visits, std::uint32_t horizon,
                               const v1::Planning& planning) {
  v1::Expectation expected;
  expected.set_inspections(inspections);
  for (const RiskCurve& curve : curves) {
    for (std::size_t i = 0; i < curve.inspections().size(); ++i) {
      expected.set_repairs(expected.repairs() + curve.detection(i).value);
    }
  }
  if (horizon > 0) {
    expected.set_failures(any_fails(curves, [horizon](const RiskCurve& curve) {
                            return curve.within(horizon);
                          }).value);
  }
  if (const v1::Planning::Costs& costs = planning.costs(); planning.has_costs()) {
    expected.set_cost(inspections * costs.inspection() + extra_visits * costs.extra_visit() +
                      expected.repairs() * costs.repair() + expected.failures() * costs.failure());
  }
  return expected;
}

TailOutcomes::TailOutcomes(const TailTwin& twin, const RiskQuestion& question,
                           const Interrupt& interrupt)
    : twin_(&twin),
      question_(&question),
      interrupt_(&interrupt),
      clock_(question.clock_of(twin)),
      points_(question.points()) {
  for (const std::size_t index : points_) {
    estimates_.emplace_back(*question.state, twin, index, question.spectrum.at(index), interrupt);
  }
}

bool TailOutcomes::can_inspect() const {
  return std::ranges::all_of(points_, [&](std::size_t index) {
    return question_->has_method_at(index) &&
           twin_->fleet->control_points[index].model().capabilities().renewal != nullptr;
  });
}

bool TailOutcomes::has_open_crack() const {
  return std::ranges::any_of(estimates_, [](const ControlPointEstimate& estimate) {
    return estimate.flags().contains(v1::OPEN_CRACK);
  });
}

TailOutcomes::Case TailOutcomes::usual_case(std::size_t place, bool repairs_open) const {
  const bool is_open = estimates_[place].flags().contains(v1::OPEN_CRACK);
  return {.renewal = repairs_open && is_open ? Renewal::kRepair : Renewal::kNone};
}

// What cannot be done at a control point is left undone there.
FutureService TailOutcomes::future_at(std::size_t place, const Flights& inspections,
                                      const Case& supposed) const {
  const std::size_t index = points_[place];
  const Usage& usage = estimates_[place].future_usage();
  const Methods::value_type* method = supposed.method;
  if (method == nullptr && question_->has_method_at(index)) {
    method = &question_->named_method_at(index);
  }
  const bool renews = supposed.renewal != Renewal::kNone && !inspections.empty() &&
                      twin_->fleet->control_points[index].model().capabilities().renewal != nullptr;
  FutureService future =
      method != nullptr ? future_service(*twin_, index, usage, inspections, *method)
                        : FutureService{usage, renews ? Flights{inspections.front()} : Flights()};
  future.first_renewal = renews ? supposed.renewal : Renewal::kNone;
  return future;
}

RiskCurve TailOutcomes::curve_at(std::size_t place, const Flights& inspections,
                                 const Case& supposed) const {
  FutureService future = future_at(place, inspections, supposed);
  future.only_cohort = supposed.is_found || future.first_renewal != Renewal::kNone ? 1 : 0;
  RiskOptions options = question_->sampling;
  options.flights = {inspections.back() + 1};
  return estimates_[place].assess_risk(future, options, *interrupt_);
}

std::optional<std::uint32_t> TailOutcomes::safe_flights(std::span<const RiskCurve> curves,
                                                        std::uint32_t after) const {
  const auto over = first_flight_above(curves, question_->sampling.limit.value_or(1),
                                       after + kFarthestLimit, after);
  return over ? std::optional(*over - 1 - after) : std::nullopt;
}

v1::Outcome TailOutcomes::describe_outcome(std::span<const RiskCurve> curves,
                                           std::uint32_t after) const {
  v1::Outcome outcome;
  *outcome.mutable_next_flight() = describe(any_fails(
      curves, [after](const RiskCurve& curve) { return curve.single_flight(after + 1); }));
  if (const auto safe = safe_flights(curves, after)) {
    outcome.set_safe_flights(*safe);
    *outcome.mutable_last_safe() = clock_.ahead(after + *safe);
  }
  const IntervalStart start{static_cast<double>(after), after * clock_.flight_hours().value_or(0),
                            clock_.time_ahead(after)};
  if (const auto end = end_of_interval(question_->planning.longest_interval(), start, clock_);
      end && (!outcome.has_safe_flights() || end->flights < after + outcome.safe_flights())) {
    *outcome.mutable_interval_end() = clock_.ahead(end->flights);
  }
  return outcome;
}

v1::Outcome TailOutcomes::if_nothing_found(const Flights& inspections, bool repairs_open) const {
  std::vector<RiskCurve> all;
  std::vector<Probability> finds;
  for (std::size_t place = 0; place < points_.size(); ++place) {
    const Case supposed = usual_case(place, repairs_open);
    all.push_back(curve_at(place, inspections, supposed));
    if (supposed.renewal == Renewal::kNone && !all.back().inspections().empty()) {
      finds.push_back(all.back().detection(inspections.size() - 1));
    }
  }
  v1::Outcome outcome = describe_outcome(all, inspections.back());
  if (!finds.empty()) {
    *outcome.mutable_probability() = describe(Probability::any_of(finds).complement());
  }
  return outcome;
}

v1::Outcome TailOutcomes::if_found(std::uint32_t inspection,
                                   const std::string& control_point) const {
  std::vector<RiskCurve> all;
  for (std::size_t place = 0; place < points_.size(); ++place) {
    const bool is_there = twin_->fleet->control_points[points_[place]].name == control_point;
    all.push_back(curve_at(place, {inspection}, {.is_found = is_there}));
  }
  return describe_outcome(all, inspection);
}

std::vector<std::size_t> TailOutcomes::blocked_places(std::span<const RiskCurve> usual,
                                                      std::uint32_t inspection) const {
  std::vector<std::size_t> blocked;
  for (std::size_t place = 0; place < points_.size(); ++place) {
    if (usual_case(place, true).renewal != Renewal::kNone ||
        safe_flights(usual.subspan(place, 1), inspection).value_or(UINT32_MAX) <
            kLeastClearedFlights) {
      blocked.push_back(place);
    }
  }
  return blocked.empty() ? indices(points_.size()) : blocked;
}

std::vector<v1::Remedy> TailOutcomes::remedies(std::uint32_t inspection) const {
  std::vector<RiskCurve> usual;
  usual.reserve(points_.size());
  for (std::size_t place = 0; place < points_.size(); ++place) {
    usual.push_back(curve_at(place, {inspection}, usual_case(place, true)));
  }
  const std::vector<std::size_t> blocked = blocked_places(usual, inspection);

  std::vector<v1::Remedy> found;
  const auto try_out = [&](v1::Remedy::Kind kind, const Case& supposed) {
    std::vector<RiskCurve> all = usual;
    for (const std::size_t place : blocked) {
      all[place] = curve_at(place, {inspection}, supposed);
    }
    const v1::Outcome outcome = describe_outcome(all, inspection);
    if (clears(outcome)) {
      found.emplace_back().set_kind(kind);
      *found.back().mutable_outcome() = outcome;
      for (std::size_t i = 0; points_.size() > 1 && i < blocked.size(); ++i) {
        found.back().add_control_points(twin_->fleet->control_points[points_[blocked[i]]].name);
      }
    }
    return clears(outcome);
  };
  const std::size_t index = points_[blocked.front()];
  const Methods::value_type* own =
      question_->has_method_at(index) ? &question_->named_method_at(index) : nullptr;
  if (!has_open_crack()) {
    for (const Methods::value_type& method : twin_->fleet->methods) {
      if (&method != own && try_out(v1::Remedy::METHOD, {.method = &method})) {
        found.back().set_method(method.first);
      }
    }
    for (int halvings = 1; own != nullptr && found.empty() && halvings <= 3; ++halvings) {
      const Methods::value_type finer{"\t", std::make_shared<Detection>(for_smaller_cracks(
                                                *own->second, std::exp2(-halvings)))};
      if (try_out(v1::Remedy::BETTER_METHOD, {.method = &finer})) {
        found.back().set_a50(finer.second->typical_size());
      }
    }
  }
  if (twin_->fleet->control_points[index].model().capabilities().renewal != nullptr) {
    try_out(v1::Remedy::REPAIR, {.renewal = Renewal::kRepair});
    try_out(v1::Remedy::REPLACEMENT, {.renewal = Renewal::kReplacement});
  }
  return found;
}

std::vector<RiskCurve> TailOutcomes::curves(const Flights& inspections,
                                            std::uint32_t horizon) const {
  RiskOptions options = question_->sampling;
  options.flights.assign(inspections.begin(), inspections.begin() + (inspections.empty() ? 0 : 1));
  options.flights.push_back(std::max(horizon, 1U));
  options.limit.reset();
  std::vector<RiskCurve> all;
  for (std::size_t place = 0; place < points_.size(); ++place) {
    all.push_back(estimates_[place].assess_risk(
        future_at(place, can_inspect() ? inspections : Flights(), usual_case(place, true)), options,
        *interrupt_));
  }
  return all;
}

}  // namespace fleettwin
