#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "proto/error.h"
#include "server/http/connection.h"
#include "server/rpc/relay.h"

namespace fleettwin {

/// Sets the status that gRPC's code maps to, and a JSON body with the code, message and field.
void report(const Error& error, httplib::Response& response);

/// The API as JSON. All that it knows of a method is in its descriptor. Safe to share between
/// threads.
///
/// A method whose server streams gives server-sent events. One whose client streams too takes one
/// request, and gives its one response.
class JsonApi {
 public:
  JsonApi(std::shared_ptr<grpc::Channel> channel, int most_streams)
      : channel_(std::move(channel)), free_streams_(most_streams) {}

  /// `json` is the request. Throws an Error if the call fails before its first response.
  void answer(const google::protobuf::MethodDescriptor& method, const std::string& json,
              const httplib::Request& request, const Connection& connection,
              httplib::Response& response);

  /// Whether the method may be called by GET, as EventSource must.
  static bool sends_events(const google::protobuf::MethodDescriptor& method) {
    return method.server_streaming() && !method.client_streaming();
  }

 private:
  void send_events(std::shared_ptr<RelayedCall> call, const Connection& connection,
                   httplib::Response& response);

  std::shared_ptr<grpc::Channel> channel_;
  std::atomic<int> free_streams_;
};

}  // namespace fleettwin
