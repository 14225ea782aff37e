#include "server/twin/planning/learning_picks.h"

#include <algorithm>
#include <map>

#include "models/risk/information_gain.h"
#include "server/twin/answers/control_point_estimate.h"

namespace fleettwin {
namespace {

constexpr double kNegligibleShare = 1e-9;

// By control point and group.
using Gains = std::map<std::pair<std::size_t, std::string>, InformationGain>;

struct Candidate {
  std::string tail;
  std::vector<std::pair<InformationGain*, InformationGain::Slopes>> slopes_by_group;

  double variance_removed() const {
    double total = 0;
    for (const auto& [gain, slopes] : slopes_by_group) {
      total += gain->variance_removed(slopes);
    }
    return total;
  }
};

Gains gains_of(const FleetState& fleet, const RiskQuestion& question,
               std::span<const TailTwin* const> tails) {
  Gains gains;
  const GroupMember uninspected{.own = std::make_shared<HeldPosterior>(Belief())};
  for (const std::size_t index : question.points()) {
    const ControlPoint& point = question.model->control_points[index];
    for (const TailTwin* twin : tails) {
      const std::pair key(index, point.group_of(twin->tail));
      if (point.coupling.method != CouplingMethod::kFleet || gains.contains(key)) {
        continue;
      }
      const CouplingGroup* group = fleet.coupling_group(twin->tail, index);
      const auto coupler =
          group != nullptr ? group->coupler : make_coupler(point.filter, point.coupling, {});
      if (const auto prior = coupler->prior_of(uninspected)) {
        gains.try_emplace(key, point.model().score_kinds(), *prior);
      }
    }
  }
  return gains;
}

Candidate candidate_of(const FleetState& fleet, const RiskQuestion& question, const TailTwin& twin,
                       Gains& gains, const Interrupt& interrupt) {
  static const Detection exact_gauge{.median = 1e-30, .sd = 1e-30};
  Candidate candidate{twin.tail};
  for (const std::size_t index : question.points()) {
    const ControlPoint& point = question.model->control_points[index];
    const auto gain = gains.find({index, point.group_of(twin.tail)});
    if (gain == gains.end() || !twin.points[index].error.empty()) {
      continue;
    }
    const ControlPointEstimate estimate(fleet, twin, index, question.spectrum.at(index), interrupt);
    // A rogue shares no evidence in either direction.
    if (estimate.future_usage().known() && !estimate.flags().contains(v1::ROGUE)) {
      candidate.slopes_by_group.emplace_back(
          &gain->second,
          gain->second.slopes_of(
              *point.filter, estimate.member(), estimate.fetch_exact_particles(interrupt),
              estimate.forecast(), estimate.future_usage(),
              question.has_method_at(index) ? *question.method_at(index) : exact_gauge, interrupt));
    }
  }
  return candidate;
}

}  // namespace

void pick_for_learning(const FleetState& fleet, const RiskQuestion& question, std::size_t budget,
                       const TwinContext& context, const Interrupt& interrupt,
                       v1::InspectionPlan& plan) {
  const std::vector<const TailTwin*> tails = fleet.in_service();
  Gains gains = gains_of(fleet, question, tails);
  if (gains.empty() && !tails.empty()) {
    Field("goal").refuse(
        "tails teach each other only under fleet coupling, with an uncertain prior",
        Code::kFailedPrecondition);
  }
  std::vector<Candidate> candidates(tails.size());
  context.pool->for_each(tails.size(), [&](std::size_t i) {
    candidates[i] = candidate_of(fleet, question, *tails[i], gains, interrupt);
  });
  double variance = 0;
  for (const Candidate& candidate : candidates) {
    for (const auto& [gain, slopes] : candidate.slopes_by_group) {
      gain->add(slopes);
      variance += slopes.life_variance;
    }
  }
  for (; budget > 0 && !candidates.empty(); --budget) {
    interrupt();
    const auto best = std::ranges::max_element(candidates, {}, &Candidate::variance_removed);
    if (!(best->variance_removed() > kNegligibleShare * variance)) {
      return;
    }
    auto& pick = *plan.add_picks();
    pick.set_tail(best->tail);
    pick.set_variance_removed(best->variance_removed() / variance);
    for (const auto& [gain, slopes] : best->slopes_by_group) {
      gain->condition_on(slopes);
    }
    candidates.erase(best);
  }
}

}  // namespace fleettwin
