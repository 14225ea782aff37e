#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/store/sqlite.h"

namespace fleettwin {

/// Tells one life of a fleet from another under the same name.
using FleetId = std::int64_t;
/// Numbers a fleet's facts from 1, in the order that they were accepted.
using Sequence = std::int64_t;

/// The server's own facts are kept as those of this fleet, which fleets() does not list.
inline constexpr FleetId kServerJournal = 0;

/// The numbers are stored: never reuse or change one.
enum class FactKind : std::uint8_t {
  kDefinition = 1,
  kTail = 2,
  kFlight = 3,
  kInspection = 4,
  kRepair = 5,
  kReading = 6,
  kToken = 7,
  kDeletion = 8,
};

/// What a fact is about. A later fact with the same identity corrects it.
struct Identity {
  FactKind kind = FactKind::kDefinition;
  std::string tail;
  std::uint32_t flight = 0;
  std::string control_point;

  auto operator<=>(const Identity&) const = default;
};

struct Fact {
  Identity identity;
  /// The journal does not look inside. It compresses a flight's.
  std::string body;
  Sequence sequence = 0;
  /// Microseconds since 1970.
  std::int64_t recorded_at = 0;
  std::string recorded_by;
};

/// Picks facts in every version, oldest first.
struct TrailQuery {
  Sequence after = 0;
  Sequence until = 0;
  /// What is absent or empty matches any.
  std::optional<FactKind> kind;
  std::string tail;
  std::string recorded_by;
  std::int64_t recorded_from = std::numeric_limits<std::int64_t>::min();
  std::int64_t recorded_before = std::numeric_limits<std::int64_t>::max();
  /// If not, flights come without their bodies.
  bool with_loads = true;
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

/// The facts of every fleet, in SQLite. Facts are only ever appended, so a read up to a sequence
/// is the same whenever it is made. Safe to share between threads, and readers never wait for the
/// writer. Every failure throws StoreError.
class Journal {
 public:
  struct Head {
    FleetId id = 0;
    std::string name;
    Sequence sequence = 0;
  };

  /// For writing, it creates the file or migrates it if need be. One of a newer format is refused
  /// untouched. A journal that is open for reading may be one that a server is using.
  explicit Journal(std::filesystem::path file, Database::Access access = Database::Access::kWrite);

  /// Returns once the facts are all synced to disk. Their sequences must continue the fleet's.
  void append(FleetId fleet, const std::string& name, std::span<const Fact> facts);
  /// Appends `notice` to the server's journal in the same transaction.
  void erase(FleetId fleet, const Fact& notice);

  std::vector<Head> fleets() const;
  /// Every fact that had this identity, oldest first.
  std::vector<Fact> versions(FleetId fleet, const Identity& identity) const;
  /// The last version of each fact, in order of identity.
  std::vector<Fact> current(FleetId fleet, const FactQuery& query) const;
  /// Until `visit` returns false. It is also told whether a fact replaced an earlier one.
  void trail(FleetId fleet, const TrailQuery& query,
             const std::function<bool(const Fact&, bool replaces)>& visit) const;
  /// The last fact that was recorded at or before that time, or 0.
  Sequence sequence_at(FleetId fleet, std::int64_t time) const;
  Sequence last_sequence(FleetId fleet) const;
  bool has_any(FleetId fleet, FactKind kind) const;

  /// The tails that have facts in (after, until].
  std::vector<std::string> changed_tails(FleetId fleet, Sequence after, Sequence until) const;
  /// A tail's facts in (after, until], oldest first and without their bodies.
  std::vector<Fact> changes(FleetId fleet, const std::string& tail, Sequence after,
                            Sequence until) const;

  /// In ascending order, each once.
  std::vector<std::uint32_t> flight_numbers(FleetId fleet, const std::string& tail) const;
  /// Zero if the tail has no flight.
  std::uint32_t last_flight(FleetId fleet, const std::string& tail) const;

 private:
  struct GiveBack {
    const Journal* journal;
    void operator()(Database* reader) const;
  };

  void restart_long_log();
  void insert(FleetId fleet, const Fact& fact);
  std::unique_ptr<Database, GiveBack> borrow_reader() const;

  std::filesystem::path file_;
  std::mutex writer_mutex_;
  Database writer_;
  std::chrono::steady_clock::time_point next_look_at_log_;
  mutable std::mutex readers_mutex_;
  mutable std::vector<std::unique_ptr<Database>> idle_readers_;
};

}  // namespace fleettwin
