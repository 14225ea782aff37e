#include "server/twin/history/part_life.h"

#include <algorithm>

#include "server/twin/history/placement.h"

namespace fleettwin {

const PartRecord* PartLife::open_crack(const FleetModel& model) const {
  const PartRecord* sure = nullptr;
  const PartRecord* unsure = nullptr;
  for (const PartRecord& record : records) {
    if (record.is(FactKind::kRepair) && !record.is_quarantined()) {
      sure = unsure = nullptr;
    }
    if (!record.is(FactKind::kInspection)) {
      continue;
    }
    const auto& found = record.fact.as<v1::Inspection>();
    if (found.unsized() == v1::CRACK_FOUND) {
      (model.methods.at(found.method())->false_calls > 0 ? unsure : sure) = &record;
    } else if (finds_crack(record.fact)) {
      sure = &record;
    } else if (record.step && unsure != nullptr && record.age > unsure->age) {
      unsure = nullptr;
    }
  }
  return sure == nullptr || (unsure != nullptr && unsure > sure) ? unsure : sure;
}

const PartRecord* PartLife::last_looked_at(const FleetModel& model,
                                           const ControlPoint& point) const {
  const auto is_coarse = [&](const v1::Inspection& found) {
    return found.unsized() == v1::NOTHING_FOUND && !point.inspection_method.empty() &&
           model.methods.at(found.method())->typical_size() >
               model.methods.at(point.inspection_method)->typical_size();
  };
  const auto last = std::find_if(records.rbegin(), records.rend(), [&](const PartRecord& record) {
    return !record.is(FactKind::kPartChange) && !record.is_quarantined() &&
           !(record.is(FactKind::kInspection) && is_coarse(record.fact.as<v1::Inspection>()));
  });
  return last == records.rend() ? nullptr : &*last;
}

const PointFact* PartLife::inspection_at(std::size_t step) const {
  const auto found = std::ranges::find_if(records, [step](const PartRecord& record) {
    return record.step == step && record.is(FactKind::kInspection);
  });
  return found == records.end() ? nullptr : &found->fact;
}

}  // namespace fleettwin
