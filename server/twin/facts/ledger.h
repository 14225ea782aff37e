#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/store/journal.h"
#include "server/telemetry/metrics.h"
#include "server/twin/facts/draft.h"

namespace fleettwin {

/// Is told of every change to a fleet, in order, before the change is acknowledged. It must
/// return quickly.
class FleetListener {
 public:
  FleetListener() = default;
  FleetListener(const FleetListener&) = delete;
  FleetListener& operator=(const FleetListener&) = delete;
  virtual ~FleetListener() = default;

  /// `changes` lead up to `fleet`. They are empty if the facts are to be read from the journal.
  virtual void changed(const FleetRecord& fleet, std::vector<Change> changes) = 0;
  /// The fleet's facts are about to be erased, or another server has erased them.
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
/// Safe to share between threads. Methods throw Error if they refuse, and then nothing has changed,
/// or StoreError if the journal fails. `sender` is who each fact is recorded as coming from.
class Ledger {
 public:
  struct Written {
    FleetRecord fleet;
    v1::Receipt receipt;
  };

  /// Tells the listener of every fleet in the journal.
  Ledger(Journal& journal, FleetListener& listener, Metrics& metrics);

  /// Takes in the fleet's facts that the journal's reader has gained from other servers.
  void refresh(const std::string& name);

  /// Includes every fact that this server has acknowledged or taken in.
  FleetRecord fleet(const std::string& name) const;
  /// In order of name.
  std::vector<FleetRecord> fleets() const;
  const JournalReader& journal() const { return journal_->reader(); }

  v1::ApplyFleetResponse apply(const v1::ApplyFleetRequest& request,
                               const std::string& sender = kAnonymous);
  void erase(const std::string& name, bool force, const std::string& sender = kAnonymous);
  /// Waits for any deletion that is under way, and returns whether this fleet is still there.
  bool outlasts_deletion(const FleetRecord& fleet);

  /// Lets `offer` draft facts for a fleet and then commits them, unless another server
  /// has written meanwhile: then it drafts them anew.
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
  struct Desk;

  std::optional<FleetRecord> find(const std::string& name) const;
  std::shared_ptr<Desk> desk_of(const std::string& name);

  // These need the fleet's desk.
  /// Makes the fleet's record that of the journal.
  void adopt(const std::string& name);
  /// Runs `work` until it is not overtaken.
  void persist(const std::string& name, const std::function<void()>& work);
  /// Settles the first request, and as many as can share its commit. Returns those.
  std::vector<Request*> settle(Desk& desk, const std::vector<Request*>& waiting);
  void commit_together(const std::vector<Request*>& waiting, std::vector<Request*>& settled);
  void commit(const FleetRecord& fleet, std::span<const Fact> facts, std::vector<Change> changes);
  void publish(const FleetRecord& fleet, std::vector<Change> changes);

  Journal* journal_;
  FleetListener* listener_;
  Metrics* metrics_;
  /// Held only briefly, so that readers never wait for the disk.
  mutable std::mutex fleets_mutex_;
  std::map<std::string, FleetRecord> fleets_;
  std::map<std::string, std::weak_ptr<Desk>> desks_;
};

}  // namespace fleettwin
