#include "server/rpc/wire.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <grpcpp/support/byte_buffer.h>

#include "fleettwin/v1/service.pb.h"
#include "proto/error.h"

namespace fleettwin {
namespace {

using google::protobuf::io::CodedInputStream;

// An empty message takes two bytes on the wire, and some hundred in memory.
constexpr int kMostFields = 1'000'000;

// The low three bits of a tag (protobuf.dev/programming-guides/encoding). The API has no groups.
enum WireType : std::uint8_t { kVarint = 0, kFixed64 = 1, kLengthDelimited = 2, kFixed32 = 5 };

bool skip_value(CodedInputStream& input, std::uint32_t wire_type) {
  std::uint64_t ignored = 0;
  int size = 0;
  switch (wire_type) {
    case kVarint:
      return input.ReadVarint64(&ignored);
    case kLengthDelimited:
      return input.ReadVarintSizeAsInt(&size) && input.Skip(size);
    default:
      return (wire_type == kFixed64 && input.Skip(8)) || (wire_type == kFixed32 && input.Skip(4));
  }
}

// Returns false if the bytes are malformed, or `left` runs out. A packed list counts as one.
bool count_fields(CodedInputStream& input, const google::protobuf::Descriptor& type, int& left) {
  for (std::uint32_t tag = input.ReadTag(); tag != 0; tag = input.ReadTag()) {
    const auto number = static_cast<int>(tag >> 3U);
    const std::uint32_t wire_type = tag & 7U;
    const auto* field = type.FindFieldByNumber(number);
    if (--left < 0 || number == 0) {
      return false;
    }
    if (field == nullptr || field->message_type() == nullptr || wire_type != kLengthDelimited) {
      if (!skip_value(input, wire_type)) {
        return false;
      }
      continue;
    }
    const auto outer = input.ReadLengthAndPushLimit();
    if (!input.IncrementRecursionDepth() || !count_fields(input, *field->message_type(), left) ||
        !input.DecrementRecursionDepthAndPopLimit(outer)) {
      return false;
    }
  }
  return true;
}

grpc::Slice whole(const grpc::ByteBuffer& buffer) {
  grpc::Slice slice;
  if (!buffer.TrySingleSlice(&slice).ok() && !buffer.DumpToSingleSlice(&slice).ok()) {
    throw Error(Code::kInternal, "a message cannot be read");
  }
  return slice;
}

}  // namespace

const google::protobuf::ServiceDescriptor& api_descriptor() {
  // service.proto has no message, so only this reference makes the linker keep its descriptor.
  const char* file = descriptor_table_fleettwin_2fv1_2fservice_2eproto.filename;
  return *google::protobuf::DescriptorPool::generated_pool()->FindFileByName(file)->service(0);
}

std::string path_of(const google::protobuf::MethodDescriptor& method) {
  return "/" + method.service()->full_name() + "/" + method.name();
}

grpc::ByteBuffer buffer_of(std::string bytes) {
  auto* held = new std::string(std::move(bytes));
  const grpc::Slice slice(
      held->data(), held->size(), [](void* text) { delete static_cast<std::string*>(text); }, held);
  return {&slice, 1};
}

void parse_request(const grpc::ByteBuffer& buffer, google::protobuf::Message& request) {
  const grpc::Slice bytes = whole(buffer);
  const auto size = static_cast<int>(bytes.size());
  CodedInputStream input(bytes.begin(), size);
  int left = kMostFields;
  if ((size < kMostFields || count_fields(input, *request.GetDescriptor(), left)) &&
      request.ParseFromArray(bytes.begin(), size)) {
    return;
  }
  if (left < 0) {
    throw Error(
        Code::kResourceExhausted,
        fmt::format("a request may have {} fields, apart from lists of numbers", kMostFields));
  }
  throw Error(Code::kInvalidArgument, "the request is not a " + request.GetDescriptor()->name());
}

void parse_response(const grpc::ByteBuffer& buffer, google::protobuf::Message& response) {
  const grpc::Slice bytes = whole(buffer);
  response.ParseFromArray(bytes.begin(), static_cast<int>(bytes.size()));
}

}  // namespace fleettwin
