#include "proto/json.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/wrappers.pb.h>

#include "proto/error.h"

namespace fleettwin {
namespace {

std::string json_string(std::string text) {
  google::protobuf::internal::UTF8CoerceToStructurallyValid(text, text.data(), '?');
  google::protobuf::StringValue value;
  value.set_value(std::move(text));
  std::string json = to_json(value, true);
  json.pop_back();
  return json;
}

}  // namespace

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

void from_json(const std::string& json, google::protobuf::Message& message) {
  constexpr std::size_t kLongestReason = 300;
  if (const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
      !status.ok()) {
    // Later lines only show the place.
    const std::string reason = status.message().ToString();
    throw Error(Code::kInvalidArgument,
                "the JSON is not a " + message.GetDescriptor()->name() + ": " +
                    reason.substr(0, std::min(reason.find('\n'), kLongestReason)));
  }
}

}  // namespace fleettwin
