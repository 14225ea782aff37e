#pragma once

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>

#include <functional>
#include <memory>
#include <string>

namespace grpc {
class Channel;
}

namespace fleettwin {

/// The method at a path such as "/fleettwin.v1.FleetTwinService/GetTwin", or null.
const google::protobuf::MethodDescriptor* find_method(const std::string& path);

/// A call of any method with one request, made for a caller on another transport. It goes through
/// the gRPC server like any other, so it is checked, limited and counted in the same place.
/// Destroying it cancels it.
class RelayedCall {
 public:
  /// `request` is in wire form.
  RelayedCall(const std::shared_ptr<grpc::Channel>& channel,
              const google::protobuf::MethodDescriptor& method, const std::string& authorization,
              std::string request);
  ~RelayedCall();

  /// The next response, or null once the call has ended well. Throws the Error that it ends with
  /// otherwise. While it waits, it asks now and then whether the answer `is_wanted`.
  std::unique_ptr<google::protobuf::Message> next(const std::function<bool()>& is_wanted);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace fleettwin
