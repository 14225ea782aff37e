#include "server/twin/state/fleet_updater.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "proto/suggestion.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostPendingBytes = 32'000'000;

std::size_t bytes_of(const Change& change) {
  std::size_t bytes = sizeof change;
  if (change.profile) {
    bytes += sizeof(FlightProfile) + std::span(change.profile->channels).size_bytes();
  }
  for (std::size_t i = 0; change.totals && i < change.totals->loads.size(); ++i) {
    const LoadTotals& totals = change.totals->loads[i];
    bytes +=
        sizeof totals + std::span(totals.sums).size_bytes() + std::span(totals.series).size_bytes();
  }
  return bytes;
}

}  // namespace

void FleetUpdater::update_to(const FleetRecord& record, std::vector<Change> changes) {
  const std::lock_guard lock(mutex_);
  for (Change& change : changes) {
    pending_bytes_ += bytes_of(change);
    pending_changes_.push_back(std::move(change));
  }
  if (pending_bytes_ > kMostPendingBytes) {
    pending_changes_ = {};  // advance_fleet() then reads the journal.
  }
  target_ = record;
  waiting_since_ = waiting_since_.value_or(Clock::now());
  schedule();
}

std::shared_ptr<const FleetState> FleetUpdater::await(Sequence sequence,
                                                      const Interrupt& interrupt) {
  constexpr std::chrono::milliseconds kInterruptPeriod(50);
  std::unique_lock lock(mutex_);
  const std::size_t failed_before = failed_updates_;
  schedule();  // A failed update is tried again only when someone asks.
  while (true) {
    check_open();
    if (state_ && reached() >= sequence) {
      return state_;
    }
    if (failed_updates_ != failed_before) {
      throw Error(Code::kUnavailable, "the twins cannot be computed; " + last_failure_);
    }
    interrupt();
    progressed_.wait_for(lock, kInterruptPeriod);
  }
}

void FleetUpdater::wait_for(Sequence sequence, std::chrono::milliseconds most) {
  std::unique_lock lock(mutex_);
  progressed_.wait_for(lock, most, [&] { return reached() >= sequence || !is_scheduled_; });
}

std::shared_ptr<const FleetState> FleetUpdater::latest() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

void FleetUpdater::close(const Error& reason) {
  const std::lock_guard lock(mutex_);
  closed_ = reason;
  progressed_.notify_all();
}

void FleetUpdater::save() const {
  const std::lock_guard lock(mutex_);
  if (!state_) {
    return;
  }
  for (const auto& [tail, twin] : state_->tails) {
    if (twin->unsaved_flights > 0) {
      save_loads(context_, state_->record, tail, twin->loads);
    }
  }
}

Sequence FleetUpdater::pending() const {
  const std::lock_guard lock(mutex_);
  return target_.sequence - reached();
}

void FleetUpdater::schedule() {
  if (!is_scheduled_ && !closed_ && reached() < target_.sequence) {
    is_scheduled_ = true;
    context_.pool->post([self = shared_from_this()] { self->run_update(); });
  }
}

void FleetUpdater::check_open() const {
  if (closed_) {
    throw Error(*closed_);
  }
}

void FleetUpdater::run_update() {
  std::unique_lock lock(mutex_);
  const FleetRecord target = target_;
  const auto before = state_;
  std::vector<Change> fresh = std::exchange(pending_changes_, {});
  pending_bytes_ = 0;
  const auto since = std::exchange(waiting_since_, std::nullopt).value_or(Clock::now());
  lock.unlock();

  std::shared_ptr<const FleetState> after;
  std::string failure;
  try {
    after = advance_fleet(context_, target, before.get(), std::move(fresh), [this] {
      const std::lock_guard inner_lock(mutex_);
      check_open();
    });
    // The facts of a fleet that another server deletes go before its updater is closed.
    if (context_.journal->last_sequence(target.id) < target.sequence) {
      after = nullptr;
      throw StoreError("its facts are gone");
    }
    context_.metrics->observe_ingest_lag(Clock::now() - since);
  } catch (const std::exception& error) {
    failure = error.what();
  }

  lock.lock();
  is_scheduled_ = false;
  if (after) {
    state_ = after;
    schedule();
  } else if (!closed_) {
    spdlog::error("fleet {} cannot follow its journal: {}", quote(target.name()), failure);
    ++failed_updates_;
    last_failure_ = failure;
  }
  progressed_.notify_all();
  lock.unlock();  // Before the old state is freed, which takes time.
}

}  // namespace fleettwin
