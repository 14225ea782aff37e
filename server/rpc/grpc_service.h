#pragma once

#include <memory>

namespace grpc {
class Service;
}

namespace fleettwin {

class Gate;
class TwinEngine;
class JournalSync;

/// Binds the calls to gRPC: each passes the gate, its errors become statuses, and its caller can
/// cancel it.
std::unique_ptr<grpc::Service> make_grpc_service(TwinEngine& engine, Gate& gate,
                                                 JournalSync& journal_sync);

}  // namespace fleettwin
