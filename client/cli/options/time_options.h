#pragma once

#include <fmt/core.h>

#include <charconv>
#include <string>
#include <string_view>

#include "client/importers/table/values/dates.h"
#include "fleettwin/v1/twin.pb.h"
#include "proto/suggestion.h"

namespace fleettwin::cli {

/// A date alone is the start of that day in UTC. Throws std::invalid_argument, which names `flag`.
inline google::protobuf::Timestamp parse_time(const std::string& text, std::string_view flag) {
  // A date such as 03/04/2026 is refused, as its meaning depends on the order.
  const auto time = read_date(text, DateOrder::kDayFirst);
  const auto otherwise = read_date(text, DateOrder::kMonthFirst);
  if (!time || !otherwise || time->seconds() != otherwise->seconds()) {
    throw std::invalid_argument(fmt::format(
        "{} must be like 2026-03-04 or 2026-03-04T09:30:00Z, not {}", flag, quote(text)));
  }
  return *time;
}

/// A fact's number or a time. Empty text is now.
inline v1::AsOf parse_as_of(const std::string& text) {
  v1::AsOf as_of;
  std::uint64_t sequence = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), sequence);
  if (error == std::errc() && *end == 0) {
    as_of.set_sequence(sequence);
  } else if (!text.empty()) {
    *as_of.mutable_time() = parse_time(text, "--as-of");
  }
  return as_of;
}

}  // namespace fleettwin::cli
