#include "server/twin/facts/fleet_facts.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "proto/suggestion.h"
#include "server/twin/facts/maintenance_facts.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostTails = 100'000;

// No stored flight has a channel that the fleet did not read.
void check_channels(const FleetModel& before, const FleetModel& changed) {
  for (std::size_t i = 0; i < changed.control_points.size(); ++i) {
    const ControlPoint& point = changed.control_points[i];
    if (std::ranges::count(before.control_points, point.name, &ControlPoint::name) > 0 &&
        std::ranges::count(before.channels, point.channel) == 0) {
      (Field("definition.control_points")[i] / "stress.channel")
          .refuse(fmt::format("no stored flight has the channel {}, so {} would lose its history; "
                              "add a new control point for it",
                              quote(point.channel), quote(point.name)),
                  Code::kFailedPrecondition);
    }
  }
}

template <class Work>
[[noreturn]] void refuse_change(const Work& work, std::string_view noun, std::string_view fate) {
  Field("definition.control_points")
      .refuse(fmt::format("{} would {} its {} of tail {} after flight {}; withdraw that first",
                          quote(work.control_point()), fate, noun, quote(work.tail()),
                          work.after_flight()),
              Code::kFailedPrecondition);
}

template <class Work>
const ControlPoint& kept_point(const FleetModel& changed, const Work& work, std::string_view noun) {
  const auto point =
      std::ranges::find(changed.control_points, work.control_point(), &ControlPoint::name);
  if (point == changed.control_points.end()) {
    refuse_change(work, noun, "be removed with");
  }
  return *point;
}

void check_change(const JournalReader& journal, const FleetRecord& fleet,
                  const FleetModel& changed) {
  if (changed.definition.units() != fleet.model->definition.units() &&
      has_measurements(journal, fleet.id)) {
    Field("definition.units")
        .refuse("cannot change, as the fleet's flights and inspections are in the old units",
                Code::kFailedPrecondition);
  }
  if (journal.has_any(fleet.id, FactKind::kFlight)) {
    check_channels(*fleet.model, changed);
  }
  for (const v1::Inspection& inspection : Inspections::read(journal, fleet, std::nullopt)) {
    const DamageModel& model = *kept_point(changed, inspection, "inspection").model;
    if (inspection.has_unsized() && model.gaussian_filter() != nullptr) {
      refuse_change(inspection, "inspection", "have no use for");
    }
    if (inspection.crack_size() > model.largest_size()) {
      refuse_change(inspection, "inspection", "have no room for");
    }
    if (!inspection.method().empty() && !changed.methods.contains(inspection.method())) {
      Field("definition.inspection_methods")
          .refuse(fmt::format("must keep {}, which inspected tail {} after flight {}",
                              quote(inspection.method()), quote(inspection.tail()),
                              inspection.after_flight()),
                  Code::kFailedPrecondition);
    }
  }
  for (const v1::Repair& repair : Repairs::read(journal, fleet, std::nullopt)) {
    kept_point(changed, repair, "repair");
  }
  for (const v1::Reading& reading : SensorReadings::read(journal, fleet, std::nullopt)) {
    const auto& sensors = kept_point(changed, reading, "reading").model->traits().sensors;
    for (const auto& component : reading.components()) {
      if (std::ranges::count(sensors, component.name(), &Sensor::name) == 0) {
        refuse_change(reading, "reading", "have no sensor for");
      }
    }
  }
}

bool offer_tail(Draft& draft, const std::string& tail, bool retired, bool is_correction,
                const Field& field) {
  v1::Tail body;
  body.set_retired(retired);
  return draft.offer({FactKind::kTail, tail}, body.SerializeAsString(), is_correction, field);
}

}  // namespace

bool offer_definition(Draft& draft, std::shared_ptr<const FleetModel> model) {
  FleetRecord& fleet = draft.record();
  if (!draft.offer({FactKind::kDefinition}, model->definition.SerializeAsString(), true,
                   Field("definition"))) {
    return false;
  }
  if (fleet.model) {
    check_change(draft.journal(), fleet, *model);
  }
  fleet.model = std::move(model);
  return true;
}

std::vector<std::string> offer_tails(Draft& draft, std::span<const std::string> tails,
                                     bool reinstate, const Field& field) {
  std::vector<std::string> added;
  check_tail_ids({tails.begin(), tails.end()}, field);
  for (const std::string& tail : tails) {
    if (offer_tail(draft, tail, false, reinstate, field)) {
      draft.own_tails()[tail].retired = false;
      added.push_back(tail);
    }
    if (draft.record().tails->size() > kMostTails) {
      field.refuse(fmt::format("a fleet may have {} tails", kMostTails), Code::kResourceExhausted);
    }
  }
  return added;
}

void check_group_members(const FleetRecord& fleet) {
  const auto& groups = fleet.model->definition.groups();
  for (int group = 0; group < groups.size(); ++group) {
    for (int i = 0; i < groups[group].tails_size(); ++i) {
      fleet.tail(groups[group].tails(i), (Field("definition.groups")[group] / "tails")[i]);
    }
  }
}

void offer_retirement(Draft& draft, const std::string& tail, const Field& field) {
  draft.record().tail(tail, field);
  offer_tail(draft, tail, true, true, field);
  draft.own_tails().at(tail).retired = true;
}

bool has_measurements(const JournalReader& journal, FleetId fleet) {
  using enum FactKind;
  return std::ranges::any_of(std::array{kFlight, kInspection, kRepair, kReading},
                             [&](FactKind kind) { return journal.has_any(fleet, kind); });
}

}  // namespace fleettwin
