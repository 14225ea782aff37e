#pragma once

#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "server/access/access_control.h"
#include "server/twin/facts/journal_writer.h"

namespace fleettwin {

/// Keeps a server's fleets and tokens up with what other servers write to its journal: before each
/// request, and in the background so that twins and watchers stay current. On a journal that is not
/// shared it does nothing. Safe to share between threads.
class JournalSync {
 public:
  /// Why an answer may lack facts, or nothing if it cannot.
  using StaleReason = std::optional<std::string>;

  JournalSync(Journal& journal, JournalWriter& writer, AccessControl& access, Metrics& metrics);

  /// Catches up with the tokens, and with the fleet if one is named. Throws an Error if the server
  /// does not follow it.
  StaleReason catch_up(const std::string& fleet);
  StaleReason catch_up_with_all();
  /// Whether the fleet's last catch_up failed.
  bool is_cut_off(const std::string& fleet) const;

  std::vector<std::string> fleets_elsewhere() const { return journal_->listing().elsewhere; }

 private:
  std::set<std::string> known_fleets() const;
  void record_status(const std::string& fleet, const StaleReason& stale_reason);
  void sync_in_background(const std::stop_token& stop);

  Journal* journal_;
  JournalWriter* writer_;
  AccessControl* access_;
  Metrics* metrics_;
  mutable std::mutex mutex_;
  std::set<std::string> cut_off_;
  std::jthread thread_;
};

}  // namespace fleettwin
