#include "server/twin/facts/fleet_catalog.h"

#include <algorithm>

#include "proto/suggestion.h"

namespace fleettwin {

FleetCatalog::FleetCatalog(const Journal& journal, FleetListener& listener)
    : journal_(&journal.reader()), listener_(&listener) {
  for (const std::string& name : journal.listing().followed) {
    reload(name);
  }
}

std::optional<FleetRecord> FleetCatalog::find(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  const auto found = fleets_.find(name);
  return found == fleets_.end() ? std::nullopt : std::optional(found->second);
}

FleetRecord FleetCatalog::fleet(const std::string& name) const {
  if (auto found = find(name)) {
    return *std::move(found);
  }
  std::vector<std::string> known;
  std::ranges::transform(fleets(), std::back_inserter(known), &FleetRecord::name);
  throw UnknownFleet("there is no fleet " + quote(name), suggest(name, known));
}

std::vector<FleetRecord> FleetCatalog::fleets() const {
  const std::lock_guard lock(mutex_);
  std::vector<FleetRecord> all;
  all.reserve(fleets_.size());
  for (const auto& [name, record] : fleets_) {
    all.push_back(record);
  }
  return all;
}

bool FleetCatalog::is_behind(const std::string& name) const {
  const std::optional<FleetHead> head = journal().fleet(name);
  const std::optional<FleetRecord> known = find(name);
  return head && known ? head->id != known->id || head->sequence > known->sequence : head || known;
}

void FleetCatalog::publish(const FleetRecord& fleet, std::vector<Change> changes) {
  listener_->changed(fleet, std::move(changes));
  const std::lock_guard lock(mutex_);
  fleets_[fleet.name()] = fleet;
}

void FleetCatalog::reload(const std::string& name) {
  const std::optional<FleetHead> head = journal().fleet(name);
  const std::optional<FleetRecord> known = find(name);
  if (head && known && head->id == known->id) {
    if (head->sequence > known->sequence) {
      publish(advance_fleet_record(journal(), *known, head->sequence), {});
    }
    return;
  }
  if (known) {
    remove(*known, [] {});
  }
  if (head) {
    publish(read_fleet_record(journal(), *head), {});
  }
}

void FleetCatalog::remove(const FleetRecord& fleet, const std::function<void()>& erase_facts) {
  listener_->closing(fleet.id);
  try {
    erase_facts();
  } catch (...) {
    listener_->changed(fleet, {});
    throw;
  }
  const std::lock_guard lock(mutex_);
  fleets_.erase(fleet.name());
}

}  // namespace fleettwin
