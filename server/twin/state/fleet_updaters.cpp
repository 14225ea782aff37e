#include "server/twin/state/fleet_updaters.h"

namespace fleettwin {
namespace {

Error deleted() {
  return {Code::kNotFound, "the fleet has been deleted"};
}

}  // namespace

FleetUpdaters::~FleetUpdaters() {
  stop();
  context_.pool->drain();
  context_.snapshot_writer->drain();
  for (const auto& [id, updater] : updaters_) {
    updater->save();
  }
}

void FleetUpdaters::changed(const FleetRecord& fleet, std::vector<Change> changes) {
  const std::lock_guard lock(mutex_);
  auto& updater = updaters_[fleet.id];
  if (!updater) {
    updater = std::make_shared<FleetUpdater>(context_);
  }
  updater->update_to(fleet, std::move(changes));
}

void FleetUpdaters::closing(FleetId fleet) {
  const std::lock_guard lock(mutex_);
  updaters_.extract(fleet).mapped()->close(deleted());
  context_.snapshot_writer->post([this] { prune_snapshots(); });
}

std::shared_ptr<const FleetState> FleetUpdaters::await(const FleetRecord& fleet, Sequence sequence,
                                                       const Interrupt& interrupt) const {
  std::unique_lock lock(mutex_);
  const auto found = updaters_.find(fleet.id);
  if (found == updaters_.end()) {
    throw deleted();
  }
  const std::shared_ptr<FleetUpdater> updater = found->second;
  lock.unlock();
  return updater->await(sequence, interrupt);
}

void FleetUpdaters::wait_for(FleetId fleet, Sequence sequence,
                             std::chrono::milliseconds most) const {
  std::unique_lock lock(mutex_);
  if (const auto found = updaters_.find(fleet); found != updaters_.end()) {
    const std::shared_ptr<FleetUpdater> updater = found->second;
    lock.unlock();
    updater->wait_for(sequence, most);
  }
}

std::shared_ptr<const FleetState> FleetUpdaters::latest(FleetId fleet) const {
  const std::lock_guard lock(mutex_);
  const auto found = updaters_.find(fleet);
  return found == updaters_.end() ? nullptr : found->second->latest();
}

Sequence FleetUpdaters::pending() const {
  Sequence total = 0;
  for (const auto& [id, updater] : updaters()) {
    total += updater->pending();
  }
  return total;
}

void FleetUpdaters::prune_snapshots() {
  std::vector<FleetId> kept;
  for (const auto& [id, updater] : updaters()) {
    kept.push_back(id);
  }
  context_.snapshots->keep_fleets(kept);
}

void FleetUpdaters::stop() {
  for (const auto& [id, updater] : updaters()) {
    updater->close({Code::kUnavailable, "the server is stopping"});
  }
}

FleetUpdaters::Updaters FleetUpdaters::updaters() const {
  const std::lock_guard lock(mutex_);
  return updaters_;
}

}  // namespace fleettwin
