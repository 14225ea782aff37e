#include "server/rpc/served_call.h"

#include <utility>

#include "proto/cluster.h"
#include "proto/resource_name.h"
#include "server/rpc/wire.h"

namespace fleettwin {
namespace {

grpc::ByteBuffer pack(google::protobuf::Message& response, const JournalSync::Doubt& doubt) {
  if (doubt) {
    mark_stale(response);
  }
  return buffer_of(response.SerializeAsString());
}

}  // namespace

bool ServedCall::read(google::protobuf::Message& request) {
  grpc::ByteBuffer buffer;
  if (!pass.await_client([&] { return stream.Read(&buffer); }, [this] { context.TryCancel(); })) {
    return false;
  }
  parse_request(buffer, request);
  pass.check(request);
  if (std::string named = fleet_of(request); !named.empty()) {
    fleet = std::move(named);
  }
  doubt = journal_sync.catch_up(fleet);
  pass.renew();
  if (doubt && effect == Effect::kWrites) {
    throw cut_off();
  }
  return true;
}

bool ServedCall::write(google::protobuf::Message& response) const {
  const grpc::ByteBuffer buffer = pack(response, doubt);
  return pass.await_client([&] { return stream.Write(buffer); }, [this] { context.TryCancel(); });
}

void ServedCall::write_last(google::protobuf::Message& response) const {
  stream.WriteLast(pack(response, doubt), {});
}

Interrupt ServedCall::interrupt() const {
  return [this] {
    if (std::chrono::system_clock::now() > context.deadline()) {
      throw Error(Code::kDeadlineExceeded, "the deadline has passed");
    }
    if (context.IsCancelled()) {
      throw Error(Code::kCancelled, "the call was cancelled");
    }
    pass.renew();
  };
}

Error ServedCall::cut_off() const {
  return {Code::kUnavailable, "this server is cut off from its journal; " + doubt.value_or("")};
}

}  // namespace fleettwin
