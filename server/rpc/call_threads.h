#pragma once

#include <grpcpp/server_builder.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "server/rpc/grpc_call.h"

namespace fleettwin {

/// Serves each call on a thread of its own, so that a handler may block. A thread that accepts a
/// call first makes sure that another is waiting for the next (the leader/followers pattern).
class CallThreads {
 public:
  using Handler = std::function<grpc::Status(GrpcCall&)>;

  /// It gets every call that no other service of the builder has. It must outlive the server.
  CallThreads(grpc::ServerBuilder& builder, int most_threads, Handler handler);
  ~CallThreads() { queue_->Shutdown(); }

  /// Call once the server has started. Returns false if no thread can be started.
  bool ensure_acceptor();
  /// Call once the server has been shut down, and before it is destroyed.
  void join();

 private:
  void serve_calls();

  int most_threads_;
  Handler handler_;
  grpc::AsyncGenericService service_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::mutex mutex_;
  std::condition_variable thread_ended_;
  int threads_ = 0;
  /// Those that are waiting for a call.
  int acceptors_ = 0;
  std::jthread poller_{GrpcCall::complete_operations, std::ref(*queue_)};
};

}  // namespace fleettwin
