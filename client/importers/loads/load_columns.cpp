#include "client/importers/loads/load_columns.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "client/importers/fleet_columns.h"
#include "client/importers/loads/flight_joiner.h"
#include "proto/defaults.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

bool loads_are_stresses(const v1::ControlPoint& point) {
  const ModelKind* kind = model_kind_of(point);
  return channel_of(point) == "stress" && (kind == nullptr || kind->loads_are_stresses);
}

bool is_named_among(const std::string& channel, const std::set<std::string>& words) {
  return words.contains(folded_name(channel)) ||
         std::ranges::any_of(words_in(channel),
                             [&](const std::string& word) { return words.contains(word); });
}

bool is_load_factor(const std::string& channel) {
  static const std::set<std::string> words{"nz", "ny", "nx", "g", "loadfactor", "normac"};
  return is_named_among(channel, words) && !is_named_among(channel, {"stress"});
}

// A definition gives no unit for a channel, so only its name can contradict a file's.
bool suits_channel(std::string_view unit, const std::string& channel, bool has_stresses) {
  static const std::set<std::string> not_stresses{"torque", "force", "moment",
                                                  "strain", "accel", "acceleration"};
  static const std::set<std::string> other_units{"n",  "kn",  "lb",  "lbf",  "kip", "kips",
                                                 "nm", "knm", "µε",  "με",   "ue",  "microstrain",
                                                 "mg", "ms2", "ms²", "fts2", "fts²"};
  const bool is_stress = conversion(unit, Quantity::kStress, UnitSystem::kSi).has_value();
  const bool is_other = !is_stress && (is_unit(unit) || other_units.contains(folded_name(unit)));
  if (channel == "stress") {
    return !has_stresses || !(is_other || folded_name(unit) == "g");
  }
  if (is_load_factor(channel)) {
    return !is_stress && !is_other;
  }
  return !is_stress || !is_named_among(channel, not_stresses) ||
         is_named_among(channel, {"stress"});
}

bool read_on_ground(InputTable& table, InputTable::Column column) {
  static const std::map<std::string, bool> truths{
      {"1", true},  {"true", true},   {"t", true},  {"yes", true}, {"y", true},  {"ground", true},
      {"0", false}, {"false", false}, {"f", false}, {"no", false}, {"n", false}, {"air", false}};
  // As a column of floating-point numbers is written.
  const std::string& text = table.text(column);
  const bool has_fraction = text.size() == 3 && (text.ends_with(".0") || text.ends_with(",0"));
  const auto found = truths.find(absl::AsciiStrToLower(has_fraction ? text.substr(0, 1) : text));
  if (found == truths.end()) {
    table.refuse(column, "must be 1 or 0, true or false, or yes or no");
    return false;
  }
  return found->second;
}

}  // namespace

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

LoadColumns::LoadColumns(InputTable& table, const v1::FleetDefinition& fleet)
    : channels_(channels_of(fleet)),
      has_stresses_(std::ranges::any_of(fleet.control_points(), loads_are_stresses)) {
  // A channel may be an acceleration or a force, in a unit that only its definition's author knows.
  const Quantity load = std::ranges::all_of(fleet.control_points(), loads_are_stresses)
                            ? Quantity::kStress
                            : Quantity::kLoad;
  if (table.has("stress_range", load) || table.has("cycles")) {
    find_cycles(table, load);
  } else {
    find_samples(table, load);
  }
}

void LoadColumns::find_cycles(InputTable& table, Quantity load) {
  count_ = table.require("cycles", Quantity::kCount);
  range_ = table.require("stress_range", load);
  is_ratio_ = table.has("stress_ratio") || !table.has("stress_mean", load);
  level_ = is_ratio_ ? table.require("stress_ratio", Quantity::kRatio)
                     : table.find_like("stress_mean", range_).value_or(0);
  channel_ = channels_.size() > 1 ? table.require("channel") : table.find("channel");
  if (!channel_ && channels_.size() == 1 && is_load_factor(channels_.front())) {
    table.note(fmt::format("the ranges are read as those of the channel {}, and not as stresses",
                           quote(channels_.front())));
  }
}

