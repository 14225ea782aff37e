#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fleettwin/v1/inspection.pb.h"
#include "fleettwin/v1/reading.pb.h"
#include "fleettwin/v1/repair.pb.h"
#include "server/twin/facts/draft.h"

namespace fleettwin {

/// The rules for inspections, repairs and readings, which each concern one control point of one
/// tail after one flight. Each function throws an Error if it refuses.
template <class Work>
struct Maintenance {
  static Work describe(const Fact& fact);

  static void offer(Draft& draft, const Work& work, bool is_correction, const Field& field);
  static void withdraw(Draft& draft, const Work& work, const Field& field);

  /// The latest stored version with the identity of `work`.
  static Work find(const JournalReader& journal, const FleetRecord& fleet, const Work& work,
                   const Field& field);
  /// One tail's or all, by tail, flight and control point.
  static std::vector<Work> read(const JournalReader& journal, const FleetRecord& fleet,
                                const std::optional<std::string>& tail,
                                bool with_withdrawn = false);
};

using Inspections = Maintenance<v1::Inspection>;
using Repairs = Maintenance<v1::Repair>;
using SensorReadings = Maintenance<v1::Reading>;

}  // namespace fleettwin
