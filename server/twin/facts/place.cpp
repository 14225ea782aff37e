#include "server/twin/facts/place.h"

#include <fmt/core.h>

#include "server/twin/definition/mission_definition.h"

namespace fleettwin {

std::string Place::describe() const {
  if (after_flight) {
    return fmt::format("after flight {}", *after_flight);
  }
  if (hours) {
    return fmt::format("at {} hours", *hours);
  }
  return time ? "on " + date_text(*time) : "from new";
}

std::int64_t start_of_day(std::int64_t seconds) {
  return seconds - (seconds % kOneDay + kOneDay) % kOneDay;
}

std::int64_t checked_date(const google::protobuf::Timestamp& date, const Field& field) {
  constexpr std::int64_t kYear1900 = -2'208'988'800;
  constexpr std::int64_t kYear3000 = 32'503'680'000;
  if (date.seconds() < kYear1900 || date.seconds() >= kYear3000) {
    field.refuse("is not a date in the years 1900 to 2999");
  }
  return date.seconds();
}

}  // namespace fleettwin
