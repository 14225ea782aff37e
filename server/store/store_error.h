#pragma once

#include <stdexcept>
#include <string>

namespace fleettwin {

/// The disk, the database or the way to a shared journal failed. A write in progress may or may not
/// have been stored, but never in part.
class StoreError : public std::runtime_error {
 public:
  explicit StoreError(const std::string& message, bool is_corruption = false)
      : std::runtime_error(message), is_corruption_(is_corruption) {}

  bool is_corruption() const { return is_corruption_; }

 private:
  bool is_corruption_;
};

/// A shared journal is out of reach or has no leader. Trying again later may succeed.
class JournalUnreachable : public StoreError {
 public:
  using StoreError::StoreError;
};

}  // namespace fleettwin
