#include "server/twin/answers/explanation.h"

#include <algorithm>
#include <cmath>

#include "server/twin/answers/distributions.h"
#include "server/twin/answers/life_question.h"
#include "server/twin/answers/sensor_answer.h"
#include "server/twin/answers/tail_answer.h"
#include "server/twin/definition/coupling_definition.h"

namespace fleettwin {
namespace {

using Answer = v1::ControlPointExplanation;

constexpr std::uint32_t kDefaultInfluences = 5;
constexpr std::uint32_t kMostInfluences = 50;

void describe_correlation(const PosteriorSummary& learned, Answer::Correlation& correlation) {
  correlation.set_mean(learned.mean);
  *correlation.mutable_quantiles() = describe_band(learned.band);
}

void describe_group(const CouplingGroup& group, const std::string& tail, Answer& answer) {
  answer.set_informing_tails(
      static_cast<std::uint32_t>(std::ssize(group.tails) - std::ranges::count(group.tails, tail)));
  if (const auto correlation = group.coupler->correlation()) {
    describe_correlation(correlation->rho, *answer.mutable_rho());
    describe_correlation(correlation->discrepancy_rho, *answer.mutable_discrepancy_rho());
    answer.set_rogue_share(correlation->rogue_share);
  }
}

// Measures inspections' influences on one control point of one tail.
struct LeaveOneOut {
  const FleetState& fleet;
  const TailTwin& twin;
  std::size_t index;
  const LifeQuestion& question;
  const Interrupt& interrupt;

  // The tail's own latest inspections, and the others' that seem to matter most.
  std::vector<Answer::Influence> candidates(const ControlPointEstimate& estimate,
                                            std::size_t wanted) const {
    std::vector<Answer::Influence> all;
    const auto add = [&](const std::string& tail, const Observation& observation) {
      Answer::Influence& influence = all.emplace_back();
      influence.set_tail(tail);
      influence.set_after_flight(observation.after_flight);
      describe_finding(observation, influence);
    };
    const std::vector<FilterStep>& own = twin.points[index].posterior->steps;
    for (auto step = own.rbegin(); step != own.rend() && all.size() < 2 * wanted; ++step) {
      if (step->observation.is_inspection()) {
        add(twin.tail, step->observation);
      }
    }
    if (const CouplingGroup* group = fleet.coupling_group(twin.tail, index)) {
      for (const auto& [sender, observation] :
           group->coupler->likely_influences(estimate.member(), wanted, interrupt)) {
        add(group->tails[sender], *observation);
      }
    }
    return all;
  }

  void measure(const WeightedSample& life, Answer::Influence& influence) const {
    const FleetState hypothetical =
        fleet.without(influence.tail(), index, influence.after_flight(), interrupt);
    const ControlPointEstimate estimate =
        question.estimate(hypothetical, *hypothetical.tails.at(twin.tail), index, interrupt);
    const WeightedSample without = estimate.forecast().remaining_flights(estimate.future_usage());
    const auto change = [&](double level) {
      return std::min(life.quantile(level), question.horizon) -
             std::min(without.quantile(level), question.horizon);
    };
    influence.set_early_life_change(change(0.05));
    influence.set_median_life_change(change(0.5));
  }
};

double size_of(const Answer::Influence& influence) {
  return std::abs(influence.early_life_change()) + std::abs(influence.median_life_change());
}

}  // namespace

v1::Explanation explain_life(const FleetState& fleet, const TailTwin& twin,
                             const v1::ExplainLifeRequest& request, WorkerPool& pool,
                             const Interrupt& interrupt) {
  const LifeQuestion question(request.options(), *fleet.record.model);
  Field("influence_count").within(request.influence_count(), 0, kMostInfluences);
  const std::size_t wanted =
      request.influence_count() == 0 ? kDefaultInfluences : request.influence_count();

  return answer_tail<v1::Explanation>(fleet, twin, [&](std::size_t index, Answer& answer) {
    const ControlPoint& point = fleet.record.model->control_points[index];
    const ControlPointEstimate estimate = question.estimate(fleet, twin, index, interrupt);
    answer.set_method(describe(point.coupling.method));
    *answer.mutable_damage() = describe_damage(*twin.fleet, index);
    answer.set_group(point.group_of(twin.tail));
    if (const CouplingGroup* shared = fleet.coupling_group(twin.tail, index)) {
      describe_group(*shared, twin.tail, answer);
    }
    if (const auto probability = estimate.rogue_probability()) {
      answer.set_rogue_probability(*probability);
    }
    const Usage& usage = estimate.future_usage();
    if (!usage.known()) {
      return estimate.flags();
    }
    const WeightedSample life = estimate.forecast().remaining_flights(usage);
    *answer.mutable_coupled_life() = question.describe(life, twin, usage);
    *answer.mutable_own_life() = question.describe(
        estimate.forecast_uncoupled(interrupt).remaining_flights(usage), twin, usage);

    const LeaveOneOut leave_one_out{fleet, twin, index, question, interrupt};
    std::vector<Answer::Influence> influences = leave_one_out.candidates(estimate, wanted);
    pool.for_each(influences.size(), [&](std::size_t i) {
      interrupt();
      leave_one_out.measure(life, influences[i]);
    });
    answer.set_inspections_tried(static_cast<std::uint32_t>(influences.size()));
    std::ranges::stable_sort(influences, std::greater(), size_of);
    influences.resize(std::min(wanted, influences.size()));
    answer.mutable_influences()->Assign(influences.begin(), influences.end());
    return estimate.flags();
  });
}

}  // namespace fleettwin
