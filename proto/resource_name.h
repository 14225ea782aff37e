#pragma once

#include <string>
#include <string_view>

namespace google::protobuf {
class Message;
}

namespace fleettwin {

/// "fleets/{fleet}". In each ID, "%" is written "%25" and "/" is written "%2F".
std::string fleet_name(std::string_view fleet);
/// "fleets/{fleet}/tails/{tail}".
std::string tail_name(std::string_view fleet, std::string_view tail);

/// A request's field `parent`, if it has one.
std::string parent_of(const google::protobuf::Message& request);
/// The ID of the fleet that a request is about, or nothing if it names none.
std::string fleet_of(const google::protobuf::Message& request);

struct TailId {
  std::string fleet;
  std::string tail;
};

/// These throw an Error that names `field` if `name` has another form.
std::string parse_fleet_name(std::string_view name, std::string_view field);
TailId parse_tail_name(std::string_view name, std::string_view field);

}  // namespace fleettwin
