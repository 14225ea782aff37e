#include "server/twin/facts/ledger.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <random>

#include "proto/suggestion.h"
#include "server/twin/facts/definition_change.h"
#include "server/twin/facts/fleet_facts.h"

namespace fleettwin {
namespace {

// Random, so that snapshots from another journal never pass for this one's.
FleetId new_fleet_id() {
  std::random_device device;
  return std::uniform_int_distribution<FleetId>(1, (FleetId{1} << 47) - 1)(device);
}

}  // namespace

struct Ledger::Request {
  const std::string& name;
  bool validate_only;
  const std::function<void(Draft&)>& offer;
  const std::string& sender;

  Written written;
  std::exception_ptr failure;
  bool is_settled = false;
  std::condition_variable turn;
};

Ledger::Ledger(Journal& journal, FleetListener& listener, Metrics& metrics)
    : journal_(&journal), server_journal_(journal), listener_(&listener), metrics_(&metrics) {
  for (const Journal::Head& head : journal.fleets()) {
    publish(read_fleet_record(journal, head), {});
  }
}

std::optional<FleetRecord> Ledger::find(const std::string& name) const {
  const std::lock_guard lock(fleets_mutex_);
  const auto found = fleets_.find(name);
  return found == fleets_.end() ? std::nullopt : std::optional(found->second);
}

FleetRecord Ledger::fleet(const std::string& name) const {
  if (auto found = find(name)) {
    return *std::move(found);
  }
  std::vector<std::string> known;
  std::ranges::transform(fleets(), std::back_inserter(known), &FleetRecord::name);
  throw UnknownFleet("there is no fleet " + quote(name), suggest(name, known));
}

std::vector<FleetRecord> Ledger::fleets() const {
  const std::lock_guard lock(fleets_mutex_);
  std::vector<FleetRecord> all;
  all.reserve(fleets_.size());
  for (const auto& [name, record] : fleets_) {
    all.push_back(record);
  }
  return all;
}

v1::ApplyFleetResponse Ledger::apply(const v1::ApplyFleetRequest& request,
                                     const std::string& sender) {
  Field("definition").require(request.has_definition());
  const auto model = std::make_shared<FleetModel>(request.definition());
  const std::vector<std::string> tails(request.definition().tails().begin(),
                                       request.definition().tails().end());

  v1::ApplyFleetResponse response;
  const auto offer = [&](Draft& draft) {
    const FleetRecord before = draft.record();
    response.set_effect(v1::ApplyFleetResponse::UNCHANGED);
    if (offer_definition(draft, model)) {
      response.set_effect(before.model ? v1::ApplyFleetResponse::CHANGED
                                       : v1::ApplyFleetResponse::CREATED);
      if (before.model) {
        describe_change(*journal_, before, *model, response);
      }
    }
    for (const std::string& tail : offer_tails(draft, tails, false, Field("definition.tails"))) {
      response.add_added_tails(tail);
    }
    check_group_members(draft.record());
  };
  const std::string& name = model->definition.name();
  *response.mutable_fleet() =
      write_alone(name, request.validate_only(), offer, sender).fleet.describe();
  if (!request.validate_only()) {
    spdlog::info("fleet {} applied by {}: {}, with {} new tails", quote(name), sender,
                 v1::ApplyFleetResponse::Effect_Name(response.effect()),
                 response.added_tails_size());
  }
  return response;
}

Ledger::Written Ledger::write_alone(const std::string& name, bool validate_only,
                                    const std::function<void(Draft&)>& offer,
                                    const std::string& sender) {
  const std::lock_guard lock(write_mutex_);
  Draft draft(*journal_,
              find(name).value_or(FleetRecord{.id = new_fleet_id(),
                                              .tails = std::make_shared<FleetRecord::Tails>()}),
              sender);
  offer(draft);
  if (!validate_only) {
    commit(draft.record(), draft.facts(), draft.changes());
  }
  return {draft.record(), draft.receipt()};
}

bool Ledger::outlasts_deletion(const FleetRecord& fleet) {
  const std::lock_guard lock(write_mutex_);
  const std::optional<FleetRecord> now = find(fleet.name());
  return now && now->id == fleet.id;
}

void Ledger::erase(const std::string& name, bool force, const std::string& sender) {
  const std::lock_guard lock(write_mutex_);
  const FleetRecord doomed = fleet(name);
  if (!force && has_measurements(*journal_, doomed.id)) {
    throw Error(
        Code::kFailedPrecondition,
        fmt::format("fleet {} has flights or inspections; use force to delete them for good",
                    quote(name)));
  }
  listener_->closing(doomed.id);
  try {
    server_journal_.erase_fleet(doomed.id, name, sender);
  } catch (const StoreError&) {
    listener_->changed(doomed, {});
    throw;
  }
  spdlog::info("fleet {} deleted by {}", quote(name), sender);
  const std::lock_guard fleets_lock(fleets_mutex_);
  fleets_.erase(name);
}

Ledger::Written Ledger::write(const std::string& name, bool validate_only,
                              const std::function<void(Draft&)>& offer, const std::string& sender) {
  Request request{name, validate_only, offer, sender};
  std::unique_lock lock(queue_mutex_);
  queue_.push_back(&request);
  request.turn.wait(lock, [&] { return request.is_settled || queue_.front() == &request; });
  if (!request.is_settled) {
    const std::vector<Request*> waiting(queue_.begin(), queue_.end());
    lock.unlock();
    const std::vector<Request*> settled = settle(waiting);
    lock.lock();
    for (Request* done : settled) {
      done->is_settled = true;
      done->turn.notify_one();
    }
    queue_.remove_if([](const Request* other) { return other->is_settled; });
    if (!queue_.empty()) {
      queue_.front()->turn.notify_one();
    }
  }
  if (request.failure) {
    std::rethrow_exception(request.failure);
  }
  return std::move(request.written);
}

// A draft reads only what is committed, so one that concerns a tail of an earlier draft must wait.
std::vector<Ledger::Request*> Ledger::settle(const std::vector<Request*>& waiting) {
  const std::lock_guard lock(write_mutex_);
  std::vector<Request*> settled;
  std::optional<FleetRecord> record;
  std::vector<Fact> facts;
  std::vector<Change> changes;
  std::set<std::string> tails;
  for (Request* request : waiting) {
    if (request->name != waiting.front()->name) {
      continue;
    }
    try {
      Draft draft(*journal_, record ? *record : fleet(request->name), request->sender);
      const FleetRecord before = draft.record();
      request->offer(draft);
      if (draft.touches(tails)) {
        continue;
      }
      request->written = {request->validate_only ? before : draft.record(), draft.receipt()};
      request->written.receipt.set_sequence(request->written.fleet.sequence);
      record = request->written.fleet;
      for (std::size_t i = 0; !request->validate_only && i < draft.facts().size(); ++i) {
        tails.insert(draft.facts()[i].identity.tail);
        facts.push_back(std::move(draft.facts()[i]));
        changes.push_back(std::move(draft.changes()[i]));
      }
    } catch (...) {
      request->failure = std::current_exception();
    }
    settled.push_back(request);
  }
  try {
    commit(record.value_or(FleetRecord()), facts, std::move(changes));
  } catch (...) {
    for (Request* request : settled) {
      request->failure = std::current_exception();
    }
  }
  return settled;
}

void Ledger::commit(const FleetRecord& fleet, std::span<const Fact> facts,
                    std::vector<Change> changes) {
  if (facts.empty()) {
    return;
  }
  const auto start = std::chrono::steady_clock::now();
  journal_->append(fleet.id, fleet.name(), facts);
  metrics_->observe_commit(std::chrono::steady_clock::now() - start);
  metrics_->add(Metrics::Count::kFacts, facts.size());
  publish(fleet, std::move(changes));
}

void Ledger::publish(const FleetRecord& fleet, std::vector<Change> changes) {
  listener_->changed(fleet, std::move(changes));
  const std::lock_guard lock(fleets_mutex_);
  fleets_[fleet.name()] = fleet;
}

}  // namespace fleettwin
