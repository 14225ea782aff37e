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

std::unique_lock<std::mutex> FollowedStream::take_turn() {
  std::unique_lock turn(turn_, std::try_to_lock);
  std::unique_lock lock(mutex_);
  if (!turn && !failure_) {
    lock.unlock();
    turn.lock();
    lock.lock();
  }
  if (failure_ && (!turn || Clock::now() < retry_at_)) {
    std::rethrow_exception(failure_);
  }
  return turn;
}

void FollowedStream::attempt(const std::function<void(EntryLog&)>& work) {
  const auto fail = [&](Clock::time_point retry_at) {
    is_in_step_ = false;
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
    retry_at_ = retry_at;
  };
  try {
    if (!log_) {
      log_ = std::make_unique<EntryLog>(*jetstream_, stream_, Bookmark());
    }
    if (!is_in_step_) {
      log_->rewind(replica_->bookmark(stream_));
      read(*log_);
      is_in_step_ = true;
      const std::lock_guard lock(mutex_);
      failure_ = nullptr;
    }
    work(*log_);
  } catch (const Overtaken&) {
    throw;
  } catch (const CutOff&) {
    log_.reset();  // Its leader must prove itself again.
    fail(Clock::now() + kRetryPause);
    throw;
  } catch (const StoreError& error) {
    // A stream that has lost facts could grow to look whole again.
    fail(error.is_corruption() ? Clock::time_point::max() : Clock::now() + kRetryPause);
    throw;
  } catch (...) {
    fail(Clock::now() + kRetryPause);
    throw;
  }
}

void FollowedStream::catch_up() {
  const Clock::time_point asked = Clock::now();
  const auto turn = take_turn();
  attempt([&](EntryLog& log) {
    if (current_at_ < asked) {
      read(log);
    }
  });
}

// The replica's bookmark stays before such an entry, so that a restart meets it again.
bool FollowedStream::closes(const stored::Entry& entry) {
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
  Bookmark reached;
  const auto flush = [&] {
    if (!batch.empty()) {
      replica_->take(stream_, batch, reached);
    }
    batch.clear();
    bytes = 0;
  };
  const auto visit = [&](stored::Entry entry, Bookmark bookmark) {
    if (closes(entry)) {
      return;
    }
    reached = bookmark;
    bytes += batch.emplace_back(std::move(entry)).ByteSizeLong();
    if (bytes > kBatchBytes) {
      flush();
    }
  };
  bool is_there = log.read_to_end(visit);
  if (!is_there && stream_ == kServerJournal && replica_->bookmark(stream_).position == 0) {
    jetstream_->create(stream_, "Tokens, and the list of fleets");
    is_there = log.read_to_end(visit);
    if (!is_there) {
      throw CutOff("another server is still creating the cluster's first stream");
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
    if (const std::optional<Bookmark> bookmark = log.append(*entry)) {
      if (!closes(*entry)) {
        replica_->take(stream_, {&*entry, 1}, *bookmark);
      }
      current_at_ = start;
      return;
    }
  }
}

void FollowedStream::append(const Compose& compose, const std::string& subject) {
  const auto turn = take_turn();
  attempt([&](EntryLog& log) {
    try {
      write(log, compose);
      overtaken_.reset();
    } catch (const Overtaken&) {
      if (std::exchange(overtaken_, subject) == subject) {
        log.claim_turn();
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
