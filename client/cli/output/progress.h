#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace fleettwin::cli {

/// Reports a long task on standard error: on one line that it rewrites at a terminal, and otherwise
/// on a new line now and then. A task that ends within a second prints nothing.
class Progress {
 public:
  /// `total` is zero if it is not known.
  Progress(std::string activity, std::size_t total, std::string nouns);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void reach(std::size_t done);

 private:
  std::string activity_;
  std::size_t total_;
  std::string nouns_;
  bool is_terminal_;
  bool has_printed_ = false;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace fleettwin::cli
