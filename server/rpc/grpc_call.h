#pragma once

#include <grpcpp/generic/async_generic_service.h>

#include <future>
#include <optional>
#include <string_view>

namespace fleettwin {

/// One incoming call of any method, as a blocking stream of bytes in each direction. On the wire
/// every call is that. Unlike with a generated service, a call can thus be refused before its
/// request is read, and a request can be sized before it is parsed.
class GrpcCall {
 public:
  /// Wakes the calls of a queue as their operations complete, until the queue is shut down.
  static void complete_operations(grpc::CompletionQueue& queue);

  explicit GrpcCall(grpc::ServerCompletionQueue& queue) : queue_(&queue) {}

  /// Waits for a client. Returns false if the server is shutting down; else finish() must follow.
  bool accept(grpc::AsyncGenericService& service);
  /// These return false after the last request, or once is_cancelled() is true.
  bool read(grpc::ByteBuffer& message);
  bool write(const grpc::ByteBuffer& message);
  /// The message is sent together with the status.
  void write_last(const grpc::ByteBuffer& message) { last_message_ = message; }
  void finish(const grpc::Status& status);

  // These may be called from any thread.
  const std::string& path() const { return context_.method(); }
  /// The value of that header, or nothing.
  std::string_view authorization() const;
  bool is_past_deadline() const { return std::chrono::system_clock::now() > context_.deadline(); }
  bool is_cancelled() const;
  void cancel() const { context_.TryCancel(); }

 private:
  grpc::ServerCompletionQueue* queue_;
  grpc::GenericServerContext context_;
  grpc::GenericServerAsyncReaderWriter stream_{&context_};
  std::optional<grpc::ByteBuffer> last_message_;
  /// Completes when the call ends. Before finish(), only a cancellation ends it.
  std::promise<bool> end_;
  std::future<bool> ended_ = end_.get_future();
};

}  // namespace fleettwin
