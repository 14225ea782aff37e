#pragma once

// Private to this folder, which keeps gRPC out of its interface.

#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/sync_stream.h>

#include <cstdint>
#include <string>

#include "models/inference/interrupt.h"
#include "server/access/gate.h"
#include "server/rpc/journal_sync.h"

namespace fleettwin {

/// The requests and responses of one call that the gate has admitted. Methods throw Error.
struct ServedCall {
  using Stream = grpc::ServerReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>;
  /// A server that is cut off from its journal answers a read as stale, and refuses a write.
  enum class Effect : std::uint8_t { kReads, kWrites };

  /// Checks the next request, and catches up with its fleet. Returns false if there is none.
  bool read(google::protobuf::Message& request);

  template <class Request>
  Request only_request() {
    Request request;
    if (!read(request)) {
      interrupt()();
      throw Error(Code::kInvalidArgument, "the call has no request");
    }
    return request;
  }

  /// Returns false if the client has gone.
  bool write(google::protobuf::Message& response) const;
  void write_last(google::protobuf::Message& response) const;

  /// Throws once the call is cancelled or late, or its token is revoked.
  Interrupt interrupt() const;
  Error cut_off() const;

  grpc::ServerContext& context;
  Stream& stream;
  const Gate::Pass& pass;
  JournalSync& journal_sync;
  Effect effect;
  /// A stream's later requests may leave it out.
  std::string fleet;
  JournalSync::Doubt doubt;
};

}  // namespace fleettwin
