#include "server/twin/facts/maintenance_facts.h"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include "proto/suggestion.h"
#include "server/twin/facts/fact_bodies.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {
namespace {

template <class Work>
constexpr FactKind kKind = FactKind::kInspection;
template <>
constexpr FactKind kKind<v1::Repair> = FactKind::kRepair;
template <>
constexpr FactKind kKind<v1::Reading> = FactKind::kReading;

template <class Work>
Identity identify(const FleetRecord& fleet, const Work& work, const Field& field) {
  fleet.tail(work.tail(), field / "tail");
  (field / "after_flight").require(work.has_after_flight());
  (field / "after_flight").within(work.after_flight(), 0, kLastFlightNumber);
  const std::size_t point =
      kKind<Work> == FactKind::kReading
          ? fleet.model->find_sensed_point(work.control_point(), field / "control_point")
          : fleet.model->find_control_point(work.control_point(), field / "control_point");
  return {kKind<Work>, work.tail(), work.after_flight(), fleet.model->control_points[point].name};
}

template <class Work>
Fact latest(const JournalReader& journal, const FleetRecord& fleet, const Work& work,
            const Field& field) {
  const Identity identity = identify(fleet, work, field);
  const std::vector<Fact> versions = journal.versions(fleet.id, identity);
  if (versions.empty()) {
    field.refuse(
        fmt::format("tail {} has no {} of {} after flight {}", quote(identity.tail),
                    noun_of(identity.kind), quote(identity.control_point), identity.flight),
        Code::kNotFound);
  }
  return versions.back();
}

}  // namespace

template <class Work>
Work Maintenance<Work>::describe(const Fact& fact) {
  auto work = parse_body<Work>(fact);
  work.set_tail(fact.identity.tail);
  work.set_control_point(fact.identity.control_point);
  work.set_after_flight(fact.identity.flight);
  work.set_sequence(fact.sequence);
  *work.mutable_record_time() =
      google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(fact.recorded_at);
  work.set_recorded_by(fact.recorded_by);
  return work;
}

template <class Work>
void Maintenance<Work>::offer(Draft& draft, const Work& work, bool is_correction,
                              const Field& field) {
  const Identity identity = identify(draft.record(), work, field);
  const FleetModel& model = *draft.record().model;
  const ControlPoint& point =
      model.control_points[model.find_control_point(identity.control_point, field)];
  draft.offer(identity, body_of(work, model, point, field).SerializeAsString(), is_correction,
              field);
}

template <class Work>
void Maintenance<Work>::withdraw(Draft& draft, const Work& work, const Field& field) {
  const Fact stored = latest(draft.journal(), draft.record(), work, field);
  auto body = parse_body<Work>(stored);
  body.set_withdrawn(true);
  draft.offer(stored.identity, body.SerializeAsString(), true, field);
}

template <class Work>
Work Maintenance<Work>::find(const JournalReader& journal, const FleetRecord& fleet,
                             const Work& work, const Field& field) {
  return describe(latest(journal, fleet, work, field));
}

template <class Work>
std::vector<Work> Maintenance<Work>::read(const JournalReader& journal, const FleetRecord& fleet,
                                          const std::optional<std::string>& tail,
                                          bool with_withdrawn) {
  std::vector<Work> all;
  for (const Fact& fact : journal.current(fleet.id, {kKind<Work>, fleet.sequence, tail})) {
    if (Work work = describe(fact); with_withdrawn || !work.withdrawn()) {
      all.push_back(std::move(work));
    }
  }
  return all;
}

template struct Maintenance<v1::Inspection>;
template struct Maintenance<v1::Repair>;
template struct Maintenance<v1::Reading>;

}  // namespace fleettwin
