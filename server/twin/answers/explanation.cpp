#include "server/twin/answers/explanation.h"

#include <algorithm>
#include <cmath>

#include "server/twin/answers/distributions.h"
#include "server/twin/answers/life_question.h"
#include "server/twin/answers/records_answer.h"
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
  std::set<std::string> others(group.tails.begin(), group.tails.end());
  others.erase(tail);
  answer.set_informing_tails(static_cast<std::uint32_t>(others.size()));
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

  struct Candidate {
    // The tail that has the part, or had it last.
    const TailTwin* holder;
    const PointFact* inspection;
  };

  Candidate candidate_from(const CouplingGroup& group, const Influence& influence) const {
    const TailTwin& holder = *fleet.tails.at(group.tails[influence.sender]);
    const StreamKey key = group.coupler->senders()[influence.sender].key;
    const TailTwin::Point& point = holder.points[index];
    const TailTwin::Part& part =
        point.key == key ? point : *std::ranges::find(point.removed, key, &TailTwin::Part::key);
    const auto& steps = part.posterior->steps;
    const auto step = std::ranges::find_if(steps, [&](const FilterStep& each) {
      return each.observation.after_flight == influence.observation->after_flight &&
             each.observation.ordinal == influence.observation->ordinal;
    });
    return {&holder, part.life->inspection_at(step - steps.begin())};
  }

  // The tail's own latest inspections, and the others' that seem to matter most.
  std::vector<Candidate> candidates(const ControlPointEstimate& estimate,
                                    std::size_t wanted) const {
    std::vector<Candidate> all;
    const std::vector<PartRecord>& own = twin.points[index].life->records;
    for (auto record = own.rbegin(); record != own.rend() && all.size() < 2 * wanted; ++record) {
      if (record->is(FactKind::kInspection) && record->step) {
        all.push_back({&twin, &record->fact});
      }
    }
    if (const CouplingGroup* group = fleet.coupling_group(twin.tail, index)) {
      for (const Influence& influence :
           group->coupler->likely_influences(estimate.member(), wanted, interrupt)) {
        if (const Candidate other = candidate_from(*group, influence);
            other.inspection != nullptr) {
          all.push_back(other);
        }
      }
    }
    return all;
  }

  void measure(const WeightedSample& life, const Candidate& candidate,
               Answer::Influence& influence) const {
    const PointFact& inspection = *candidate.inspection;
    influence.set_tail(inspection.identity.tail);
    describe_finding(inspection, influence);
    *influence.mutable_at() = ServiceClock(fleet, *fleet.tails.at(influence.tail())).of(inspection);
    const FleetState hypothetical =
        fleet.without(inspection.identity, candidate.holder->tail, index, interrupt);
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

  const ServiceClock clock(fleet, twin, &question.spectrum);
  return answer_tail<v1::Explanation>(fleet, twin, clock, [&](std::size_t index, Answer& answer) {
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
    *answer.mutable_coupled_life() = question.describe(life, clock, usage);
    *answer.mutable_own_life() = question.describe(
        estimate.forecast_uncoupled(interrupt).remaining_flights(usage), clock, usage);

    const LeaveOneOut leave_one_out{fleet, twin, index, question, interrupt};
    const auto candidates = leave_one_out.candidates(estimate, wanted);
    std::vector<Answer::Influence> influences(candidates.size());
    pool.for_each(influences.size(), [&](std::size_t i) {
      interrupt();
      leave_one_out.measure(life, candidates[i], influences[i]);
    });
    answer.set_inspections_tried(static_cast<std::uint32_t>(influences.size()));
    std::ranges::stable_sort(influences, std::greater(), size_of);
    influences.resize(std::min(wanted, influences.size()));
    answer.mutable_influences()->Assign(influences.begin(), influences.end());
    return estimate.flags();
  });
}

}  // namespace fleettwin
