#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/twin/history/part_tracer.h"
#include "server/twin/state/tail_twin.h"

namespace fleettwin {

/// The inspected tails of one coupling group, at one control point.
struct CouplingGroup {
  std::shared_ptr<const Coupler> coupler;
  /// The tail of each of its senders.
  std::vector<std::string> tails;
};

/// By control point and group. A group with no inspection or no coupling has none.
using CouplingGroups =
    std::map<std::pair<std::size_t, std::string>, std::shared_ptr<const CouplingGroup>>;

/// All a fleet's twins after one fact. It is immutable, so an answer needs no lock and includes
/// exactly the facts up to `record.sequence`. Successive states share what has not changed.
struct FleetState {
  FleetRecord record;
  TailTwins tails;
  CouplingGroups groups;
  /// What the fleet's flights are usually like. The pointer changes only with the value.
  std::shared_ptr<const Baseline> baseline;
  /// What estimated flying is measured against. Likewise, and null until some tail has needed it.
  std::shared_ptr<const UsageSample> baseline_usage;
  /// The tails that a part has moved between.
  std::shared_ptr<const std::set<std::string>> linked_tails;
  /// No fact after this one has changed the definition or the shared evidence.
  Sequence last_fleetwide_change = 0;
  /// True for a result of without(), whose coupled particles are not cached.
  bool is_hypothetical = false;

  /// The tails that are not retired, in order of ID.
  std::vector<const TailTwin*> in_service() const;
  /// The same among a request's `tails`, if it has any. Throws an Error if one is unknown.
  std::vector<const TailTwin*> in_service(
      const google::protobuf::RepeatedPtrField<std::string>& only) const;
  /// Null if the tail's group shares nothing.
  const CouplingGroup* coupling_group(const std::string& tail, std::size_t point) const;

  /// The flights of all tails, to stand in for a tail that has too few.
  Usage usage(std::size_t point) const;

  /// The mean duration of those flights, or NaN.
  double flight_hours() const;

  /// When the median tail in service last flew, in seconds, or the least number if none is dated.
  std::int64_t usual_last_flight_time() const;

  /// By tail.
  using Baselines = std::map<std::string, const Baseline*>;
  /// The fleet's baseline, if those tails had these in place of theirs.
  std::shared_ptr<const Baseline> baseline_with(const Baselines& changed) const;

  /// What withdrawing an inspection would make of this state. `holder` is the tail that has, or
  /// last had, the part that it was made on. It touches no snapshot.
  FleetState without(const Identity& inspection, const std::string& holder, std::size_t point,
                     const Interrupt& interrupt) const;

  /// What usage() has worked out, by control point, flight_hours() and usual_last_flight_time().
  struct Usages {
    std::mutex mutex;
    std::map<std::size_t, Usage> fleet_wide;
    std::optional<double> flight_hours;
    std::optional<std::int64_t> last_flight_time;
  };
  std::shared_ptr<Usages> usages = std::make_shared<Usages>();
};

/// The state as of `record`, from an earlier state of the same fleet or from null. `fresh` holds
/// the latest changes up to `record`. If they do not reach back to `before`, the journal is read.
std::shared_ptr<const FleetState> advance_fleet(const TwinContext& context,
                                                const FleetRecord& record, const FleetState* before,
                                                std::vector<Change> fresh,
                                                const Interrupt& interrupt);

}  // namespace fleettwin
