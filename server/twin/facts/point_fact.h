#pragma once

// A point fact concerns one control point of one tail at one place in its service, as an inspection
// does.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/twin/facts/fact_rules.h"
#include "server/twin/facts/place.h"

namespace fleettwin {

struct Observation;
class PointRules;

/// The latest version of a point fact. Cheap to copy.
struct PointFact {
  const PointRules* rules = nullptr;
  Identity identity;
  /// As the API lists it.
  std::shared_ptr<const google::protobuf::Message> message;
  Place place;
  /// When this version was stored, in seconds. Zero if it is only being offered.
  std::int64_t stored_at = 0;

  /// Where it falls: after which numbered flight, and after how many flights since new. Both are
  /// its identity's flight until place_facts() has worked them out.
  std::uint32_t flight = identity.flight;
  std::uint32_t age = identity.flight;
  /// What place_facts() doubts.
  std::vector<v1::Doubt> place_doubts;

  /// `Message` must be its kind's.
  template <class Message>
  const Message& as() const {
    return static_cast<const Message&>(*message);
  }

  /// Those of its kind and of its place.
  std::vector<v1::Doubt> doubts(const FleetModel& model, std::uint32_t last_recorded) const;

  /// Whether it is doubtful and not released.
  bool is_quarantined(const FleetModel& model, std::uint32_t last_recorded) const;
};

/// What the twins need of a kind of point fact. A new kind derives from TypedPointRules.
class PointRules : public FactRules {
 public:
  using FactRules::FactRules;

  /// Adds what the fact tells the filter to the observation of its control point and flight.
  virtual void observe(const PointFact& fact, const FleetModel& model, const ControlPoint& point,
                       Observation& observation) const = 0;
  /// Whether a fact of this identity is about that control point.
  virtual bool concerns(const Identity& identity, const ControlPoint& point) const {
    return identity.control_point == point.name;
  }

  /// Whether the damage starts afresh after such a fact, with no carryover from earlier loads.
  virtual bool renews() const { return false; }
  /// A backtest dates an observation by the arrival of its fact of highest precedence.
  virtual int precedence() const { return 0; }
  /// Whether a new definition changes what observe() makes of the fact.
  virtual bool is_reinterpreted(const PointFact& /*fact*/, const FleetModel& /*before*/,
                                const FleetModel& /*after*/) const {
    return false;
  }

  /// Why the fact is doubtful, on a tail whose last recorded flight is that. Empty if it is not.
  virtual std::vector<v1::Doubt> doubts(const PointFact& /*fact*/, const FleetModel& /*model*/,
                                        std::uint32_t /*last_recorded*/) const {
    return {};
  }
  /// Whether a person has said that it is to be used in spite of them.
  virtual bool is_released(const PointFact& /*fact*/) const { return false; }

  /// The body that withdraws a stored fact. Absent if it is withdrawn already.
  virtual std::optional<std::string> withdrawal_of(const Fact& stored) const = 0;

  /// One tail's or all, by tail, flight and control point.
  virtual std::vector<PointFact> read(const JournalReader& journal, const FleetRecord& fleet,
                                      const std::optional<std::string>& tail,
                                      bool with_withdrawn) const = 0;

  /// Every fact in force must keep its control point, and pass check_still_valid().
  void check_definition(const JournalReader& journal, const FleetRecord& fleet,
                        const FleetModel& changed) const final;

 protected:
  /// `point` is the fact's control point in the new definition.
  virtual void check_still_valid(const PointFact& /*fact*/, const FleetModel& /*changed*/,
                                 const ControlPoint& /*point*/) const {}
  /// Refuses a definition under which the control point would, say, "have no room for" the fact.
  [[noreturn]] void refuse_definition(const PointFact& fact, std::string_view outcome) const;
  /// Such as `repair of "spar" on tail "A1" after flight 40`.
  std::string describe_at(const Identity& identity, const Place& place) const;
};

/// The point facts of every kind that are not withdrawn, of one tail or all, in order of their
/// identities' flights.
std::vector<PointFact> point_facts_in_force(const JournalReader& journal, const FleetRecord& fleet,
                                            const std::optional<std::string>& tail);

}  // namespace fleettwin
