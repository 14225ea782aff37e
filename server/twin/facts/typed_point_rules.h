#pragma once

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <memory>
#include <string>
#include <vector>

#include "proto/suggestion.h"
#include "server/twin/facts/flight_assembler.h"
#include "server/twin/facts/point_fact.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// Records, withdraws, lists, exports and imports one kind of point fact. Its API message has the
/// fields tail, control_point (or part), after_flight, withdrawn, sequence, record_time and
/// recorded_by. A kind that may also be placed by hours or date derives from WorkRules.
template <class Message>
class TypedPointRules : public PointRules {
 public:
  using PointRules::PointRules;

  /// Returns the fact as it is stored, with its identity.
  virtual PointFact offer(WriteBatch& batch, const Message& given, bool is_correction,
                          const Field& field) const {
    return offer_checked(batch, checked(batch.record(), given, field), is_correction, field);
  }

  /// The latest version of the stored fact that `given` names. Throws an Error if there is none.
  virtual Fact find(const JournalReader& journal, const FleetRecord& fleet, const Message& given,
                    const Field& field) const {
    const Identity identity = checked_identity(fleet, given, field);
    const std::vector<Fact> versions = journal.versions(fleet.id, identity);
    if (versions.empty()) {
      refuse_unknown(identity, Place::of(given), field);
    }
    return versions.back();
  }

  /// Both return the identity of the stored fact that `given` names.
  Identity correct(WriteBatch& batch, const Message& given, const Field& field) const {
    const Identity identity = find(batch.journal(), batch.record(), given, field).identity;
    offer_checked(batch, {identity, checked(batch.record(), given, field).body}, true, field);
    return identity;
  }
  Identity withdraw(WriteBatch& batch, const Message& given, const Field& field) const {
    const Fact stored = find(batch.journal(), batch.record(), given, field);
    batch.offer(stored.identity, withdrawal_of(stored).value_or(stored.body), true, field);
    return stored.identity;
  }

  std::optional<std::string> withdrawal_of(const Fact& stored) const final {
    auto body = parse_body<Message>(stored);
    if (body.withdrawn()) {
      return std::nullopt;
    }
    body.set_withdrawn(true);
    return body.SerializeAsString();
  }

  /// A stored fact as the API lists it.
  static Message listed(const Fact& fact) {
    Message message = with_identity(fact);
    message.set_sequence(fact.sequence);
    *message.mutable_record_time() =
        google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(fact.recorded_at);
    message.set_recorded_by(fact.recorded_by);
    return message;
  }

  std::vector<PointFact> read(const JournalReader& journal, const FleetRecord& fleet,
                              const std::optional<std::string>& tail,
                              bool with_withdrawn) const final {
    std::vector<PointFact> facts;
    for (const Fact& fact : journal.current(fleet.id, {kind, fleet.sequence, tail})) {
      if (auto message = std::make_shared<Message>(listed(fact));
          with_withdrawn || !message->withdrawn()) {
        facts.push_back(
            {this, fact.identity, message, Place::of(*message), fact.recorded_at / 1'000'000});
      }
    }
    return facts;
  }

  std::string describe(const Identity& identity, std::string_view body) const final {
    return "the " + describe_at(identity, Place::of(with_identity({identity, std::string(body)})));
  }

  void export_body(const Fact& stored, v1::Fact& exported) const final {
    static_cast<Message&>(*v1::Fact::GetReflection()->MutableMessage(&exported, body_field())) =
        with_identity(stored);
  }

  Identity identity_of(const v1::Fact& exported) const final {
    const Message& body = body_of(exported);
    return {kind, body.tail(), body.after_flight(), subject_of(body), exported.key()};
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const final {
    const Message& body = body_of(exported);
    Identity identity = checked_identity(batch.record(), body, field);
    if (exported.key().starts_with(kUnnumbered) != identity.key.starts_with(kUnnumbered) ||
        (!exported.key().empty() && !requires { body.date(); })) {
      field.refuse("does not go with its fact's key");
    }
    identity.key = exported.key().empty() ? "" : field.id(exported.key());
    const std::vector<Fact> versions = batch.journal().versions(batch.record().id, identity);
    if (!body.withdrawn()) {
      offer_checked(batch, {identity, checked(batch.record(), body, field).body}, true, field);
    } else if (versions.empty()) {
      refuse_unknown(identity, Place::of(body), field);
    } else {
      batch.offer(identity, withdrawal_of(versions.back()).value_or(versions.back().body), true,
                  field);
    }
  }

 protected:
  /// Starts the key of a fact that has no `after_flight`. Its identity's flight is 0.
  static constexpr const char* kUnnumbered = "@";

  /// Its key is empty, or only kUnnumbered.
  Identity checked_identity(const FleetRecord& fleet, const Message& given,
                            const Field& field) const {
    fleet.tail(given.tail(), field / "tail");
    check_place(given, field);
    (field / "after_flight").within(given.after_flight(), 0, kLastFlightNumber);
    return {kind, given.tail(), given.after_flight(),
            find_subject(*fleet.model, subject_of(given), field),
            given.has_after_flight() ? "" : kUnnumbered};
  }

  Fact checked(const FleetRecord& fleet, const Message& given, const Field& field) const {
    const Identity identity = checked_identity(fleet, given, field);
    const auto& points = fleet.model->control_points;
    const ControlPoint& point = *std::ranges::find_if(
        points, [&](const ControlPoint& each) { return concerns(identity, each); });
    return {identity, checked_body(given, *fleet.model, point, field).SerializeAsString()};
  }

  PointFact offer_checked(WriteBatch& batch, const Fact& fact, bool is_correction,
                          const Field& field) const {
    batch.offer(fact.identity, fact.body, is_correction, field);
    return as_point_fact(fact);
  }

  PointFact as_point_fact(const Fact& fact) const {
    const auto message = std::make_shared<Message>(with_identity(fact));
    return {this, fact.identity, message, Place::of(*message)};
  }

  [[noreturn]] void refuse_unknown(const Identity& identity, const Place& place,
                                   const Field& field) const {
    field.refuse(fmt::format("tail {} has no {} of {} {}", quote(identity.tail), words(),
                             quote(identity.control_point), place.describe()),
                 Code::kNotFound);
  }

  static Message with_identity(const Fact& fact) {
    auto message = parse_body<Message>(fact);
    message.set_tail(fact.identity.tail);
    if constexpr (requires { message.part(); }) {
      message.set_part(fact.identity.control_point);
    } else {
      message.set_control_point(fact.identity.control_point);
    }
    if (!fact.identity.key.starts_with(kUnnumbered)) {
      message.set_after_flight(fact.identity.flight);
    }
    return message;
  }

 private:
  /// Checks a fact and returns what is stored: no identity, and the same bytes for equal facts.
  virtual Message checked_body(const Message& given, const FleetModel& model,
                               const ControlPoint& point, const Field& field) const = 0;

  virtual void check_place(const Message& given, const Field& field) const {
    (field / "after_flight").require(given.has_after_flight());
  }

  /// The control point or the part that a fact names, or implies by leaving the name out. `field`
  /// is the fact's.
  virtual const std::string& find_subject(const FleetModel& model, const std::string& name,
                                          const Field& field) const {
    return model.control_points[model.find_control_point(name, field / "control_point")].name;
  }

  static const std::string& subject_of(const Message& message) {
    if constexpr (requires { message.part(); }) {
      return message.part();
    } else {
      return message.control_point();
    }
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
