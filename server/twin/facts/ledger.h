#pragma once

#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/telemetry/metrics.h"
#include "server/twin/facts/draft.h"
#include "server/twin/facts/server_journal.h"

namespace fleettwin {

/// Is told of every change to a fleet, in order, before the change is acknowledged. It must
/// return quickly.
class FleetListener {
 public:
  FleetListener() = default;
  FleetListener(const FleetListener&) = delete;
  FleetListener& operator=(const FleetListener&) = delete;
  virtual ~FleetListener() = default;

  /// `changes` lead up to `fleet`. They are empty for a fleet that is being recovered.
  virtual void changed(const FleetRecord& fleet, std::vector<Change> changes) = 0;
  /// The fleet's facts are about to be erased.
  virtual void closing(FleetId fleet) = 0;
};

/// Its message suggests other fleets, which not every caller may know of.
class UnknownFleet : public Error {
 public:
  UnknownFleet(const std::string& statement, const std::string& suggestion)
      : Error(Code::kNotFound, statement + suggestion), discreet(Code::kNotFound, statement) {}

  Error discreet;
};

/// The only way into the journal: it checks a request, commits all of its facts or none, and then
/// tells the listener. It never touches a particle, so no write waits for a forecast.
///
/// Safe to share between threads. Methods throw Error if they refuse, and StoreError if the disk
/// fails; either way nothing has changed. `sender` is who each fact is recorded as coming from.
class Ledger {
 public:
  struct Written {
    FleetRecord fleet;
    v1::Receipt receipt;
  };

  /// Tells the listener of every fleet in the journal.
  Ledger(Journal& journal, FleetListener& listener, Metrics& metrics);

  /// Includes every fact that has been acknowledged.
  FleetRecord fleet(const std::string& name) const;
  /// In order of name.
  std::vector<FleetRecord> fleets() const;
  const Journal& journal() const { return *journal_; }

  ServerJournal& server_journal() { return server_journal_; }

  v1::ApplyFleetResponse apply(const v1::ApplyFleetRequest& request,
                               const std::string& sender = kAnonymous);
  void erase(const std::string& name, bool force, const std::string& sender = kAnonymous);
  /// Waits for any deletion that is under way, and returns whether this fleet is still there.
  bool outlasts_deletion(const FleetRecord& fleet);

  /// Lets `offer` draft facts for a fleet while no one else writes, and then commits them.
  /// Requests that wait together and concern different tails share one sync to disk. `offer` may
  /// be called more than once, and on another thread.
  Written write(const std::string& name, bool validate_only,
                const std::function<void(Draft&)>& offer, const std::string& sender = kAnonymous);
  /// The same with a commit of its own. If there is no such fleet, the draft's record has no model,
  /// and `offer` must give it one.
  Written write_alone(const std::string& name, bool validate_only,
                      const std::function<void(Draft&)>& offer, const std::string& sender);

 private:
  struct Request;

  std::optional<FleetRecord> find(const std::string& name) const;
  /// Settles the first request, and as many as can share its commit. Returns those.
  std::vector<Request*> settle(const std::vector<Request*>& waiting);
  void commit(const FleetRecord& fleet, std::span<const Fact> facts, std::vector<Change> changes);
  void publish(const FleetRecord& fleet, std::vector<Change> changes);

  Journal* journal_;
  ServerJournal server_journal_;
  FleetListener* listener_;
  Metrics* metrics_;
  std::mutex queue_mutex_;
  /// The thread of the first does the work.
  std::list<Request*> queue_;
  /// Held from a request's checks to its commit.
  std::mutex write_mutex_;
  /// Held only briefly, so that readers never wait for the disk.
  mutable std::mutex fleets_mutex_;
  std::map<std::string, FleetRecord> fleets_;
};

}  // namespace fleettwin
