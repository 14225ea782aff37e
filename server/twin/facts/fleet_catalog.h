#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/store/journal.h"
#include "server/twin/facts/write_batch.h"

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

/// Its message suggests other fleets, which a token that is limited to some must not see.
class UnknownFleet : public Error {
 public:
  UnknownFleet(const std::string& statement, const std::string& suggestion)
      : Error(Code::kNotFound, statement + suggestion),
        without_suggestion(Code::kNotFound, statement) {}

  Error without_suggestion;
};

/// The latest record of each fleet that this server follows, in memory. Safe to share between
/// threads, and it never waits for a commit.
class FleetCatalog {
 public:
  /// Tells the listener of every fleet in the journal.
  FleetCatalog(const Journal& journal, FleetListener& listener);

  const JournalReader& journal() const { return *journal_; }
  /// Includes every fact that this server has acknowledged or reloaded.
  std::optional<FleetRecord> find(const std::string& name) const;
  /// The same, but it throws UnknownFleet if there is none.
  FleetRecord fleet(const std::string& name) const;
  /// In order of name.
  std::vector<FleetRecord> fleets() const;
  /// Whether the journal shows changes to the fleet that its record lacks.
  bool is_behind(const std::string& name) const;

  // For JournalWriter, which holds the fleet's write lock.
  void publish(const FleetRecord& fleet, std::vector<Change> changes);
  /// Brings the record up to date with the journal, or drops it if the fleet is gone.
  void reload(const std::string& name);
  /// Drops the record once `erase_facts` has run. If that throws, the fleet stays.
  void remove(const FleetRecord& fleet, const std::function<void()>& erase_facts);

 private:
  const JournalReader* journal_;
  FleetListener* listener_;
  mutable std::mutex mutex_;
  std::map<std::string, FleetRecord> fleets_;
};

}  // namespace fleettwin
