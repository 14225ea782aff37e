#include "proto/json.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>
#include <google/protobuf/wrappers.pb.h>

#include "proto/error.h"

namespace fleettwin {

std::string json_string(std::string text) {
  google::protobuf::internal::UTF8CoerceToStructurallyValid(text, text.data(), '?');
  google::protobuf::StringValue value;
  value.set_value(std::move(text));
  std::string json = to_json(value, true);
  json.pop_back();
  return json;
}

std::string json_object(const std::vector<std::pair<std::string, std::string>>& members) {
  std::string json;
  for (const auto& [name, value] : members) {
    json += (json.empty() ? "" : ",") + json_string(name) + ":" + json_string(value);
  }
  return "{" + json + "}";
}

std::string to_json(const google::protobuf::Message& message, bool on_one_line) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = !on_one_line;
  options.always_print_primitive_fields = true;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) {
    throw Error(Code::kInternal, status.ToString());
  }
  return on_one_line ? json + '\n' : json;
}

std::string bytes_of_json(const std::string& json, const google::protobuf::Descriptor& type) {
  constexpr std::size_t kLongestReason = 300;
  static const std::unique_ptr<google::protobuf::util::TypeResolver> resolver(
      google::protobuf::util::NewTypeResolverForDescriptorPool(
          "type.googleapis.com", google::protobuf::DescriptorPool::generated_pool()));
  std::string bytes;
  const auto status = google::protobuf::util::JsonToBinaryString(
      resolver.get(), "type.googleapis.com/" + type.full_name(), json, &bytes);
  if (!status.ok()) {
    // Later lines only show the place.
    const std::string reason = status.message().ToString();
    throw Error(Code::kInvalidArgument,
                "the JSON is not a " + type.name() + ": " +
                    reason.substr(0, std::min(reason.find('\n'), kLongestReason)));
  }
  return bytes;
}

}  // namespace fleettwin
