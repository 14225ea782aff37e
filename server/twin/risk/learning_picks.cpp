#include "server/twin/risk/learning_picks.h"

#include <algorithm>
#include <map>

#include "models/risk/shared_doubt.h"
#include "server/twin/answers/estimate.h"

namespace fleettwin {
namespace {

constexpr double kNegligibleShare = 1e-9;

// By control point and group.
using Doubts = std::map<std::pair<std::size_t, std::string>, SharedDoubt>;

struct Candidate {
  std::string tail;
  std::vector<std::pair<SharedDoubt*, SharedDoubt::Stake>> stakes;

  double worth() const {
    double total = 0;
    for (const auto& [doubt, stake] : stakes) {
      total += doubt->worth(stake);
    }
    return total;
  }
};

Doubts doubts_of(const FleetState& fleet, const RiskQuestion& question,
                 std::span<const TailTwin* const> tails) {
  Doubts doubts;
  const Member stranger{.own = std::make_shared<OwnEvidence>()};
  for (const std::size_t index : question.points()) {
    const ControlPoint& point = question.model->control_points[index];
    for (const TailTwin* twin : tails) {
      const std::pair key(index, point.group_of(twin->tail));
      if (point.coupling.method != CouplingMethod::kFleet || doubts.contains(key)) {
        continue;
      }
      const Pool* pool = fleet.pool_of(twin->tail, index);
      const auto coupler =
          pool != nullptr ? pool->coupler : make_coupler(point.model, point.coupling, {});
      if (const auto prior = coupler->prior_of(stranger)) {
        doubts.try_emplace(key, point.model->score_kinds(), *prior);
      }
    }
  }
  return doubts;
}

Candidate candidate_of(const FleetState& fleet, const RiskQuestion& question, const TailTwin& twin,
                       Doubts& doubts, const Interrupt& interrupt) {
  static const Detection exact_gauge{.median = 1e-30, .sd = 1e-30};
  Candidate candidate{twin.tail};
  for (const std::size_t index : question.points()) {
    const ControlPoint& point = question.model->control_points[index];
    const auto doubt = doubts.find({index, point.group_of(twin.tail)});
    if (doubt == doubts.end() || !twin.points[index].posterior->error.empty()) {
      continue;
    }
    const Estimate estimate(fleet, twin, index, question.spectrum.at(index), interrupt);
    // A rogue neither teaches nor learns.
    if (estimate.future_usage().known() && !estimate.flags().contains(v1::ROGUE)) {
      candidate.stakes.emplace_back(
          &doubt->second,
          doubt->second.stake_of(
              *point.model, estimate.member(), estimate.replayable(), estimate.forecast(),
              estimate.future_usage(),
              question.has_method_at(index) ? *question.method_at(index) : exact_gauge));
    }
  }
  return candidate;
}

}  // namespace

void pick_for_learning(const FleetState& fleet, const RiskQuestion& question, std::size_t budget,
                       const TwinContext& context, const Interrupt& interrupt,
                       v1::InspectionPlan& plan) {
  const std::vector<const TailTwin*> tails = fleet.in_service();
  Doubts doubts = doubts_of(fleet, question, tails);
  if (doubts.empty() && !tails.empty()) {
    Field("goal").refuse(
        "tails teach each other only under fleet coupling, with an uncertain prior",
        Code::kFailedPrecondition);
  }
  std::vector<Candidate> candidates(tails.size());
  context.pool->for_each(tails.size(), [&](std::size_t i) {
    candidates[i] = candidate_of(fleet, question, *tails[i], doubts, interrupt);
  });
  double variance = 0;
  for (const Candidate& candidate : candidates) {
    for (const auto& [doubt, stake] : candidate.stakes) {
      doubt->add(stake);
      variance += stake.life_variance;
    }
  }
  for (; budget > 0 && !candidates.empty(); --budget) {
    interrupt();
    const auto best = std::ranges::max_element(candidates, {}, &Candidate::worth);
    if (!(best->worth() > kNegligibleShare * variance)) {
      return;
    }
    auto& pick = *plan.add_picks();
    pick.set_tail(best->tail);
    pick.set_variance_removed(best->worth() / variance);
    for (const auto& [doubt, stake] : best->stakes) {
      doubt->settle(stake);
    }
    candidates.erase(best);
  }
}

}  // namespace fleettwin
