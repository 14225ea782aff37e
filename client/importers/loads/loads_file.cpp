#include "client/importers/loads/loads_file.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "client/importers/fleet_columns.h"
#include "client/importers/loads/flight_joiner.h"
#include "client/importers/loads/load_columns.h"
#include "client/importers/loads/sample_times.h"

namespace fleettwin {
namespace {

using Column = InputTable::Column;

Layout layout_of(const v1::FleetDefinition& fleet, std::size_t essential) {
  std::vector<std::string> columns = channels_of(fleet);
  std::erase(columns, "stress");
  columns.insert(columns.begin(), {"tail", "flight", "cycles", "stress_range", "stress_ratio",
                                   "stress_mean", "channel", "stress", "date", "hours"});
  return {std::move(columns), essential};
}

// A flight's date and hours may stand on any of its rows, but must agree.
void read_times(InputTable& table, std::optional<Column> date, std::optional<Column> hours,
                v1::Flight& flight) {
  constexpr std::string_view kDiffers = "must be the same on all rows of a flight";
  if (date && !table.text(date).empty()) {
    const auto time = table.date(*date);
    if (flight.has_start_time() && flight.start_time() != time) {
      table.refuse(*date, kDiffers);
    } else if (table.is_sound()) {
      *flight.mutable_start_time() = time;
    }
  }
  if (hours && !table.text(hours).empty()) {
    const double value = table.not_negative(*hours);
    if (flight.has_hours() && flight.hours() != value) {
      table.refuse(*hours, kDiffers);
    } else if (table.is_sound()) {
      flight.set_hours(value);
    }
  }
}

FactFile<v1::Flight> read_flights(InputTable& table, const v1::FleetDefinition& fleet,
                                  const std::function<std::string()>& read_tail,
                                  std::optional<Column> number) {
  LoadColumns loads(table, fleet);
  const auto date = table.find("date", Quantity::kDate);
  const auto hours = table.find("hours", Quantity::kDuration);
  std::optional<SampleTimes> times;
  if (loads.are_samples()) {
    times.emplace(table);
  }
  FlightJoiner flights(table.faults().file());
  std::pair<std::string, std::uint32_t> above;
  while (table.next_leaving_faults()) {
    const std::string tail = read_tail();
    const std::uint32_t flight = number ? table.whole_number(*number, 1) : 1;
    // A row with a bad tail or number is checked alone, as its flight is unknown.
    v1::Flight stray;
    v1::Flight& part = table.is_sound() ? flights.part_for(tail, flight, table.line()) : stray;
    if (times && table.is_sound()) {
      times->check_row(table, tail, flight);
    }
    // Merged over several flights, hours may be their total.
    if (above.second != flight || above.first != tail) {
      above = {tail, flight};
      table.refuse_if_merged(hours.value_or(table.width()));
    }
    loads.append_row(table, part);
    read_times(table, date, hours, part);
    if (!table.is_sound()) {
      FlightJoiner::discard(part);
    }
  }
  return flights.finish(table.faults());
}

}  // namespace

FactFile<v1::Flight> read_loads(const std::filesystem::path& file, const v1::FleetDefinition& fleet,
                                const FileOptions& options) {
  InputTable table(file, layout_of(fleet, 2), options, units_of(fleet));
  TailColumn tail(table, fleet);
  const Column flight = table.require("flight", Quantity::kCount);
  table.fill_down(tail.column(), flight, true);
  return read_flights(table, fleet, [&] { return tail.read(table); }, flight);
}

Imported<v1::Flight> read_spectrum(const std::filesystem::path& file,
                                   const v1::FleetDefinition& fleet, const FileOptions& options) {
  InputTable table(file, layout_of(fleet, 0), options, units_of(fleet));
  const auto tail = table.find("tail");
  return read_flights(
             table, fleet, [&] { return table.name(tail); }, table.find("flight", Quantity::kCount))
      .all();
}

void read_history(const std::filesystem::path& file, const FileOptions& options,
                  const std::function<void(double)>& take) {
  InputTable table(file, {.columns = {"stress"}, .may_be_bare = true}, options);
  const Column stress = table.require("stress", Quantity::kOwn);
  double least = std::numeric_limits<double>::max();
  double most = std::numeric_limits<double>::lowest();
  while (table.next()) {
    const double value = table.number(stress);
    if (std::isinf(std::max(most, value) - std::min(least, value))) {
      table.refuse_row(fmt::format("the range from {} to {} is too large for a number",
                                   std::min(least, value), std::max(most, value)));
    } else {
      least = std::min(least, value);
      most = std::max(most, value);
      take(value);
    }
  }
}

}  // namespace fleettwin
