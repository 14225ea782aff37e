#include "server/rpc/served_call.h"

#include <utility>

#include "proto/cluster.h"
#include "proto/resource_name.h"
#include "server/rpc/wire.h"

namespace fleettwin {
namespace {

grpc::ByteBuffer pack(google::protobuf::Message& response,
                      const JournalSync::StaleReason& stale_reason) {
  if (stale_reason) {
    mark_stale(response);
  }
  return buffer_of(response.SerializeAsString());
}

}  // namespace

bool ServedCall::read(google::protobuf::Message& request) {
  grpc::ByteBuffer buffer;
  if (!admitted.await_client([&] { return transport.read(buffer); },
                             [this] { transport.cancel(); })) {
    return false;
  }
  parse_request(buffer, request);
  admitted.check(request);
  if (std::string named = fleet_of(request); !named.empty()) {
    fleet = std::move(named);
  }
  stale_reason = journal_sync.catch_up(fleet);
  admitted.check_token();
  if (stale_reason && effect == Effect::kWrites) {
    throw unreachable_journal();
  }
  return true;
}

void ServedCall::read_only_request(google::protobuf::Message& request) {
  if (!read(request)) {
    check_active();
    throw Error(Code::kInvalidArgument, "the call has no request");
  }
}

bool ServedCall::send(google::protobuf::Message& response) const {
  const grpc::ByteBuffer buffer = pack(response, stale_reason);
  return admitted.await_client([&] { return transport.write(buffer); },
                               [this] { transport.cancel(); });
}

void ServedCall::send_last(google::protobuf::Message& response) const {
  transport.write_last(pack(response, stale_reason));
}

void ServedCall::check_active() const {
  if (transport.is_past_deadline()) {
    throw Error(Code::kDeadlineExceeded, "the deadline has passed");
  }
  if (transport.is_cancelled()) {
    throw Error(Code::kCancelled, "the call was cancelled");
  }
  admitted.check_token();
}

Error ServedCall::unreachable_journal() const {
  return {Code::kUnavailable,
          "this server is cut off from its journal; " + stale_reason.value_or("")};
}

}  // namespace fleettwin
