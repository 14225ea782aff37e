#pragma once

#include <google/protobuf/timestamp.pb.h>

#include <cstdint>
#include <optional>
#include <string>

#include "proto/wording.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// When a record says that it was made. With none of these, it dates from new.
struct Place {
  template <class Message>
  static Place of(const Message& message) {
    Place place;
    if (message.has_after_flight()) {
      place.after_flight = message.after_flight();
    }
    if constexpr (requires { message.airframe_hours(); }) {
      if (message.has_airframe_hours()) {
        place.hours = message.airframe_hours();
      }
      if (message.has_date()) {
        place.time = message.date().seconds();
        place.links_tails = requires { message.serial(); };
      }
    }
    return place;
  }

  /// Only the first that it has of the three, which is part of its record's identity.
  Place leading() const {
    if (after_flight) {
      return {.after_flight = after_flight};
    }
    return hours ? Place{.hours = hours} : *this;
  }

  /// Whether it takes the tail's hours or dates to find it or to check it.
  bool needs_history() const { return !after_flight || hours || links_tails; }

  /// Of the leading one, such as "after flight 40" or "on 2026-03-04".
  std::string describe() const;

  bool operator==(const Place&) const = default;

  std::optional<std::uint32_t> after_flight;
  std::optional<double> hours;
  /// In seconds since 1970.
  std::optional<std::int64_t> time;
  /// Whether its date is also a place in another tail's service, as a part change's is.
  bool links_tails = false;
};

/// No airframe has flown more.
inline constexpr double kMostAirframeHours = 1e6;

/// The midnight at or before a time, both in seconds since 1970.
std::int64_t start_of_day(std::int64_t seconds);

/// Its whole seconds. Throws an Error that names `field` unless it is in the years 1900 to 2999.
std::int64_t checked_date(const google::protobuf::Timestamp& date, const Field& field);

}  // namespace fleettwin
