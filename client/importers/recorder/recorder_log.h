#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "client/importers/recorder/log_clock.h"
#include "client/importers/table/faults.h"

namespace fleettwin {

/// In seconds. A longer step between two rows is a gap, and not the recorder's period.
inline constexpr double kLongestStep = 60;

/// What is read of one log, row by row. NaN stands for a blank cell.
struct RecorderLog {
  struct Row {
    /// Seconds since 1970.
    double time = NAN;
    /// In knots: the airspeed, or else the ground speed.
    double speed = NAN;
    /// In feet.
    double altitude = NAN;
    /// 1 or 0, if the recorder says.
    double on_ground = NAN;
    /// One for each of `channels`. The channel nz has the total load factor.
    std::vector<double> loads;
  };

  std::vector<std::string> channels;
  std::vector<Row> rows;
  bool has_speed_column = false;
  /// The seconds between rows that this kind of recorder does not exceed, if that is known.
  double longest_period = HUGE_VAL;
  /// Whether its times are elapsed ones, which count from the start in the options.
  bool is_placed_by_start = false;
  /// The order that its dates showed, if they did.
  DateOrder date_order = DateOrder::kUnknown;
  /// With one, the times may be wrong.
  std::optional<AmbiguousDate> ambiguous_date;
};

/// A table with neither times nor any of the fleet's channels.
class NotALog : public FileError {
 public:
  using FileError::FileError;
};

/// Reads a log that clean_log() has given. Throws FileError.
RecorderLog read_log(const std::filesystem::path& name, std::string_view text,
                     const v1::FleetDefinition& fleet, const RecorderOptions& options);

}  // namespace fleettwin
