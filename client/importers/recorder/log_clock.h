#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "client/importers/recorder/log_columns.h"
#include "client/importers/recorder/recorder_options.h"

namespace fleettwin {

/// A date such as 04/11/2025, where nothing has said which is the day.
struct AmbiguousDate {
  std::string text;
  std::size_t line = 0;
};

/// A cell's number, or NaN. A comma in a cell is a decimal comma, as recorders group no thousands.
double number_in_log(const std::string& cell);

/// Reads the time of each row of one log, as a recorder writes it or a spreadsheet rewrites it.
class LogClock {
 public:
  LogClock(const std::filesystem::path& file, const LogColumns& columns,
           const RecorderOptions& options);

  /// Seconds since 1970, or NaN if the row has no time. Rows must come in order. Throws FileError
  /// if the log's times need a start that was not given.
  double time_of(const Record& row);

  /// That of the options, or else the one that some date has settled.
  DateOrder order() const { return order_; }
  /// The first date that was read with no order known. The log must then be read again.
  const std::optional<AmbiguousDate>& ambiguous() const { return ambiguous_; }
  /// Whether it met an offset from UTC that it could not read.
  bool has_unread_offset() const { return has_unread_offset_; }
  /// Whether its times count from the start in the options.
  bool is_elapsed() const { return is_elapsed_; }

 private:
  double read_dated(const std::string& text, std::size_t line);
  bool is_serial_time(double number);
  double undated(double seconds, bool is_time_of_day, std::size_t line);
  void read_offset(const Record& row, double local);

  const std::filesystem::path* file_;
  const LogColumns* columns_;
  const RecorderOptions* options_;
  DateOrder order_;
  std::optional<AmbiguousDate> ambiguous_;
  bool has_unread_offset_ = false;
  bool is_elapsed_ = false;
  std::string last_date_;
  double last_midnight_ = NAN;
  double offset_ = 0;
  /// For a log with no date: what is added to its times, and the last of them.
  double origin_ = NAN;
  double last_undated_ = NAN;
  /// For times that may be a spreadsheet's count of days: the first, and the step to the next.
  double first_serial_ = NAN;
  double first_serial_step_ = 0;
};

}  // namespace fleettwin
