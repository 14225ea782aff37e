#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fleettwin/v1/twin.pb.h"
#include "models/inference/evidence.h"
#include "server/twin/facts/point_fact.h"

namespace fleettwin {

/// What a part has been through on tails that it has left. Its hours are NaN if unknown.
struct EarlierService {
  double flights = 0;
  double hours = 0;
};

/// An inspection, a repair or a part change, and what the twin makes of it.
struct PartRecord {
  using Use = v1::ControlPointTwin::Assessment::Use;

  bool is(FactKind kind) const { return fact.identity.kind == kind; }
  bool is_quarantined() const { return use == v1::ControlPointTwin::Assessment::QUARANTINED; }

  /// Its tail and its age are those that the part was on then.
  PointFact fact;
  Use use = v1::ControlPointTwin::Assessment::USED;
  /// The observation that it is in, if any.
  std::optional<std::size_t> step;
  /// Its age on the part's present tail, which for a record from another is that of the fitting.
  std::uint32_t age = 0;
  /// Between the record and the fitting.
  EarlierService since;
};

/// The story of the part that is, or was, at one control point of one tail.
struct PartLife {
  /// The last finding of a crack that no repair has followed, or null. A doubtful finding counts.
  /// One that may be a false call does not, once a later inspection has found nothing.
  const PartRecord* open_crack(const FleetModel& model) const;

  /// The last sound inspection or repair, or null. Finding nothing by a coarser method than the
  /// control point's own does not count.
  const PartRecord* last_looked_at(const FleetModel& model, const ControlPoint& point) const;

  /// The inspection in that observation, or null.
  const PointFact* inspection_at(std::size_t step) const;

  /// In order of service, from all the tails that it has been on.
  std::vector<PartRecord> records;
  /// How many of those are from before its fitting.
  std::size_t earlier_records = 0;
  /// Empty if it is not known.
  std::string serial;
  /// Whether it was fitted by a part change, and the tail's age then.
  bool is_changed = false;
  std::uint32_t fitted_at = 0;
  /// Its service until then, with the damage of that and the estimated part of the damage.
  EarlierService earlier;
  double earlier_damage = 0;
  double earlier_estimated_damage = 0;
  /// What quarantined flights on earlier tails recorded beyond missing ones, since its last repair.
  LoadTotals earlier_excess;
  /// As the flag UNKNOWN_PART.
  bool is_unknown = false;
  /// Whether it has been fitted to another tail since, whose twin then has its evidence.
  bool has_moved_on = false;
};

/// A part's life with the observations that its filter runs on.
struct TracedPart {
  PartLife life;
  std::vector<Observation> observations;
};

}  // namespace fleettwin
