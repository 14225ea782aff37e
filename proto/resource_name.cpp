#include "proto/resource_name.h"

#include <fmt/core.h>
#include <google/protobuf/message.h>

#include <vector>

#include "proto/error.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

std::string encode(std::string_view id) {
  std::string encoded;
  for (const char letter : id) {
    if (letter == '%' || letter == '/') {
      encoded += letter == '%' ? "%25" : "%2F";
    } else {
      encoded += letter;
    }
  }
  return encoded;
}

// The segments between slashes, decoded.
std::vector<std::string> segments(std::string_view name) {
  std::vector<std::string> parts(1);
  // No name has more than four, and a request may hold millions of slashes.
  while (!name.empty() && parts.size() < 6) {
    const bool is_escape = name.starts_with("%25") || name.starts_with("%2F");
    if (is_escape) {
      parts.back() += name[2] == '5' ? '%' : '/';
    } else if (name.front() == '/') {
      parts.emplace_back();
    } else {
      parts.back() += name.front();
    }
    name.remove_prefix(is_escape ? 3 : 1);
  }
  return parts;
}

std::string text_in(const google::protobuf::Message& message, const char* name) {
  const auto* field = message.GetDescriptor()->FindFieldByName(name);
  return field == nullptr ? "" : message.GetReflection()->GetString(message, field);
}

[[noreturn]] void refuse(std::string_view name, std::string_view field, std::string_view form) {
  throw Error(Code::kInvalidArgument, field,
              fmt::format("{} is not of the form {}", quote(name), form));
}

}  // namespace

std::string fleet_name(std::string_view fleet) {
  return "fleets/" + encode(fleet);
}

std::string tail_name(std::string_view fleet, std::string_view tail) {
  return fleet_name(fleet) + "/tails/" + encode(tail);
}

std::string parent_of(const google::protobuf::Message& request) {
  return text_in(request, "parent");
}

std::string fleet_of(const google::protobuf::Message& request) {
  if (const auto* definition = request.GetDescriptor()->FindFieldByName("definition")) {
    return text_in(request.GetReflection()->GetMessage(request, definition), "name");
  }
  // No request has both a name and a parent.
  const auto parts = segments(text_in(request, "name") + parent_of(request));
  return parts.size() > 1 && parts[0] == "fleets" ? parts[1] : "";
}

std::string parse_fleet_name(std::string_view name, std::string_view field) {
  const auto parts = segments(name);
  if (parts.size() != 2 || parts[0] != "fleets" || parts[1].empty()) {
    refuse(name, field, "fleets/{fleet}");
  }
  return parts[1];
}

TailId parse_tail_name(std::string_view name, std::string_view field) {
  const auto parts = segments(name);
  if (parts.size() != 4 || parts[0] != "fleets" || parts[2] != "tails" || parts[1].empty() ||
      parts[3].empty()) {
    refuse(name, field, "fleets/{fleet}/tails/{tail}");
  }
  return {parts[1], parts[3]};
}

}  // namespace fleettwin
