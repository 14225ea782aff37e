#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "server/store/fact.h"
#include "server/store/store_error.h"

namespace fleettwin {

/// Picks the facts in (after, until], with those that were later corrected.
struct ScanQuery {
  Sequence after = 0;
  Sequence until = 0;
  /// What is absent or empty matches any.
  std::optional<FactKind> kind;
  std::string tail;
  std::string recorded_by;
  std::int64_t recorded_from = std::numeric_limits<std::int64_t>::min();
  std::int64_t recorded_before = std::numeric_limits<std::int64_t>::max();
  /// If false, flights come without their bodies.
  bool with_loads = true;
  /// Fact::replaces costs a look-up for each fact.
  bool with_replaces = false;
};

/// Picks the facts of one kind, as they stood when the fleet's last fact was `as_of`.
struct FactQuery {
  FactKind kind = FactKind::kDefinition;
  Sequence as_of = 0;
  /// Every tail's if absent. The range of flights applies only with a tail.
  std::optional<std::string> tail;
  std::uint32_t first_flight = 0;
  std::uint32_t last_flight = std::numeric_limits<std::uint32_t>::max();
};

/// Looks up the facts of a journal. They are only ever appended, so a read up to a sequence is the
/// same whenever it is made. Safe to share between threads, and it never waits for a writer. Every
/// failure throws StoreError.
class JournalReader {
 public:
  JournalReader() = default;
  JournalReader(const JournalReader&) = delete;
  JournalReader& operator=(const JournalReader&) = delete;
  virtual ~JournalReader() = default;

  virtual std::vector<FleetHead> fleets() const = 0;
  virtual std::optional<FleetHead> fleet(const std::string& name) const = 0;

  /// Every fact that had this identity, oldest first.
  virtual std::vector<Fact> versions(FleetId fleet, const Identity& identity) const = 0;
  /// The last version of each fact, in order of identity.
  virtual std::vector<Fact> current(FleetId fleet, const FactQuery& query) const = 0;
  /// Visits the matching facts in order of sequence, until `visit` returns false.
  virtual void scan(FleetId fleet, const ScanQuery& query,
                    const std::function<bool(const Fact&)>& visit) const = 0;
  /// The last fact that was recorded at or before that time, or 0.
  virtual Sequence sequence_at(FleetId fleet, std::int64_t time) const = 0;
  virtual Sequence last_sequence(FleetId fleet) const = 0;
  virtual bool has_any(FleetId fleet, FactKind kind) const = 0;

  /// The tails that have facts in (after, until].
  virtual std::vector<std::string> changed_tails(FleetId fleet, Sequence after,
                                                 Sequence until) const = 0;
  /// A tail's facts in (after, until], oldest first and without their bodies.
  virtual std::vector<Fact> changes(FleetId fleet, const std::string& tail, Sequence after,
                                    Sequence until) const = 0;

  /// In ascending order, each once, without those that are withdrawn.
  virtual std::vector<std::uint32_t> flight_numbers(FleetId fleet,
                                                    const std::string& tail) const = 0;
  /// Zero if the tail has no flight.
  virtual std::uint32_t last_flight(FleetId fleet, const std::string& tail) const = 0;
};

}  // namespace fleettwin
