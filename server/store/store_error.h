#pragma once

#include <stdexcept>
#include <string>

namespace fleettwin {

/// The disk, the database or the way to a shared journal failed. What was being written may yet
/// turn up, but only whole.
class StoreError : public std::runtime_error {
 public:
  explicit StoreError(const std::string& message, bool is_corruption = false)
      : std::runtime_error(message), is_corruption_(is_corruption) {}

  bool is_corruption() const { return is_corruption_; }

 private:
  bool is_corruption_;
};

}  // namespace fleettwin
