#include "server/rpc/relay.h"

#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "proto/error.h"
#include "server/rpc/wire.h"

namespace fleettwin {
namespace {

using google::protobuf::MethodDescriptor;

constexpr std::chrono::milliseconds kWantedCheckPeriod(100);

}  // namespace

const MethodDescriptor* find_method(const std::string& path) {
  const MethodDescriptor* method =
      api_descriptor().FindMethodByName(path.substr(path.rfind('/') + 1));
  return method != nullptr && path_of(*method) == path ? method : nullptr;
}

struct RelayedCall::Parts {
  // Waits for the one operation that is under way, and returns whether it succeeded.
  bool await(const std::function<bool()>& is_wanted) {
    void* tag = nullptr;
    bool is_ok = false;
    while (queue.AsyncNext(&tag, &is_ok, std::chrono::system_clock::now() + kWantedCheckPeriod) ==
           grpc::CompletionQueue::TIMEOUT) {
      if (!is_wanted()) {
        context.TryCancel();
      }
    }
    return is_ok;
  }

  grpc::Status finish() {
    grpc::Status status;
    stream->Finish(&status, this);
    await([] { return true; });
    is_finished = true;
    return status;
  }

  const MethodDescriptor* method;
  std::optional<grpc::ByteBuffer> unsent;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  bool is_finished = false;
};

RelayedCall::RelayedCall(const std::shared_ptr<grpc::Channel>& channel,
                         const MethodDescriptor& method, const std::string& authorization,
                         std::string request)
    : parts_(std::make_unique<Parts>()) {
  Parts& call = *parts_;
  call.method = &method;
  call.unsent = buffer_of(std::move(request));
  // gRPC aborts on metadata that is not printable ASCII, and no token has such bytes.
  if (std::ranges::all_of(authorization,
                          [](char letter) { return letter >= ' ' && letter <= '~'; })) {
    call.context.AddMetadata("authorization", authorization);
  }
  call.stream = grpc::GenericStub(channel).PrepareCall(&call.context, path_of(method), &call.queue);
  call.stream->StartCall(&call);
  call.await([] { return true; });
}

RelayedCall::~RelayedCall() {
  if (!parts_->is_finished) {
    parts_->context.TryCancel();
    static_cast<void>(parts_->finish());
  }
  parts_->queue.Shutdown();
  parts_->await([] { return true; });
}

std::unique_ptr<google::protobuf::Message> RelayedCall::next(
    const std::function<bool()>& is_wanted) {
  Parts& call = *parts_;
  if (const auto request = std::exchange(call.unsent, std::nullopt)) {
    call.stream->WriteLast(*request, {}, &call);
    call.await(is_wanted);  // If this fails, so does the read.
  }
  grpc::ByteBuffer buffer;
  call.stream->Read(&buffer, &call);
  if (call.await(is_wanted)) {
    auto* factory = google::protobuf::MessageFactory::generated_factory();
    std::unique_ptr<google::protobuf::Message> response(
        factory->GetPrototype(call.method->output_type())->New());
    parse_response(buffer, *response);
    return response;
  }
  if (const grpc::Status status = call.finish(); !status.ok()) {
    throw Error(static_cast<Code>(status.error_code()), status.error_message());
  }
  return nullptr;
}

}  // namespace fleettwin
