#include "server/twin/answers/flags.h"

#include <algorithm>

namespace fleettwin {
namespace {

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

Flags flags_of(const PartRecord& record) {
  if (!record.is(FactKind::kInspection)) {
    if (!record.is_quarantined()) {
      return {};
    }
    return record.is(FactKind::kRepair) ? Flags{v1::QUARANTINED_WORK}
                                        : Flags{v1::QUARANTINED_WORK, v1::UNKNOWN_PART};
  }
  Flags flags;
  if (record.is_quarantined()) {
    flags.insert(v1::QUARANTINED_INSPECTION);
  }
  if (!record.step && record.use != v1::ControlPointTwin::Assessment::REPEATED) {
    flags.insert(v1::UNUSED_INSPECTION);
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
  const PartLife& life = *twin.points[index].life;
  if (life.open_crack(*twin.fleet) != nullptr) {
    flags.insert(v1::OPEN_CRACK);
  }
  if (life.is_unknown) {
    flags.insert(v1::UNKNOWN_PART);
  }
  for (const PartRecord& record : life.records) {
    flags.merge(flags_of(record));
  }
  for (const FilterStep& step : steps) {
    flags.merge(flags_of(step.diagnosis));
  }
  return flags;
}

}  // namespace fleettwin