void LoadColumns::find_samples(InputTable& table, Quantity load) {
  for (const std::string& channel : channels_) {
    if (const auto column = table.find(channel, load)) {
      samples_.emplace(channel, *column);
    }
  }
  if (samples_.empty() && table.has("stress", load)) {
    table.refuse_row(
        fmt::format("the fleet reads the channel {0}, but the file has \"stress\"; if that column "
                    "holds {1}, say --column {1}=stress",
                    quote(channels_.front()), channels_.front()));
  } else if (samples_.empty()) {
    table.refuse_row(fmt::format(
        "the header row needs cycles, stress_range and stress_ratio, or raw samples under {}; if "
        "it has them by other names, say --column NAME=HEADING",
        quote(channels_.front())));
  }
  on_ground_ = table.find("on_ground");
  channel_ = samples_.size() == 1 ? table.find("channel") : std::nullopt;
}

void LoadColumns::append_row(InputTable& table, v1::Flight& flight) {
  if (are_samples()) {
    append_samples(table, flight);
    return;
  }
  const Cycle cycle = read_cycle(table);
  const std::string& channel = read_channel(table);
  check_unit(table, range_, channel);
  table.check_extent_beside(range_);
  v1::Cycles& cycles = *channel_in(flight, channel).mutable_cycles();
  cycles.add_ranges(cycle.range);
  cycles.add_means(cycle.mean);
  cycles.add_counts(cycle.count);
}

void LoadColumns::append_samples(InputTable& table, v1::Flight& flight) {
  const bool is_on_ground = on_ground_ && read_on_ground(table, *on_ground_);
  for (const auto& [channel, column] : samples_) {
    if (!table.text(channel_).empty() && table.word(channel_) != folded_name(channel)) {
      table.refuse(*channel_, fmt::format("must be {}, as which the samples are read (or say "
                                          "--column unused=HEADING)",
                                          quote(channel)));
    }
    table.refuse_if_merged(column);
    v1::Samples& samples = *channel_in(flight, channel).mutable_samples();
    samples.add_values(table.number(column));
    check_unit(table, column, channel);
    if (on_ground_) {
      samples.add_on_ground(is_on_ground);
    }
  }
}

void LoadColumns::check_unit(InputTable& table, Column column, const std::string& channel) {
  const std::string_view unit = table.stated_unit(column);
  if (unit.empty() || !table.is_sound() || checked_units_[channel] == unit) {
    return;
  }
  if (suits_channel(unit, channel, has_stresses_)) {
    checked_units_[channel] = unit;
  } else {
    table.refuse_row(fmt::format(
        "the loads are in {0}, which is no unit of the channel {1}; if they are that channel's as "
        "they stand, say --unit {2}=none",
        quote(unit), quote(channel), are_samples() ? channel : "stress_range"));
  }
}

Cycle LoadColumns::read_cycle(InputTable& table) const {
  table.refuse_if_merged(count_);
  const double count = table.not_negative(count_);
  const double range = table.not_negative(range_);
  const double level = table.number(level_);
  if (is_ratio_ && level >= 1) {
    table.refuse(level_, "must be below 1 (give compressive cycles by stress_mean)");
  }
  return is_ratio_ && table.is_sound() ? Cycle::from_ratio(range, level, count)
                                       : Cycle{range, level, count};
}

const std::string& LoadColumns::read_channel(InputTable& table) const {
  const std::string name = table.name(channel_);
  const auto found = std::ranges::find(channels_, name);
  if (found == channels_.end() && (!name.empty() || channels_.size() > 1)) {
    table.refuse_row(fmt::format("no control point reads the channel {}{}", quote(name),
                                 suggest(name, channels_)));
  }
  return found == channels_.end() ? channels_.front() : *found;
}

}  // namespace fleettwin
