#include "server/twin/facts/server_journal.h"

#include <chrono>

namespace fleettwin {

std::int64_t microseconds_now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(now).count();
}

Fact ServerJournal::next(Identity identity, std::string body, const std::string& sender) const {
  return {std::move(identity), std::move(body), journal_->last_sequence(kServerJournal) + 1,
          microseconds_now(), sender};
}

Fact ServerJournal::append(Identity identity, std::string body, const std::string& sender) {
  const std::lock_guard lock(mutex_);
  Fact fact = next(std::move(identity), std::move(body), sender);
  journal_->append(kServerJournal, "", {&fact, 1});
  return fact;
}

void ServerJournal::erase_fleet(FleetId fleet, const std::string& name, const std::string& sender) {
  const std::lock_guard lock(mutex_);
  journal_->erase(fleet, next({FactKind::kDeletion, name, 0, std::to_string(fleet)}, "", sender));
}

std::vector<Fact> ServerJournal::current(FactKind kind) const {
  return journal_->current(kServerJournal, {kind, journal_->last_sequence(kServerJournal)});
}

}  // namespace fleettwin
