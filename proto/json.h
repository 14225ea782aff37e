#pragma once

#include <google/protobuf/message.h>

#include <string>
#include <utility>
#include <vector>

namespace fleettwin {

/// Proto JSON with the schema's own field names, and a line end. Fields that hold their defaults
/// are written too, unless they are optional.
std::string to_json(const google::protobuf::Message& message, bool on_one_line = false);

/// Bytes that are not UTF-8 become question marks.
std::string json_string(std::string text);
/// An object of such strings, on one line.
std::string json_object(const std::vector<std::pair<std::string, std::string>>& members);

/// The wire form of a message of that type. It takes either spelling of a field's name, and throws
/// an Error that says what is wrong. For a null or a list inside a list, that names the field.
std::string bytes_of_json(const std::string& json, const google::protobuf::Descriptor& type);

}  // namespace fleettwin
