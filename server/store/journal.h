#pragma once

#include <exception>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/store/journal_reader.h"

namespace fleettwin {

/// Another writer came first, and nothing was stored. The reader now shows what that one wrote.
class WriteConflict : public std::exception {
 public:
  const char* what() const noexcept override { return "another server wrote first"; }
};

/// Where facts are kept, by this server alone or shared with others. Safe to share between threads.
/// Every failure throws StoreError.
class Journal {
 public:
  struct Listing {
    /// The fleets that this server serves (--fleets), and the cluster's others.
    std::vector<std::string> followed;
    std::vector<std::string> elsewhere;
  };

  Journal() = default;
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  virtual ~Journal() = default;

  /// The facts that this server knows of. It needs no network.
  virtual const JournalReader& reader() const = 0;
  virtual Listing listing() const = 0;

  /// Returns once the facts are all durable. A fleet's first facts create it. Throws WriteConflict
  /// if their sequences do not continue the fleet's, or if another fleet has its name.
  virtual void append(FleetId fleet, const std::string& name, std::span<const Fact> facts) = 0;
  /// Erases a fleet, and notes that among the server's own facts. Throws WriteConflict if the fleet
  /// is no longer at `head`.
  virtual void erase(const FleetHead& head, const std::string& sender) = 0;

  /// Whether other servers may write. If not, there is no need for the two methods below.
  virtual bool is_shared() const = 0;
  /// Makes the reader show all that any server has acknowledged of a fleet. An empty name stands
  /// for the server's own facts, and for which fleets there are. Throws
  /// an Error if this server does not follow the fleet.
  virtual void catch_up(const std::string& fleet) = 0;
  /// Waits briefly, and returns the fleets that other servers have written to, named as for
  /// catch_up. Notifications can be lost, so callers must also poll.
  virtual std::set<std::string> await_changes() = 0;
};

/// The server's own fact that records a deletion.
Fact deletion_notice(const FleetHead& fleet, const std::string& sender, Sequence sequence);

}  // namespace fleettwin
