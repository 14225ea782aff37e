#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace fleettwin {

/// The threads that compute twins and forecasts.
class WorkerPool {
 public:
  /// `niceness` lowers the threads' priority, as in nice(1).
  explicit WorkerPool(std::size_t threads, int niceness = 0);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  /// Runs `task`, which must not throw, some time later.
  void post(std::function<void()> task);

  /// Runs `work` on one of the threads, in its turn, and passes on what it throws.
  void run(const std::function<void()>& work);
  /// The same at once, on one more thread of the same priority.
  void run_on_extra_thread(const std::function<void()>& work) const;

  /// Calls `work` for each index below `count`, and returns when all calls have. The caller works
  /// too, so a busy pool cannot starve or deadlock it. After an exception no further call starts,
  /// and the exception is thrown again here.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& work);

  /// Waits for every posted task. Later ones never run, but for_each still works.
  void drain();

 private:
  struct Threads;
  std::unique_ptr<Threads> threads_;
  std::size_t size_;
  int niceness_;
};

}  // namespace fleettwin
