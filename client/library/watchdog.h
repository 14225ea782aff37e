#pragma once

// Private to the library.

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

namespace fleettwin {

/// Calls `on_timeout` if it stays armed too long. Arming wakes no thread, as every request does it.
class Watchdog {
 public:
  Watchdog(std::chrono::milliseconds timeout, std::function<void()> on_timeout)
      : timeout_(timeout),
        on_timeout_(std::move(on_timeout)),
        thread_([this](const std::stop_token& stop) { watch(stop); }) {}

  void arm() {
    const std::lock_guard lock(mutex_);
    due_ = Clock::now() + timeout_;
  }

  /// Returns whether it has timed out.
  bool disarm() {
    const std::lock_guard lock(mutex_);
    return !std::exchange(due_, std::nullopt);
  }

 private:
  using Clock = std::chrono::steady_clock;

  // It never sleeps past a deadline that is set meanwhile, as that lies a whole timeout ahead.
  void watch(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!stop.stop_requested()) {
      if (due_ && *due_ <= Clock::now()) {
        due_.reset();
        on_timeout_();
      }
      sleep_.wait_until(lock, stop, due_.value_or(Clock::now() + timeout_), [] { return false; });
    }
  }

  std::chrono::milliseconds timeout_;
  std::function<void()> on_timeout_;
  std::mutex mutex_;
  std::condition_variable_any sleep_;
  std::optional<Clock::time_point> due_;
  std::jthread thread_;
};

}  // namespace fleettwin
