#include "server/rpc/journal_sync.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// News can be missed, and a journal that is out of reach sends none.
constexpr std::chrono::seconds kRound(1);
// Lets the commits of a busy fleet share a sync to disk.
constexpr std::chrono::milliseconds kRest(20);

}  // namespace

JournalSync::JournalSync(Journal& journal, Ledger& ledger, Gate& gate, Metrics& metrics)
    : journal_(&journal), ledger_(&ledger), gate_(&gate), metrics_(&metrics) {
  if (journal.is_shared()) {
    thread_ = std::jthread([this](const std::stop_token& stop) { keep_watch(stop); });
  }
}

JournalSync::Doubt JournalSync::catch_up(const std::string& fleet) {
  if (!journal_->is_shared()) {
    return std::nullopt;
  }
  Doubt doubt;
  try {
    journal_->catch_up(fleet);
  } catch (const StoreError& error) {
    doubt = error.what();
  }
  // Even a failure may have brought something.
  gate_->keyring().refresh();
  try {
    ledger_->refresh(fleet);
  } catch (const std::runtime_error& error) {
    // As when a newer server has written a definition that this one cannot build.
    doubt = error.what();
  }
  note(fleet, doubt);
  return doubt;
}

JournalSync::Doubt JournalSync::catch_up_with_all() {
  if (!journal_->is_shared()) {
    return std::nullopt;
  }
  Doubt doubt = catch_up("");
  for (const std::string& fleet : known_fleets()) {
    doubt = doubt ? doubt : catch_up(fleet);
  }
  return doubt;
}

// The ledger may still have one that has been deleted, and lack one that is new.
std::set<std::string> JournalSync::known_fleets() const {
  const std::vector<std::string> followed = journal_->listing().followed;
  std::set<std::string> fleets(followed.begin(), followed.end());
  for (const FleetRecord& fleet : ledger_->fleets()) {
    fleets.insert(fleet.name());
  }
  return fleets;
}

bool JournalSync::is_cut_off(const std::string& fleet) const {
  const std::lock_guard lock(mutex_);
  return cut_off_.contains(fleet);
}

void JournalSync::note(const std::string& fleet, const Doubt& doubt) {
  // A caller may name any fleet, and only those that exist are looked at again.
  const bool counts = doubt && (fleet.empty() || known_fleets().contains(fleet));
  const std::lock_guard lock(mutex_);
  if (counts ? !cut_off_.insert(fleet).second : cut_off_.erase(fleet) == 0) {
    return;
  }
  metrics_->set(Metrics::Level::kCutOff, cut_off_.empty() ? 0 : 1);
  const std::string subject = fleet.empty() ? "the server" : "fleet " + quote(fleet);
  if (doubt) {
    spdlog::warn("{} is cut off from the journal: {}", subject, *doubt);
  } else {
    spdlog::info("{} is no longer cut off", subject);
  }
}

void JournalSync::keep_watch(const std::stop_token& stop) {
  auto next_round = std::chrono::steady_clock::now();
  while (!stop.stop_requested()) {
    std::this_thread::sleep_for(kRest);
    try {
      std::set<std::string> fleets = journal_->await_news();
      if (const auto now = std::chrono::steady_clock::now(); now >= next_round) {
        next_round = now + kRound;
        fleets.merge(known_fleets());
        fleets.emplace();
      }
      for (auto fleet = fleets.begin(); fleet != fleets.end() && !stop.stop_requested(); ++fleet) {
        catch_up(*fleet);
        if (fleet->empty()) {
          gate_->expel_revoked();
        }
      }
    } catch (const std::exception& error) {
      spdlog::error("cannot follow the journal: {}", error.what());
      std::this_thread::sleep_for(kRound);
    }
  }
}

}  // namespace fleettwin
