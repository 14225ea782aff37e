#include "server/cluster/followed_stream.h"

#include <fmt/core.h>

#include <thread>
#include <utility>
#include <vector>

#include "cluster/entry.pb.h"
#include "server/store/journal.h"

namespace fleettwin {
namespace {

constexpr std::chrono::milliseconds kRetryPause(100);
constexpr std::chrono::milliseconds kBusyPause(1);
// What is read from a stream shares one sync to disk up to this.
constexpr std::size_t kBatchBytes = 4 << 20;

}  // namespace

std::unique_lock<std::mutex> FollowedStream::lock_stream() {
  std::unique_lock stream_lock(stream_mutex_, std::try_to_lock);
  std::unique_lock lock(mutex_);
  if (!stream_lock && !failure_) {
    lock.unlock();
    stream_lock.lock();
    lock.lock();
  }
  if (failure_ && (!stream_lock || Clock::now() < retry_at_)) {
    std::rethrow_exception(failure_);
  }
  return stream_lock;
}

void FollowedStream::attempt(const std::function<void(EntryLog&)>& work) {
  const auto fail = [&](Clock::time_point retry_at) {
    is_replica_current_ = false;
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
    retry_at_ = retry_at;
  };
  try {
    if (!log_) {
      log_ = std::make_unique<EntryLog>(*jetstream_, stream_, StreamCursor());
    }
    if (!is_replica_current_) {
      log_->rewind(replica_->cursor(stream_));
      read(*log_);
      is_replica_current_ = true;
      const std::lock_guard lock(mutex_);
      failure_ = nullptr;
    }
    work(*log_);
  } catch (const WriteConflict&) {
    throw;
  } catch (const JournalUnreachable&) {
    log_.reset();  // A new log confirms the leader again.
    fail(Clock::now() + kRetryPause);
    throw;
  } catch (const StoreError& error) {
    // Corruption is never retried: a stream that has lost facts could grow to look whole again.
    fail(error.is_corruption() ? Clock::time_point::max() : Clock::now() + kRetryPause);
    throw;
  } catch (...) {
    fail(Clock::now() + kRetryPause);
    throw;
  }
}

void FollowedStream::catch_up() {
  const Clock::time_point asked = Clock::now();
  const auto stream_lock = lock_stream();
  attempt([&](EntryLog& log) {
    if (current_at_ < asked) {
      read(log);
    }
  });
}

// The replica's cursor stays before an entry that closes the fleet, so that a restart meets it
// again.
bool FollowedStream::record_if_closing(const stored::Entry& entry) {
  if (entry.has_closed_by()) {
    const std::lock_guard lock(mutex_);
    closed_by_ = entry.closed_by();
  }
  return entry.has_closed_by();
}

void FollowedStream::read(EntryLog& log) {
  const Clock::time_point start = Clock::now();
  std::vector<stored::Entry> batch;
  std::size_t bytes = 0;
  StreamCursor reached;
  const auto flush = [&] {
    if (!batch.empty()) {
      replica_->apply(stream_, batch, reached);
    }
    batch.clear();
    bytes = 0;
  };
  const auto visit = [&](stored::Entry entry, StreamCursor cursor) {
    if (record_if_closing(entry)) {
      return;
    }
    reached = cursor;
    bytes += batch.emplace_back(std::move(entry)).ByteSizeLong();
    if (bytes > kBatchBytes) {
      flush();
    }
  };
  bool is_there = log.read_to_end(visit);
  if (!is_there && stream_ == kServerJournal && replica_->cursor(stream_).position == 0) {
    jetstream_->create(stream_, "Tokens, and the list of fleets");
    is_there = log.read_to_end(visit);
    if (!is_there) {
      throw JournalUnreachable("another server is still creating the cluster's first stream");
    }
  }
  if (!is_there) {
    throw StoreError(fmt::format("NATS has no stream {}; is this the right cluster?",
                                 jetstream_->name_of(stream_)));
  }
  flush();
  current_at_ = start;
}

void FollowedStream::write(EntryLog& log, const Compose& compose) {
  for (;; read(log)) {
    if (log.is_busy()) {
      std::this_thread::sleep_for(kBusyPause);
      continue;
    }
    const std::optional<stored::Entry> entry = compose();
    if (!entry) {
      return;
    }
    const Clock::time_point start = Clock::now();
    if (const std::optional<StreamCursor> cursor = log.append(*entry)) {
      if (!record_if_closing(*entry)) {
        replica_->apply(stream_, {&*entry, 1}, *cursor);
      }
      current_at_ = start;
      return;
    }
  }
}

void FollowedStream::append(const Compose& compose, const std::string& key) {
  const auto stream_lock = lock_stream();
  attempt([&](EntryLog& log) {
    try {
      write(log, compose);
      last_conflict_.reset();
    } catch (const WriteConflict&) {
      if (std::exchange(last_conflict_, key) == key) {
        log.claim_next_write();
        read(log);
      }
      throw;
    }
  });
}

std::optional<std::string> FollowedStream::closed_by() const {
  const std::lock_guard lock(mutex_);
  return closed_by_;
}

}  // namespace fleettwin
