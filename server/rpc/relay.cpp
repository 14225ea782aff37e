#include "server/rpc/relay.h"

#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include "fleettwin/v1/service.pb.h"
#include "proto/error.h"

namespace fleettwin {
namespace {

using google::protobuf::Message;
using google::protobuf::MethodDescriptor;

constexpr std::chrono::milliseconds kPatience(100);

std::string path_of(const MethodDescriptor& method) {
  return "/" + method.service()->full_name() + "/" + method.name();
}

}  // namespace

const MethodDescriptor* find_method(const std::string& path) {
  // The service's file has no message, so nothing else would make the linker keep its descriptor.
  const auto& service =
      *google::protobuf::DescriptorPool::generated_pool()
           ->FindFileByName(descriptor_table_fleettwin_2fv1_2fservice_2eproto.filename)
           ->service(0);
  const MethodDescriptor* method = service.FindMethodByName(path.substr(path.rfind('/') + 1));
  return method != nullptr && path_of(*method) == path ? method : nullptr;
}

std::unique_ptr<Message> new_message(const google::protobuf::Descriptor& type) {
  return std::unique_ptr<Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(&type)->New());
}

struct RelayedCall::Parts {
  // Waits for the one operation that is under way, and returns whether it succeeded.
  bool await(const std::function<bool()>& is_wanted) {
    void* tag = nullptr;
    bool is_ok = false;
    while (queue.AsyncNext(&tag, &is_ok, std::chrono::system_clock::now() + kPatience) ==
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
  std::unique_ptr<Message> unsent;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Message, Message>> stream;
  bool is_finished = false;
};

RelayedCall::RelayedCall(const std::shared_ptr<grpc::Channel>& channel,
                         const MethodDescriptor& method, std::unique_ptr<Message> request)
    : parts_(std::make_unique<Parts>()) {
  Parts& call = *parts_;
  call.method = &method;
  call.unsent = std::move(request);
  call.stream = grpc::TemplatedGenericStub<Message, Message>(channel).PrepareCall(
      &call.context, path_of(method), &call.queue);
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

std::unique_ptr<Message> RelayedCall::next(const std::function<bool()>& is_wanted) {
  Parts& call = *parts_;
  if (const auto request = std::move(call.unsent)) {
    call.stream->WriteLast(*request, {}, &call);
    call.await(is_wanted);  // If this fails, so does the read.
  }
  auto response = new_message(*call.method->output_type());
  call.stream->Read(response.get(), &call);
  if (call.await(is_wanted)) {
    return response;
  }
  if (const grpc::Status status = call.finish(); !status.ok()) {
    throw Error(static_cast<Code>(status.error_code()), status.error_message());
  }
  return nullptr;
}

}  // namespace fleettwin
