#pragma once

#include <google/protobuf/message.h>

#include <string>

namespace grpc {
class ByteBuffer;
}

namespace fleettwin {

inline constexpr int kLargestRequestBytes = 64 << 20;

const google::protobuf::ServiceDescriptor& api_descriptor();
/// Such as "/fleettwin.v1.FleetTwinService/GetTwin".
std::string path_of(const google::protobuf::MethodDescriptor& method);

grpc::ByteBuffer buffer_of(std::string bytes);

/// Throws an Error if it is malformed, or has so many fields that it would take far more memory
/// than its bytes do.
void parse_request(const grpc::ByteBuffer& buffer, google::protobuf::Message& request);
void parse_response(const grpc::ByteBuffer& buffer, google::protobuf::Message& response);

}  // namespace fleettwin
