#pragma once

#include "server/rpc/grpc_call.h"
#include "server/rpc/journal_sync.h"
#include "server/twin/engine.h"

namespace fleettwin {

/// The parts of the server that calls use.
struct Backend {
  TwinEngine& engine;
  AccessControl& access;
  JournalSync& journal_sync;
};

/// What a handler sees of one admitted call: its messages, its caller and the server. Methods throw
/// Error.
struct ServedCall : Backend {
  /// A server that cannot reach its journal answers a read as stale, and refuses a write.
  enum class Effect : std::uint8_t { kReads, kWrites };

  const Caller& caller() const { return admitted.caller(); }
  const JournalReader& journal() const { return engine.catalog().journal(); }
  /// JournalWriter::write() in the caller's name.
  JournalWriter::Written write_facts(const std::string& name, const JournalWriter::Offer& offer,
                                     bool validate_only = false) const {
    return engine.writer().write(name, validate_only, offer, caller().name());
  }

  /// Checks the next request, and catches up with its fleet. Returns false if there is none.
  bool read(google::protobuf::Message& request);
  /// The same for a method that takes exactly one.
  void read_only_request(google::protobuf::Message& request);
  /// Returns false if the client has gone.
  bool send(google::protobuf::Message& response) const;
  void send_last(google::protobuf::Message& response) const;

  /// Answers each request of a stream of facts. The next is not read until the twins have caught
  /// up, so gRPC's flow control slows a gateway that is too fast.
  template <class Request, class Answer>
  void answer_each(const Answer& answer) {
    for (Request request; read(request);) {
      auto response = answer(request);
      if (!send(response)) {
        break;
      }
      engine.await_twins(fleet, static_cast<Sequence>(response.receipt().sequence()));
    }
    check_active();
  }

  /// Throws once the call is cancelled or past its deadline, or its token is revoked.
  void check_active() const;
  Error unreachable_journal() const;

  GrpcCall& transport;
  const AccessControl::AdmittedCall& admitted;
  Effect effect;
  /// The fleet that was named last, as a stream's later requests may leave it out.
  std::string fleet;
  JournalSync::StaleReason stale_reason;
  const Interrupt interrupt = [this] { check_active(); };
};

}  // namespace fleettwin
