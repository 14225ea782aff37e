#pragma once

#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "server/access/gate.h"
#include "server/twin/facts/ledger.h"

namespace fleettwin {

/// Keeps a server's fleets and tokens up with what other servers write to its journal: before each
/// request, and in the background so that twins and watchers move unasked. On a journal that is not
/// shared it does nothing. Safe to share between threads.
class JournalSync {
 public:
  /// Why an answer may lack facts, or nothing if it cannot.
  using Doubt = std::optional<std::string>;

  JournalSync(Journal& journal, Ledger& ledger, Gate& gate, Metrics& metrics);

  /// With the tokens, and with the fleet if one is named. Throws an Error if the server does not
  /// follow it.
  Doubt catch_up(const std::string& fleet);
  Doubt catch_up_with_all();
  /// As its last catch_up found it.
  bool is_cut_off(const std::string& fleet) const;

  std::vector<std::string> fleets_elsewhere() const { return journal_->listing().elsewhere; }

 private:
  std::set<std::string> known_fleets() const;
  void note(const std::string& fleet, const Doubt& doubt);
  void keep_watch(const std::stop_token& stop);

  Journal* journal_;
  Ledger* ledger_;
  Gate* gate_;
  Metrics* metrics_;
  mutable std::mutex mutex_;
  std::set<std::string> cut_off_;
  std::jthread thread_;
};

}  // namespace fleettwin
