#include "server/rpc/journal_sync.h"

#include <spdlog/spdlog.h>

#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// Notifications can be lost, and an unreachable journal sends none.
constexpr std::chrono::seconds kPollPeriod(1);
// Lets the commits of a busy fleet share a sync to disk.
constexpr std::chrono::milliseconds kBatchingDelay(20);

}  // namespace

JournalSync::JournalSync(Journal& journal, JournalWriter& writer, AccessControl& access,
                         Metrics& metrics)
    : journal_(&journal), writer_(&writer), access_(&access), metrics_(&metrics) {
  if (journal.is_shared()) {
    thread_ = std::jthread([this](const std::stop_token& stop) { sync_in_background(stop); });
  }
}

JournalSync::StaleReason JournalSync::catch_up(const std::string& fleet) {
  if (!journal_->is_shared()) {
    return std::nullopt;
  }
  StaleReason stale_reason;
  try {
    journal_->catch_up(fleet);
  } catch (const StoreError& error) {
    stale_reason = error.what();
  }
  // A catch-up that failed may still have read some facts.
  access_->tokens().refresh();
  try {
    writer_->refresh(fleet);
  } catch (const std::runtime_error& error) {
    // As when a newer server has written a definition that this one cannot build.
    stale_reason = error.what();
  }
  record_status(fleet, stale_reason);
  return stale_reason;
}

JournalSync::StaleReason JournalSync::catch_up_with_all() {
  if (!journal_->is_shared()) {
    return std::nullopt;
  }
  StaleReason stale_reason = catch_up("");
  for (const std::string& fleet : known_fleets()) {
    stale_reason = stale_reason ? stale_reason : catch_up(fleet);
  }
  return stale_reason;
}

// The catalog may still have one that has been deleted, and lack one that is new.
std::set<std::string> JournalSync::known_fleets() const {
  const std::vector<std::string> followed = journal_->listing().followed;
  std::set<std::string> fleets(followed.begin(), followed.end());
  for (const FleetRecord& fleet : writer_->catalog().fleets()) {
    fleets.insert(fleet.name());
  }
  return fleets;
}

bool JournalSync::is_cut_off(const std::string& fleet) const {
  const std::lock_guard lock(mutex_);
  return cut_off_.contains(fleet);
}

void JournalSync::record_status(const std::string& fleet, const StaleReason& stale_reason) {
  // A caller may name any fleet, and only those that exist are polled, and so ever cleared.
  const bool counts = stale_reason && (fleet.empty() || known_fleets().contains(fleet));
  const std::lock_guard lock(mutex_);
  if (counts ? !cut_off_.insert(fleet).second : cut_off_.erase(fleet) == 0) {
    return;
  }
  metrics_->set(Metrics::Level::kCutOff, cut_off_.empty() ? 0 : 1);
  const std::string subject = fleet.empty() ? "the server" : "fleet " + quote(fleet);
  if (stale_reason) {
    spdlog::warn("{} is cut off from the journal: {}", subject, *stale_reason);
  } else {
    spdlog::info("{} is no longer cut off", subject);
  }
}

void JournalSync::sync_in_background(const std::stop_token& stop) {
  auto next_poll = std::chrono::steady_clock::now();
  while (!stop.stop_requested()) {
    std::this_thread::sleep_for(kBatchingDelay);
    try {
      std::set<std::string> fleets = journal_->await_changes();
      if (const auto now = std::chrono::steady_clock::now(); now >= next_poll) {
        next_poll = now + kPollPeriod;
        fleets.merge(known_fleets());
        fleets.emplace();
      }
      for (auto fleet = fleets.begin(); fleet != fleets.end() && !stop.stop_requested(); ++fleet) {
        catch_up(*fleet);
        if (fleet->empty()) {
          access_->cancel_revoked_calls();
        }
      }
    } catch (const std::exception& error) {
      spdlog::error("cannot follow the journal: {}", error.what());
      std::this_thread::sleep_for(kPollPeriod);
    }
  }
}

}  // namespace fleettwin
