#include "server/rpc/grpc_call.h"

#include <grpc/grpc.h>

namespace fleettwin {
namespace {

// Starts an operation with a promise as its tag, and returns whether it succeeded.
bool await_operation(const std::function<void(void* tag)>& start) {
  std::promise<bool> completion;
  std::future<bool> is_ok = completion.get_future();
  start(&completion);
  return is_ok.get();
}

}  // namespace

void GrpcCall::complete_operations(grpc::CompletionQueue& queue) {
  void* tag = nullptr;
  for (bool is_ok = false; queue.Next(&tag, &is_ok);) {
    // Moved out first, as its owner may destroy the original as soon as it wakes.
    std::promise<bool> completion = std::move(*static_cast<std::promise<bool>*>(tag));
    completion.set_value(is_ok);
  }
}

bool GrpcCall::accept(grpc::AsyncGenericService& service) {
  context_.AsyncNotifyWhenDone(&end_);
  return await_operation(
      [&](void* tag) { service.RequestCall(&context_, &stream_, queue_, queue_, tag); });
}

bool GrpcCall::read(grpc::ByteBuffer& message) {
  if (await_operation([&](void* tag) { stream_.Read(&message, tag); })) {
    return true;
  }
  // gRPC reports a cancellation only after the read that it fails.
  if (grpc_call_failed_before_recv_message(context_.c_call()) != 0) {
    ended_.wait();
  }
  return false;
}

bool GrpcCall::write(const grpc::ByteBuffer& message) {
  if (await_operation([&](void* tag) { stream_.Write(message, tag); })) {
    return true;
  }
  ended_.wait();  // Only a cancelled call fails a write.
  return false;
}

void GrpcCall::finish(const grpc::Status& status) {
  await_operation([&](void* tag) {
    last_message_ ? stream_.WriteAndFinish(*last_message_, {}, status, tag)
                  : stream_.Finish(status, tag);
  });
  ended_.wait();
}

std::string_view GrpcCall::authorization() const {
  const auto found = context_.client_metadata().find("authorization");
  return found == context_.client_metadata().end()
             ? ""
             : std::string_view(found->second.data(), found->second.size());
}

bool GrpcCall::is_cancelled() const {
  return ended_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace fleettwin
