#pragma once

#include <google/protobuf/util/time_util.h>

#include "server/twin/facts/flight_assembler.h"
#include "server/twin/facts/point_fact.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// Records, withdraws, lists, exports and imports one kind of point fact. Its API message has the
/// fields tail, control_point, after_flight, withdrawn, sequence, record_time and recorded_by.
template <class Message>
class TypedPointRules : public PointRules {
 public:
  using PointRules::PointRules;

  /// Returns the fact as it is stored, with its identity.
  PointFact offer(WriteBatch& batch, const Message& given, bool is_correction,
                  const Field& field) const {
    const Identity identity = checked_identity(batch.record(), given, field);
    const FleetModel& model = *batch.record().model;
    const ControlPoint& point =
        model.control_points[find_point(model, identity.control_point, field)];
    const Fact fact{identity, checked_body(given, model, point, field).SerializeAsString()};
    batch.offer(identity, fact.body, is_correction, field);
    return {this, identity, std::make_shared<Message>(with_identity(fact))};
  }

  void withdraw(WriteBatch& batch, const Message& given, const Field& field) const {
    const Identity identity = checked_identity(batch.record(), given, field);
    const Fact stored = latest(batch.journal(), batch.record().id, identity, field);
    batch.offer(identity, withdrawal_of(stored).value_or(stored.body), true, field);
  }

  std::optional<std::string> withdrawal_of(const Fact& stored) const final {
    auto body = parse_body<Message>(stored);
    if (body.withdrawn()) {
      return std::nullopt;
    }
    body.set_withdrawn(true);
    return body.SerializeAsString();
  }

  /// The latest stored version with the identity of `given`. Throws an Error if there is none.
  Message find(const JournalReader& journal, const FleetRecord& fleet, const Message& given,
               const Field& field) const {
    return listed(latest(journal, fleet.id, checked_identity(fleet, given, field), field));
  }

  std::vector<PointFact> read(const JournalReader& journal, const FleetRecord& fleet,
                              const std::optional<std::string>& tail,
                              bool with_withdrawn) const final {
    std::vector<PointFact> facts;
    for (const Fact& fact : journal.current(fleet.id, {kind, fleet.sequence, tail})) {
      if (auto message = std::make_shared<Message>(listed(fact));
          with_withdrawn || !message->withdrawn()) {
        facts.push_back({this, fact.identity, std::move(message)});
      }
    }
    return facts;
  }

  void export_body(const Fact& stored, v1::Fact& exported) const final {
    static_cast<Message&>(*v1::Fact::GetReflection()->MutableMessage(&exported, body_field())) =
        with_identity(stored);
  }

  Identity identity_of(const v1::Fact& exported) const final {
    const Message& body = body_of(exported);
    return {kind, body.tail(), body.after_flight(), body.control_point()};
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const final {
    if (const Message& body = body_of(exported); body.withdrawn()) {
      withdraw(batch, body, field);
    } else {
      offer(batch, body, true, field);
    }
  }

 private:
  /// Checks a fact and returns what is stored: no identity, and the same bytes for equal facts.
  virtual Message checked_body(const Message& given, const FleetModel& model,
                               const ControlPoint& point, const Field& field) const = 0;

  /// The index of the control point that a fact names, or implies by leaving the name out.
  virtual std::size_t find_point(const FleetModel& model, const std::string& name,
                                 const Field& field) const {
    return model.find_control_point(name, field);
  }

  Identity checked_identity(const FleetRecord& fleet, const Message& given,
                            const Field& field) const {
    fleet.tail(given.tail(), field / "tail");
    (field / "after_flight").require(given.has_after_flight());
    (field / "after_flight").within(given.after_flight(), 0, kLastFlightNumber);
    const std::size_t point =
        find_point(*fleet.model, given.control_point(), field / "control_point");
    return {kind, given.tail(), given.after_flight(), fleet.model->control_points[point].name};
  }

  static Message with_identity(const Fact& fact) {
    auto message = parse_body<Message>(fact);
    message.set_tail(fact.identity.tail);
    message.set_control_point(fact.identity.control_point);
    message.set_after_flight(fact.identity.flight);
    return message;
  }

  static Message listed(const Fact& fact) {
    Message message = with_identity(fact);
    message.set_sequence(fact.sequence);
    *message.mutable_record_time() =
        google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(fact.recorded_at);
    message.set_recorded_by(fact.recorded_by);
    return message;
  }

  const google::protobuf::FieldDescriptor* body_field() const {
    return v1::Fact::GetDescriptor()->FindFieldByNumber(api_body);
  }

  const Message& body_of(const v1::Fact& exported) const {
    return static_cast<const Message&>(
        v1::Fact::GetReflection()->GetMessage(exported, body_field()));
  }
};

}  // namespace fleettwin
