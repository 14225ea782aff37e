#include "client/importers/loads_file.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "client/importers/fleet_columns.h"
#include "client/importers/flight_joiner.h"
#include "models/loads/cycle.h"
#include "proto/defaults.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using Column = InputTable::Column;

std::vector<std::string> channels_of(const v1::FleetDefinition& fleet) {
  std::vector<std::string> channels;
  for (const v1::ControlPoint& point : fleet.control_points()) {
    const std::string name = channel_of(point);
    if (std::ranges::count(channels, name) == 0) {
      channels.push_back(name);
    }
  }
  return channels;
}

Layout layout_of(const v1::FleetDefinition& fleet, std::size_t essential) {
  std::vector<std::string> columns = channels_of(fleet);
  std::erase(columns, "stress");
  columns.insert(columns.begin(), {"tail", "flight", "cycles", "stress_range", "stress_ratio",
                                   "stress_mean", "channel", "stress", "date", "hours"});
  return {std::move(columns), essential};
}

// A channel may be an acceleration or a force, in a unit that only its definition's author knows.
Quantity quantity_of_loads(const v1::FleetDefinition& fleet) {
  const auto reads_stress = [](const v1::ControlPoint& point) {
    const ModelKind* kind = model_kind_of(point);
    return channel_of(point) == "stress" && (kind == nullptr || kind->loads_are_stresses);
  };
  return std::ranges::all_of(fleet.control_points(), reads_stress) ? Quantity::kStress
                                                                   : Quantity::kLoad;
}

// The columns that hold loads, in either of their two forms.
class LoadColumns {
 public:
  LoadColumns(InputTable& table, const v1::FleetDefinition& fleet) : channels_(channels_of(fleet)) {
    const Quantity load = quantity_of_loads(fleet);
    if (table.has("stress_range", load) || table.has("cycles")) {
      count_ = table.require("cycles", Quantity::kCount);
      range_ = table.require("stress_range", load);
      is_ratio_ = table.has("stress_ratio") || !table.has("stress_mean", load);
      level_ = is_ratio_ ? table.require("stress_ratio", Quantity::kRatio)
                         : table.find_like("stress_mean", range_).value_or(0);
      channel_ = channels_.size() > 1 ? table.require("channel") : table.find("channel");
      return;
    }
    for (const std::string& channel : channels_) {
      if (const auto column = table.find(channel, load)) {
        samples_.emplace(channel, *column);
      }
    }
    if (samples_.empty() && channels_.size() == 1 && table.has("stress", load)) {
      samples_.emplace(channels_.front(), table.require("stress", load));
    }
    if (samples_.empty()) {
      table.refuse_row(fmt::format(
          "the header row needs cycles, stress_range and stress_ratio, or raw samples under {}; if "
          "it has them by other names, say --column NAME=HEADING",
          quote(channels_.front())));
    }
  }

  void append_row(InputTable& table, v1::Flight& flight) const {
    for (const auto& [channel, column] : samples_) {
      channel_in(flight, channel).mutable_samples()->add_values(table.number(column));
    }
    if (samples_.empty()) {
      const Cycle cycle = read_cycle(table);
      v1::Cycles& cycles = *channel_in(flight, read_channel(table)).mutable_cycles();
      cycles.add_ranges(cycle.range);
      cycles.add_means(cycle.mean);
      cycles.add_counts(cycle.count);
    }
  }

 private:
  Cycle read_cycle(InputTable& table) const {
    const double count = table.not_negative(count_);
    const double range = table.not_negative(range_);
    const double level = table.number(level_);
    if (is_ratio_ && level >= 1) {
      table.refuse(level_, "must be below 1 (give compressive cycles by stress_mean)");
    }
    return is_ratio_ && table.is_sound() ? Cycle::from_ratio(range, level, count)
                                         : Cycle{range, level, count};
  }

  const std::string& read_channel(InputTable& table) const {
    const std::string name = table.name(channel_);
    const auto found = std::ranges::find(channels_, name);
    if (found == channels_.end() && (!name.empty() || channels_.size() > 1)) {
      table.refuse_row(fmt::format("no control point reads the channel {}{}", quote(name),
                                   suggest(name, channels_)));
    }
    return found == channels_.end() ? channels_.front() : *found;
  }

  std::vector<std::string> channels_;
  std::map<std::string, Column> samples_;
  Column count_ = 0;
  Column range_ = 0;
  Column level_ = 0;
  bool is_ratio_ = false;
  std::optional<Column> channel_;
};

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
  const LoadColumns loads(table, fleet);
  const auto date = table.find("date", Quantity::kDate);
  const auto hours = table.find("hours", Quantity::kDuration);
  FlightJoiner flights(table.faults().file());
  while (table.next_leaving_faults()) {
    const std::string tail = read_tail();
    const std::uint32_t flight = number ? table.whole_number(*number, 1) : 1;
    // A row with a bad tail or number is checked alone, as its flight is unknown.
    v1::Flight stray;
    v1::Flight& part = table.is_sound() ? flights.part_for(tail, flight, table.line()) : stray;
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
  return read_flights(
      table, fleet, [&] { return tail.read(table); }, table.require("flight", Quantity::kCount));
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
