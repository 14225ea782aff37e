#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace fleettwin {

/// Lends out objects that are costly to make, and keeps those that come back for the next borrower.
/// Unlike thread_local, it holds few of them however many threads there are. It must outlive its
/// loans. Safe to share between threads.
template <class Object>
class FreeList {
 public:
  using Maker = std::function<std::shared_ptr<Object>()>;

  explicit FreeList(Maker make) : make_(std::move(make)) {}

  std::shared_ptr<Object> borrow() {
    std::shared_ptr<Object> object;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      object = std::move(idle_.back());
      idle_.pop_back();
    }
    object = object ? object : make_();
    return {object.get(), [this, object](Object* /*borrowed*/) mutable {
              const std::lock_guard lock(mutex_);
              if (idle_.size() < kMostIdle) {
                idle_.push_back(std::move(object));
              }
            }};
  }

 private:
  static constexpr std::size_t kMostIdle = 8;

  Maker make_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Object>> idle_;
};

}  // namespace fleettwin
