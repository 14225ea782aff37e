#pragma once

#include <google/protobuf/timestamp.pb.h>

#include <optional>
#include <string>
#include <string_view>

#include "client/importers/table/file_options.h"

namespace fleettwin {

/// The time that `text` is, if it is one: a date, and perhaps a time of day and an offset. With no
/// offset it is in UTC. `order` counts only for a date that is all numbers and does not start with
/// a year of four digits. A year of two digits is from 1969 to 2068, as in POSIX.
std::optional<google::protobuf::Timestamp> read_date(std::string_view text, DateOrder order);

/// A spreadsheet's count of days, from 0 up, in the form 2026-03-04T09:30:00.
std::string serial_date_text(double days, bool counts_from_1904);

/// The count of days that `text` is, if as a date it would be from 1980 to 2068. Other numbers are
/// more likely a year, or a year and its day, as 26063 is.
std::optional<double> read_serial_date(std::string_view text);

/// The order that a pattern such as "DD/MM/YYYY" gives.
DateOrder order_named_by(std::string_view pattern);

}  // namespace fleettwin
