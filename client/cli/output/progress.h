#pragma once

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <utility>

namespace fleettwin::cli {

/// Reports a long task on standard error: on one line that it rewrites at a terminal, and otherwise
/// on a new line now and then. A task that ends within a second prints nothing.
class Progress {
 public:
  /// `total` is zero if it is not known.
  Progress(std::string activity, std::size_t total, std::string nouns)
      : activity_(std::move(activity)), total_(total), nouns_(std::move(nouns)) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  ~Progress() {
    if (is_terminal_ && has_printed_) {
      static_cast<void>(std::fputs(kClearLine, stderr));
    }
  }

  void reach(std::size_t done) {
    const auto now = Clock::now();
    if (now < next_report_) {
      return;
    }
    next_report_ = now + std::chrono::milliseconds(is_terminal_ ? 100 : 5000);
    has_printed_ = true;
    const std::string amount =
        total_ == 0 ? fmt::format("{} {}", done, nouns_)
                    : fmt::format("{} of {} {} ({}%)", done, total_, nouns_, 100 * done / total_);
    fmt::print(stderr, "{}{}: {}{}", is_terminal_ ? kClearLine : "", activity_, amount,
               is_terminal_ ? "" : "\n");
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr const char* kClearLine = "\r\033[K";

  std::string activity_;
  std::size_t total_;
  std::string nouns_;
  bool is_terminal_ = isatty(STDERR_FILENO) == 1;
  bool has_printed_ = false;
  Clock::time_point next_report_ = Clock::now() + std::chrono::seconds(1);
};

}  // namespace fleettwin::cli
