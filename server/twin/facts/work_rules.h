#pragma once

#include <map>

#include "server/twin/facts/typed_point_rules.h"
#include "server/twin/facts/work_identity.h"

namespace fleettwin {

/// A kind of point fact that people record of their work. It may be placed by flight, hours or
/// date, and its message also has the details airframe_hours, date, inspector, work_order and
/// remarks.
template <class Message>
class WorkRules : public TypedPointRules<Message> {
  using Base = TypedPointRules<Message>;

 public:
  using Base::Base;

  PointFact offer(WriteBatch& batch, const Message& given, bool is_correction,
                  const Field& field) const final {
    Fact fact = this->checked(batch.record(), given, field);
    const Message body = Base::with_identity(fact);
    const std::vector<KnownWork> known = known_beside(batch, fact.identity, body);
    const KnownWork* same = same_work(label_of(body), known, is_correction);
    fact.identity.key = same != nullptr ? same->fact.identity.key
                                        : unused_key(label_of(body), known, fact.identity.key);
    if (same != nullptr && same->agrees && !is_correction) {
      // Whichever came first, the record ends up with all the details.
      auto whole = parse_body<Message>(same->fact);
      whole.MergeFrom(parse_body<Message>(fact));
      const std::string body_in_full = whole.SerializeAsString();
      const auto versions = batch.journal().versions(batch.record().id, fact.identity);
      // But what a correction has taken out stays out.
      if (body_in_full == same->fact.body ||
          std::ranges::count(versions, fact.body, &Fact::body) == 0) {
        fact.body = body_in_full;
        is_correction = true;
      }
    }
    return this->offer_checked(batch, fact, is_correction, field);
  }

  /// The fact as it would be stored, but for its key. It throws as offer() does.
  PointFact preview(const FleetRecord& fleet, const Message& given, const Field& field) const {
    return this->as_point_fact(this->checked(fleet, given, field));
  }

  /// Whether a stored record has the very label of `given`. A request must offer such facts first,
  /// so that none of its other corrections is taken for theirs.
  bool is_stored(WriteBatch& batch, const Message& given, const Field& field) const {
    const Fact fact = this->checked(batch.record(), given, field);
    const Message body = Base::with_identity(fact);
    return std::ranges::count(known_beside(batch, fact.identity, body), label_of(body),
                              &KnownWork::label) > 0;
  }

  Fact find(const JournalReader& journal, const FleetRecord& fleet, const Message& given,
            const Field& field) const final {
    const Identity identity = this->checked_identity(fleet, given, field);
    const std::vector<KnownWork> known = stored_beside(journal, fleet, identity, given);
    for (const KnownWork& work : known) {
      if (std::cmp_equal(work.fact.sequence, given.sequence()) &&
          work.label().place == label_of(given).place) {
        return work.fact;
      }
    }
    const std::vector<const KnownWork*> named = named_work(label_of(given), known);
    if (named.empty()) {
      this->refuse_unknown(identity, Place::of(given), field);
    }
    if (named.size() > 1) {
      field.refuse(fmt::format("there is more than one {}; give the method, and any repeat, date, "
                               "inspector and work order",
                               this->describe_at(identity, Place::of(given))),
                   Code::kFailedPrecondition);
    }
    return named.front()->fact;
  }

 protected:
  void check_place(const Message& given, const Field& field) const override {
    if (Place::of(given) == Place()) {
      (field / "after_flight").refuse("is required, unless airframe_hours or a date is given");
    }
  }

 private:
  /// As checked_body(), but without the details.
  virtual Message checked_work(const Message& given, const FleetModel& model,
                               const ControlPoint& point, const Field& field) const = 0;

  /// By default, a place has one record.
  virtual WorkLabel label_of(const Message& message) const {
    return {Place::of(message).leading()};
  }

  Message checked_body(const Message& given, const FleetModel& model, const ControlPoint& point,
                       const Field& field) const final {
    constexpr std::size_t kLongestName = 128;
    Message body = checked_work(given, model, point, field);
    if (given.has_airframe_hours()) {
      body.set_airframe_hours(
          (field / "airframe_hours").within(given.airframe_hours(), 0, kMostAirframeHours) + 0.0);
    }
    if (given.has_date()) {
      body.mutable_date()->set_seconds(checked_date(given.date(), field / "date"));
    }
    body.set_inspector((field / "inspector").text(given.inspector(), kLongestName));
    body.set_work_order((field / "work_order").text(given.work_order(), kLongestName));
    body.set_remarks((field / "remarks").text(given.remarks(), kLongestNote));
    return body;
  }

  static bool agree(const Message& first, const Message& second) {
    const auto merged = [](Message base, const Message& over) {
      base.MergeFrom(over);
      return base.SerializeAsString();
    };
    const auto bare = [](Message whole) {
      whole.clear_airframe_hours();
      whole.clear_date();
      whole.clear_inspector();
      whole.clear_work_order();
      whole.clear_remarks();
      return whole.SerializeAsString();
    };
    return bare(first) == bare(second) && merged(first, second) == merged(second, first);
  }

  KnownWork known_work(const Fact& fact, const Message& given) const {
    const Message body = Base::with_identity(fact);
    return {.fact = fact,
            .labels = {label_of(body)},
            .is_withdrawn = body.withdrawn(),
            .agrees = agree(body, given)};
  }

  std::vector<KnownWork> stored_beside(const JournalReader& journal, const FleetRecord& fleet,
                                       const Identity& identity, const Message& given) const {
    std::vector<KnownWork> known;
    for (const Fact& fact : journal.current(fleet.id, {identity.kind, fleet.sequence, identity.tail,
                                                       identity.flight, identity.flight})) {
      if (!fact.identity.is_beside(identity)) {
        continue;
      }
      KnownWork& work = known.emplace_back(known_work(fact, given));
      if (work.label().place == label_of(given).place) {
        work.labels.clear();
        for (const Fact& version : journal.versions(fleet.id, fact.identity)) {
          work.labels.push_back(label_of(Base::with_identity(version)));
        }
      }
    }
    return known;
  }

  std::vector<KnownWork> known_beside(WriteBatch& batch, const Identity& identity,
                                      const Message& given) const {
    std::vector<KnownWork> known = stored_beside(batch.journal(), batch.record(), identity, given);
    for (const Fact& fact : batch.offered_beside(identity)) {
      auto work = std::ranges::find(known, fact.identity,
                                    [](const KnownWork& each) { return each.fact.identity; });
      if (work == known.end()) {
        work = known.insert(work, known_work(fact, given));
      } else if (!fact.body.empty()) {
        *work = known_work(fact, given);
      }
      work->is_offered = true;
    }
    return known;
  }
};

}  // namespace fleettwin
