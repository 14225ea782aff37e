#include "client/cli/moments.h"

#include <fmt/core.h>

#include <charconv>

#include "client/importers/table/dates.h"
#include "proto/suggestion.h"

namespace fleettwin {

google::protobuf::Timestamp time_in(const std::string& text, std::string_view flag) {
  // A date that reads the same in these two orders is in doubt in neither.
  const auto time = read_date(text, DateOrder::kDayFirst);
  const auto otherwise = read_date(text, DateOrder::kMonthFirst);
  if (!time || !otherwise || time->seconds() != otherwise->seconds()) {
    throw std::invalid_argument(fmt::format(
        "{} must be like 2026-03-04 or 2026-03-04T09:30:00Z, not {}", flag, quote(text)));
  }
  return *time;
}

v1::AsOf moment_in(const std::string& text) {
  v1::AsOf moment;
  std::uint64_t sequence = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), sequence);
  if (error == std::errc() && *end == 0) {
    moment.set_sequence(sequence);
  } else if (!text.empty()) {
    *moment.mutable_time() = time_in(text, "--as-of");
  }
  return moment;
}

}  // namespace fleettwin
