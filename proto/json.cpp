#include "proto/json.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>
#include <google/protobuf/wrappers.pb.h>

#include <algorithm>
#include <string_view>

#include "proto/error.h"
#include "proto/utf8.h"

namespace fleettwin {
namespace {

// An open object with its latest key, or an open list with its latest index.
struct JsonLevel {
  bool is_list = false;
  std::size_t index = 0;
  /// From the `{` or `,` before the key to the colon after it.
  std::string_view key;
};

// With the schema's spelling of each name.
std::string json_path(const std::vector<JsonLevel>& levels) {
  constexpr std::size_t kLongestKey = 200;
  std::string path;
  for (const JsonLevel& level : levels) {
    if (level.is_list) {
      path.append("[").append(std::to_string(level.index)).append("]");
      continue;
    }
    path += path.empty() ? "" : ".";
    for (const char letter : level.key.substr(0, kLongestKey)) {
      if (letter >= 'A' && letter <= 'Z') {
        path += {'_', static_cast<char>(letter - 'A' + 'a')};
      } else if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ||
                 letter == '_') {
        path += letter;
      }
    }
  }
  return path;
}

// The place of the quotation mark that closes the one at `start`.
std::size_t end_of_json_string(std::string_view json, std::size_t start) {
  std::size_t end = start + 1;
  while (end < json.size() && json[end] != json[start]) {
    end += json[end] == '\\' ? 2 : 1;
  }
  return end;
}

// Protobuf's parser drops a null from a list and flattens a list in a list. No field of the schema
// takes either. Any other fault is left to that parser, which also takes single quotes.
void check_json_lists(std::string_view json) {
  constexpr std::size_t kDeepest = 200;  // The parser stops at 100.
  const std::size_t start = json.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos || json[start] != '{') {
    return;
  }
  std::vector<JsonLevel> levels(1);
  std::size_t key_start = start;
  for (std::size_t i = start + 1; i < json.size() && !levels.empty(); ++i) {
    JsonLevel& level = levels.back();
    switch (json[i]) {
      case '"':
      case '\'':
        i = end_of_json_string(json, i);
        break;
      case ',':
        ++level.index;
        key_start = i;
        break;
      case ':':
        level.key = json.substr(key_start, i - key_start);
        break;
      case 'n':
        if (level.is_list && json.substr(i).starts_with("null")) {
          throw Error(Code::kInvalidArgument, json_path(levels),
                      "is null, but every item of a list needs a value");
        }
        break;
      case '[':
        if (level.is_list) {
          throw Error(Code::kInvalidArgument, json_path(levels),
                      "is a list inside a list; send one flat list, such as one column of a table");
        }
        [[fallthrough]];
      case '{':
        if (levels.size() == kDeepest) {
          return;
        }
        levels.push_back({.is_list = json[i] == '['});
        key_start = i;
        break;
      case ']':
      case '}':
        levels.pop_back();
        break;
      default:
        break;
    }
  }
}

}  // namespace

std::string json_string(std::string text) {
  google::protobuf::StringValue value;
  value.set_value(valid_utf8(std::move(text)));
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
  check_json_lists(json);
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
