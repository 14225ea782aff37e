#include "server/rpc/call_threads.h"

namespace fleettwin {
namespace {

// With two, calls that come one after another start no thread.
constexpr int kMostAcceptors = 2;

}  // namespace

CallThreads::CallThreads(grpc::ServerBuilder& builder, int most_threads, Handler handler)
    : most_threads_(most_threads),
      handler_(std::move(handler)),
      queue_(builder.AddCompletionQueue()) {
  builder.RegisterAsyncGenericService(&service_);
}

bool CallThreads::ensure_acceptor() {
  const std::lock_guard lock(mutex_);
  if (acceptors_ == 0 && threads_ < most_threads_) {
    try {
      std::thread(&CallThreads::serve_calls, this).detach();
    } catch (const std::system_error&) {
      return false;
    }
    ++threads_;
    ++acceptors_;
  }
  return acceptors_ > 0;
}

void CallThreads::serve_calls() {
  std::unique_lock lock(mutex_, std::defer_lock);
  while (true) {
    std::optional<GrpcCall> call(*queue_);
    const bool is_accepted = call->accept(service_);
    lock.lock();
    --acceptors_;
    lock.unlock();
    if (is_accepted) {
      call->finish(ensure_acceptor()
                       ? handler_(*call)
                       : grpc::Status(grpc::RESOURCE_EXHAUSTED, "Server Threadpool Exhausted"));
    }
    call.reset();  // It needs the server, which may be destroyed once the last thread is counted
                   // out.
    lock.lock();
    if (!is_accepted || acceptors_ >= kMostAcceptors) {
      --threads_;
      thread_ended_.notify_all();
      return;
    }
    ++acceptors_;
    lock.unlock();
  }
}

void CallThreads::join() {
  std::unique_lock lock(mutex_);
  thread_ended_.wait(lock, [&] { return threads_ == 0; });
}

}  // namespace fleettwin
