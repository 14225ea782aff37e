#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/importers/table/table_search.h"
#include "fleettwin/v1/definition.pb.h"

namespace fleettwin {

/// Where a log keeps what is read of it. No other column is looked at, so no position is.
struct LogColumns {
  struct Column {
    std::size_t place = 0;
    /// To knots, feet, seconds, g or the fleet's unit of stress.
    double factor = 1;
  };
  struct Channel {
    std::string name;
    std::optional<Column> column;
  };

  /// Throws FileError if a column that the options name is not there, or has an unknown unit.
  LogColumns(const std::filesystem::path& file, const FoundTable& table,
             const v1::FleetDefinition& fleet, const FileOptions& options);

  /// The headings by which a log's header row is known.
  static Layout layout(const v1::FleetDefinition& fleet, const FileOptions& options);

  std::optional<Column> date;
  std::optional<Column> time;
  std::optional<Column> utc_offset;
  /// The time of day in UTC, beside a local one.
  std::optional<Column> utc_time;
  std::optional<Column> airspeed;
  std::optional<Column> ground_speed;
  std::optional<Column> altitude;
  std::optional<Column> on_ground;
  /// The fleet's, whether or not the log has them.
  std::vector<Channel> channels;
  bool is_garmin = false;
};

}  // namespace fleettwin
