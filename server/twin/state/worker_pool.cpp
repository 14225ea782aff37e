#include "server/twin/state/worker_pool.h"

#include <unistd.h>

#include <algorithm>
#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>
#include <condition_variable>
#include <exception>
#include <future>
#include <mutex>
#include <utility>

namespace fleettwin {
namespace {

// On Linux, niceness belongs to the thread.
void lower_priority(int niceness) {
  thread_local bool is_lowered = false;
  if (!std::exchange(is_lowered, true)) {
    [[maybe_unused]] const int now = nice(niceness);
  }
}

// One call of for_each. A helper that starts after the call is over finds nothing to claim, and
// so never touches `work`.
class Loop {
 public:
  Loop(std::size_t count, const std::function<void(std::size_t)>& work)
      : count_(count), work_(&work) {}

  void help() {
    std::unique_lock lock(mutex_);
    while (next_ < count_ && !failure_) {
      const std::size_t index = next_++;
      ++running_;
      lock.unlock();
      std::exception_ptr failure;
      try {
        (*work_)(index);
      } catch (...) {
        failure = std::current_exception();
      }
      lock.lock();
      --running_;
      failure_ = failure_ ? failure_ : failure;
    }
    idle_.notify_all();
  }

  void finish() {
    help();
    std::unique_lock lock(mutex_);
    idle_.wait(lock, [this] { return running_ == 0; });
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  std::size_t count_;
  const std::function<void(std::size_t)>* work_;
  std::mutex mutex_;
  std::condition_variable idle_;
  std::size_t next_ = 0;
  std::size_t running_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

struct WorkerPool::Threads : boost::asio::thread_pool {
  using thread_pool::thread_pool;
};

WorkerPool::WorkerPool(std::size_t threads, int niceness)
    : threads_(std::make_unique<Threads>(threads)), size_(threads), niceness_(niceness) {}

WorkerPool::~WorkerPool() = default;

void WorkerPool::post(std::function<void()> task) {
  boost::asio::post(threads_->get_executor(), [niceness = niceness_, task = std::move(task)] {
    lower_priority(niceness);
    task();
  });
}

void WorkerPool::run(const std::function<void()>& work) {
  const auto task = std::make_shared<std::packaged_task<void()>>(std::cref(work));
  std::future<void> done = task->get_future();
  post([task] { (*task)(); });
  done.get();
}

void WorkerPool::run_on_extra_thread(const std::function<void()>& work) const {
  std::async(std::launch::async, [&] {
    lower_priority(niceness_);
    work();
  }).get();
}

void WorkerPool::for_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  const auto loop = std::make_shared<Loop>(count, work);
  for (std::size_t helper = 1; helper < std::min(size_, count); ++helper) {
    post([loop] { loop->help(); });
  }
  loop->finish();
}

void WorkerPool::drain() {
  threads_->join();
}

}  // namespace fleettwin
