#pragma once

#include <google/protobuf/message.h>

#include <string>
#include <utility>
#include <vector>

namespace fleettwin {

/// Proto JSON with the schema's own field names, and a line end. Fields that hold their defaults
/// are written too, unless they are optional.
std::string to_json(const google::protobuf::Message& message, bool on_one_line = false);

/// An object of strings, on one line. Bytes that are not UTF-8 become question marks.
std::string json_object(const std::vector<std::pair<std::string, std::string>>& members);

/// Takes either spelling of a field's name. Throws an Error that says what is wrong.
void from_json(const std::string& json, google::protobuf::Message& message);

}  // namespace fleettwin
