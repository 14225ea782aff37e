#pragma once

#include <string>
#include <string_view>

namespace fleettwin {

/// "fleets/{fleet}". In each ID, "%" is written "%25" and "/" is written "%2F".
std::string fleet_name(std::string_view fleet);
/// "fleets/{fleet}/tails/{tail}".
std::string tail_name(std::string_view fleet, std::string_view tail);

/// The ID of the fleet that a resource lies in, or nothing if it lies in none.
std::string fleet_within(std::string_view name);

struct TailId {
  std::string fleet;
  std::string tail;
};

/// These throw an Error that names `field` if `name` has another form.
std::string parse_fleet_name(std::string_view name, std::string_view field);
TailId parse_tail_name(std::string_view name, std::string_view field);

}  // namespace fleettwin
