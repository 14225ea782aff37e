#include "server/twin/facts/journal_writer.h"

#include <condition_variable>
#include <list>
#include <random>

namespace fleettwin {
namespace {

constexpr int kMostAttempts = 20;

// Random, so that snapshots from another journal are never taken for this one's.
FleetId new_fleet_id() {
  std::random_device device;
  return std::uniform_int_distribution<FleetId>(1, (FleetId{1} << 47) - 1)(device);
}

}  // namespace

struct JournalWriter::Request {
  const std::string& name;
  bool validate_only;
  const Offer& offer;
  const std::string& recorded_by;

  Written written;
  std::exception_ptr failure;
  bool is_done = false;
  std::condition_variable wakeup;
};

// Each fleet has its own, so that its writes hold up no other fleet's.
struct JournalWriter::FleetQueue {
  std::mutex requests_mutex;
  /// The thread of the first commits for the others, as in LevelDB's DBImpl::Write.
  std::list<Request*> requests;
  /// Held from a request's checks to its commit.
  std::mutex write_mutex;
};

std::shared_ptr<JournalWriter::FleetQueue> JournalWriter::queue_of(const std::string& name) {
  const std::lock_guard lock(queues_mutex_);
  std::shared_ptr<FleetQueue> queue = queues_[name].lock();
  if (!queue) {
    queues_[name] = queue = std::make_shared<FleetQueue>();
    std::erase_if(queues_, [](const auto& other) { return other.second.expired(); });
  }
  return queue;
}

void JournalWriter::run_exclusively(const std::string& name, const std::function<void()>& write) {
  const std::shared_ptr<FleetQueue> queue = queue_of(name);
  const std::lock_guard lock(queue->write_mutex);
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    try {
      write();
      return;
    } catch (const WriteConflict&) {
      metrics_->add(Metrics::Count::kOvertakenWrites);
      catalog_->reload(name);
    }
  }
  throw Error(Code::kUnavailable, "other servers keep writing to this fleet first");
}

void JournalWriter::refresh(const std::string& name) {
  if (catalog_->is_behind(name)) {
    run_exclusively(name, [&] { catalog_->reload(name); });
  }
}

bool JournalWriter::still_exists(const FleetRecord& fleet) {
  Sequence last = 0;
  run_exclusively(fleet.name(), [&] { last = journal_->reader().last_sequence(fleet.id); });
  return last > 0;
}

void JournalWriter::erase(const std::string& name,
                          const std::function<void(const FleetRecord&)>& check,
                          const std::string& recorded_by) {
  run_exclusively(name, [&] {
    const FleetRecord fleet = catalog_->fleet(name);
    check(fleet);
    catalog_->remove(fleet,
                     [&] { journal_->erase({fleet.id, name, fleet.sequence}, recorded_by); });
  });
}

JournalWriter::Written JournalWriter::write_alone(const std::string& name, bool validate_only,
                                                  const Offer& offer,
                                                  const std::string& recorded_by) {
  Written written;
  run_exclusively(name, [&] {
    const FleetRecord blank{.id = new_fleet_id(), .tails = std::make_shared<FleetRecord::Tails>()};
    WriteBatch batch(journal_->reader(), catalog_->find(name).value_or(blank), recorded_by);
    offer(batch);
    if (!validate_only) {
      commit(batch.record(), batch.facts(), batch.changes());
    }
    written = {batch.record(), batch.receipt()};
  });
  return written;
}

JournalWriter::Written JournalWriter::write(const std::string& name, bool validate_only,
                                            const Offer& offer, const std::string& recorded_by) {
  const std::shared_ptr<FleetQueue> queue = queue_of(name);
  std::list<Request*>& requests = queue->requests;
  Request request{name, validate_only, offer, recorded_by};
  std::unique_lock lock(queue->requests_mutex);
  requests.push_back(&request);
  request.wakeup.wait(lock, [&] { return request.is_done || requests.front() == &request; });
  if (!request.is_done) {
    const std::vector<Request*> waiting(requests.begin(), requests.end());
    lock.unlock();
    std::vector<Request*> handled;
    try {
      run_exclusively(name, [&] { commit_group(waiting, handled); });
    } catch (...) {
      for (Request* failed : handled) {
        failed->failure = std::current_exception();
      }
    }
    lock.lock();
    for (Request* done : handled) {
      done->is_done = true;
      done->wakeup.notify_one();
    }
    requests.remove_if([](const Request* other) { return other->is_done; });
    if (!requests.empty()) {
      requests.front()->wakeup.notify_one();
    }
  }
  if (request.failure) {
    std::rethrow_exception(request.failure);
  }
  return std::move(request.written);
}

// A batch's checks see only what is committed, so one that concerns a tail of an earlier batch must
// wait for the next commit.
void JournalWriter::commit_group(const std::vector<Request*>& waiting,
                                 std::vector<Request*>& handled) {
  handled.clear();
  std::optional<FleetRecord> record;
  std::vector<Fact> facts;
  std::vector<Change> changes;
  std::set<std::string> tails;
  for (Request* request : waiting) {
    request->failure = nullptr;
    try {
      WriteBatch batch(journal_->reader(), record ? *record : catalog_->fleet(request->name),
                       request->recorded_by);
      const FleetRecord before = batch.record();
      request->offer(batch);
      if (batch.touches(tails)) {
        continue;
      }
      request->written = {request->validate_only ? before : batch.record(), batch.receipt()};
      request->written.receipt.set_sequence(request->written.fleet.sequence);
      record = request->written.fleet;
      for (std::size_t i = 0; !request->validate_only && i < batch.facts().size(); ++i) {
        tails.insert(batch.facts()[i].identity.tail);
        facts.push_back(std::move(batch.facts()[i]));
        changes.push_back(std::move(batch.changes()[i]));
      }
    } catch (...) {
      request->failure = std::current_exception();
    }
    handled.push_back(request);
  }
  commit(record.value_or(FleetRecord()), facts, std::move(changes));
}

void JournalWriter::commit(const FleetRecord& fleet, std::span<const Fact> facts,
                           std::vector<Change> changes) {
  if (facts.empty()) {
    // A repeat may be of a fact that another server wrote after this record, which the receipt's
    // sequence would then not cover.
    if (fleet.model && journal_->reader().last_sequence(fleet.id) != fleet.sequence) {
      throw WriteConflict();
    }
    return;
  }
  const auto start = std::chrono::steady_clock::now();
  journal_->append(fleet.id, fleet.name(), facts);
  metrics_->observe_commit(std::chrono::steady_clock::now() - start);
  metrics_->add(Metrics::Count::kFacts, facts.size());
  catalog_->publish(fleet, std::move(changes));
}

}  // namespace fleettwin
