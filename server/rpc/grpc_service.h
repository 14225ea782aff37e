#pragma once

#include <memory>

namespace grpc {
class Service;
}

namespace fleettwin {

class Gate;
class Hangar;
class Lookout;

/// Binds the calls to gRPC: each passes the gate, its errors become statuses, and its caller can
/// cancel it.
std::unique_ptr<grpc::Service> make_grpc_service(Hangar& hangar, Gate& gate, Lookout& lookout);

}  // namespace fleettwin
