#pragma once

#include <cstdint>
#include <string>

namespace fleettwin {

/// Tells a fleet from a deleted one of the same name.
using FleetId = std::int64_t;
/// Numbers a fleet's facts from 1, in the order that they were accepted.
using Sequence = std::int64_t;

/// The server's own facts are kept as those of this fleet, which fleets() does not list.
inline constexpr FleetId kServerJournal = 0;

/// The numbers are stored: never reuse or change one. server/twin/facts/kinds describes each kind.
enum class FactKind : std::uint8_t {
  kDefinition = 1,
  kTail = 2,
  kFlight = 3,
  kInspection = 4,
  kRepair = 5,
  kReading = 6,
  kToken = 7,
  kDeletion = 8,
  kReview = 9,
  kPriorService = 10,
  kLogbookEntry = 11,
  kPartChange = 12,
};

/// What a fact is about. A later fact with the same identity corrects it.
struct Identity {
  FactKind kind = FactKind::kDefinition;
  std::string tail;
  std::uint32_t flight = 0;
  std::string control_point;
  /// Tells apart facts that agree in all the above. Empty for most.
  std::string key;

  bool is_beside(const Identity& other) const {
    return kind == other.kind && flight == other.flight && tail == other.tail &&
           control_point == other.control_point;
  }

  auto operator<=>(const Identity&) const = default;
};

struct Fact {
  Identity identity;
  /// Opaque to the journal, but for kWithdrawnFlight.
  std::string body;
  Sequence sequence = 0;
  /// Microseconds since 1970.
  std::int64_t recorded_at = 0;
  std::string recorded_by;
  /// Whether an earlier fact had its identity. Set only by a scan with `with_replaces`.
  bool replaces = false;
};

/// The body that withdraws a flight, whose number is then missing. Any other is longer.
inline constexpr const char* kWithdrawnFlight = "-";

/// A fleet, and its last fact.
struct FleetHead {
  FleetId id = 0;
  std::string name;
  Sequence sequence = 0;
};

/// The sender of facts on a server that has no tokens.
inline constexpr const char* kAnonymous = "anonymous";
/// The sender of facts that a `fleettwin-server` subcommand writes while the server is stopped.
inline constexpr const char* kConsole = "console";

/// Since 1970, by the system clock.
std::int64_t microseconds_now();

}  // namespace fleettwin
