#include "server/twin/answers/flags.h"

#include <algorithm>

namespace fleettwin {
namespace {

bool has_unused_inspection(const TailTwin& twin, std::size_t index) {
  const std::vector<FilterStep>& steps = twin.points[index].posterior->steps;
  const auto is_used = [](const FilterStep& step) { return step.observation.is_inspection(); };
  const auto is_stored = [&](const PointFact& fact) {
    return fact.identity.kind == FactKind::kInspection &&
           fact.identity.control_point == twin.fleet->control_points[index].name;
  };
  return std::ranges::count_if(steps, is_used) <
         std::ranges::count_if(*twin.point_facts, is_stored);
}

// Whether the last finding was a crack too short to explain, with no repair to account for it.
bool is_unconfirmed(std::span<const FilterStep> steps) {
  if (steps.empty()) {
    return false;
  }
  const auto& [observation, diagnosis] = steps.back();
  return diagnosis.restarts && !diagnosis.is_assimilated && observation.can_reweight() &&
         observation.renewal == Renewal::kNone;
}

bool has_open_impact(std::span<const FilterStep> steps) {
  bool is_open = false;
  for (const auto& [observation, diagnosis] : steps) {
    is_open = (is_open || diagnosis.sensors.alarm == Alarm::kImpact) &&
              observation.renewal == Renewal::kNone;
  }
  return is_open;
}

}  // namespace

Flags flags_of(const Diagnosis& diagnosis) {
  Flags flags;
  if (diagnosis.is_surprising() || diagnosis.sensors.alarm == Alarm::kSurprise) {
    flags.insert(v1::SURPRISE);
  }
  if (diagnosis.restarts) {
    flags.insert(v1::RESTARTED);
  }
  if (!diagnosis.converged) {
    flags.insert(v1::DEGENERATE);
  }
  return flags;
}

Flags observation_flags(const TailTwin& twin, std::size_t index) {
  const std::vector<FilterStep>& steps = twin.points[index].posterior->steps;
  Flags flags;
  if (is_unconfirmed(steps)) {
    flags.insert(v1::UNCONFIRMED);
  }
  if (has_open_impact(steps)) {
    flags.insert(v1::IMPACT);
  }
  if (has_unused_inspection(twin, index)) {
    flags.insert(v1::UNUSED_INSPECTION);
  }
  for (const PointFact& fact : *twin.point_facts) {
    if (fact.identity.control_point == twin.fleet->control_points[index].name &&
        twin.is_quarantined(fact)) {
      flags.insert(v1::QUARANTINED_INSPECTION);
    }
  }
  for (const FilterStep& step : steps) {
    flags.merge(flags_of(step.diagnosis));
  }
  return flags;
}

}  // namespace fleettwin
