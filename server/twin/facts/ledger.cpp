#include "server/twin/facts/ledger.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <list>
#include <random>

#include "proto/suggestion.h"
#include "server/twin/facts/definition_change.h"
#include "server/twin/facts/fleet_facts.h"

namespace fleettwin {
namespace {

constexpr int kMostAttempts = 20;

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

// Where one fleet's writes wait, so that they hold up no other fleet's.
struct Ledger::Desk {
  std::mutex queue_mutex;
  /// The thread of the first does the work.
  std::list<Request*> queue;
  /// Held from a request's checks to its commit.
  std::mutex write_mutex;
};

Ledger::Ledger(Journal& journal, FleetListener& listener, Metrics& metrics)
    : journal_(&journal), listener_(&listener), metrics_(&metrics) {
  for (const std::string& name : journal.listing().followed) {
    adopt(name);
  }
}

std::shared_ptr<Ledger::Desk> Ledger::desk_of(const std::string& name) {
  const std::lock_guard lock(fleets_mutex_);
  std::shared_ptr<Desk> desk = desks_[name].lock();
  if (!desk) {
    desks_[name] = desk = std::make_shared<Desk>();
    std::erase_if(desks_, [](const auto& other) { return other.second.expired(); });
  }
  return desk;
}

void Ledger::refresh(const std::string& name) {
  const std::optional<FleetHead> head = journal().fleet(name);
  const std::optional<FleetRecord> known = find(name);
  if (head && known ? head->id != known->id || head->sequence > known->sequence : head || known) {
    const std::shared_ptr<Desk> desk = desk_of(name);
    const std::lock_guard lock(desk->write_mutex);
    adopt(name);
  }
}

void Ledger::adopt(const std::string& name) {
  const std::optional<FleetHead> head = journal().fleet(name);
  const std::optional<FleetRecord> known = find(name);
  if (head && known && head->id == known->id) {
    if (head->sequence > known->sequence) {
      publish(advance_fleet_record(journal(), *known, head->sequence), {});
    }
    return;
  }
  if (known) {
    listener_->closing(known->id);
    const std::lock_guard lock(fleets_mutex_);
    fleets_.erase(name);
  }
  if (head) {
    publish(read_fleet_record(journal(), *head), {});
  }
}

void Ledger::persist(const std::string& name, const std::function<void()>& work) {
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    try {
      work();
      return;
    } catch (const Overtaken&) {
      metrics_->add(Metrics::Count::kOvertakenWrites);
      adopt(name);
    }
  }
  throw Error(Code::kUnavailable, "other servers keep writing to this fleet first");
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
    response.Clear();
    response.set_effect(v1::ApplyFleetResponse::UNCHANGED);
    if (offer_definition(draft, model)) {
      response.set_effect(before.model ? v1::ApplyFleetResponse::CHANGED
                                       : v1::ApplyFleetResponse::CREATED);
      if (before.model) {
        describe_change(journal(), before, *model, response);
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
  const std::shared_ptr<Desk> desk = desk_of(name);
  const std::lock_guard lock(desk->write_mutex);
  Written written;
  persist(name, [&] {
    Draft draft(journal(),
                find(name).value_or(FleetRecord{.id = new_fleet_id(),
                                                .tails = std::make_shared<FleetRecord::Tails>()}),
                sender);
    offer(draft);
    if (!validate_only) {
      commit(draft.record(), draft.facts(), draft.changes());
    }
    written = {draft.record(), draft.receipt()};
  });
  return written;
}

bool Ledger::outlasts_deletion(const FleetRecord& fleet) {
  const std::shared_ptr<Desk> desk = desk_of(fleet.name());
  const std::lock_guard lock(desk->write_mutex);
  return journal().last_sequence(fleet.id) > 0;
}

void Ledger::erase(const std::string& name, bool force, const std::string& sender) {
  const std::shared_ptr<Desk> desk = desk_of(name);
  const std::lock_guard lock(desk->write_mutex);
  persist(name, [&] {
    const FleetRecord doomed = fleet(name);
    if (!force && has_measurements(journal(), doomed.id)) {
      throw Error(Code::kFailedPrecondition,
                  fmt::format("fleet {} has flights, inspections, repairs or readings; use force "
                              "to delete them for good",
                              quote(name)));
    }
    listener_->closing(doomed.id);
    try {
      journal_->erase({doomed.id, name, doomed.sequence}, sender);
    } catch (...) {
      listener_->changed(doomed, {});
      throw;
    }
  });
  spdlog::info("fleet {} deleted by {}", quote(name), sender);
  const std::lock_guard fleets_lock(fleets_mutex_);
  fleets_.erase(name);
}

Ledger::Written Ledger::write(const std::string& name, bool validate_only,
                              const std::function<void(Draft&)>& offer, const std::string& sender) {
  const std::shared_ptr<Desk> desk = desk_of(name);
  std::list<Request*>& queue = desk->queue;
  Request request{name, validate_only, offer, sender};
  std::unique_lock lock(desk->queue_mutex);
  queue.push_back(&request);
  request.turn.wait(lock, [&] { return request.is_settled || queue.front() == &request; });
  if (!request.is_settled) {
    const std::vector<Request*> waiting(queue.begin(), queue.end());
    lock.unlock();
    const std::vector<Request*> settled = settle(*desk, waiting);
    lock.lock();
    for (Request* done : settled) {
      done->is_settled = true;
      done->turn.notify_one();
    }
    queue.remove_if([](const Request* other) { return other->is_settled; });
    if (!queue.empty()) {
      queue.front()->turn.notify_one();
    }
  }
  if (request.failure) {
    std::rethrow_exception(request.failure);
  }
  return std::move(request.written);
}

std::vector<Ledger::Request*> Ledger::settle(Desk& desk, const std::vector<Request*>& waiting) {
  const std::lock_guard lock(desk.write_mutex);
  std::vector<Request*> settled;
  try {
    persist(waiting.front()->name, [&] { commit_together(waiting, settled); });
  } catch (...) {
    for (Request* request : settled) {
      request->failure = std::current_exception();
    }
  }
  return settled;
}

// A draft reads only what is committed, so one that concerns a tail of an earlier draft must wait.
void Ledger::commit_together(const std::vector<Request*>& waiting, std::vector<Request*>& settled) {
  settled.clear();
  std::optional<FleetRecord> record;
  std::vector<Fact> facts;
  std::vector<Change> changes;
  std::set<std::string> tails;
  for (Request* request : waiting) {
    request->failure = nullptr;
    try {
      Draft draft(journal(), record ? *record : fleet(request->name), request->sender);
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
  commit(record.value_or(FleetRecord()), facts, std::move(changes));
}

void Ledger::commit(const FleetRecord& fleet, std::span<const Fact> facts,
                    std::vector<Change> changes) {
  if (facts.empty()) {
    // A fact may have counted as repeated that another server wrote after the record was read.
    if (fleet.model && journal().last_sequence(fleet.id) != fleet.sequence) {
      throw Overtaken();
    }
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
