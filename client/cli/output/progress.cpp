#include "client/cli/output/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

namespace fleettwin::cli {
namespace {

using namespace std::chrono_literals;

constexpr const char* kClearLine = "\r\033[K";

}  // namespace

Progress::Progress(std::string activity, std::size_t total, std::string nouns)
    : activity_(std::move(activity)),
      total_(total),
      nouns_(std::move(nouns)),
      is_terminal_(isatty(STDERR_FILENO) == 1),
      next_report_(std::chrono::steady_clock::now() + 1s) {}

Progress::~Progress() {
  if (is_terminal_ && has_printed_) {
    static_cast<void>(std::fputs(kClearLine, stderr));
  }
}

void Progress::reach(std::size_t done) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_report_) {
    return;
  }
  next_report_ = now + (is_terminal_ ? 100ms : 5s);
  has_printed_ = true;
  const std::string amount =
      total_ == 0 ? fmt::format("{} {}", done, nouns_)
                  : fmt::format("{} of {} {} ({}%)", done, total_, nouns_, 100 * done / total_);
  fmt::print(stderr, "{}{}: {}{}", is_terminal_ ? kClearLine : "", activity_, amount,
             is_terminal_ ? "" : "\n");
}

}  // namespace fleettwin::cli
