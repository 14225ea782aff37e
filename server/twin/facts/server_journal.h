#pragma once

#include <cstdint>
#include <mutex>
#include <string>

#include "server/store/journal.h"

namespace fleettwin {

/// The sender of facts on a server that has no tokens.
inline constexpr const char* kAnonymous = "anonymous";
/// That of what `fleettwin-server` itself does to a stopped server's data.
inline constexpr const char* kConsole = "console";

/// Since 1970.
std::int64_t microseconds_now();

/// The facts that belong to no fleet: tokens, and the deletions of fleets. Safe to share between
/// threads. Writes throw StoreError.
class ServerJournal {
 public:
  explicit ServerJournal(Journal& journal) : journal_(&journal) {}

  /// Returns the fact as it was stored.
  Fact append(Identity identity, std::string body, const std::string& sender);
  void erase_fleet(FleetId fleet, const std::string& name, const std::string& sender);

  /// The last version of each.
  std::vector<Fact> current(FactKind kind) const;

 private:
  Fact next(Identity identity, std::string body, const std::string& sender) const;

  Journal* journal_;
  std::mutex mutex_;
};

}  // namespace fleettwin
