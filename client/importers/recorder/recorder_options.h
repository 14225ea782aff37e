#pragma once

#include <optional>
#include <string>

#include "client/importers/table/file_options.h"

namespace fleettwin {

struct RecorderOptions {
  /// Its columns may name time, date, utc_offset, airspeed, ground_speed, altitude, on_ground and
  /// each of the fleet's channels.
  FileOptions file;
  /// Whose logs they are said to be.
  std::string tail;
  /// In knots. Above it the aircraft flies.
  double airborne_speed = 50;
  /// When a log began, in seconds since 1970. It is needed only by a log with no date.
  std::optional<double> start;
};

}  // namespace fleettwin
