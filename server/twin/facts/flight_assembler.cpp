#include "server/twin/facts/flight_assembler.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <cmath>
#include <limits>
#include <set>

#include "models/screening/load_envelope.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// No material bears this, in MPa or in ksi. It is most likely a slip of the unit.
constexpr double kLargestStress = 1e5;
constexpr double kLargestCount = 1e12;
constexpr double kMostHours = 1e5;
// Counted in stored doubles. The longest flight still fits in one request, so its export can be
// imported.
constexpr std::size_t kLongestFlight = 6'000'000;
constexpr std::size_t kMostHeldNumbers = 30'000'000;
constexpr std::size_t kMostUnfinished = 10'000;

// The loads on a channel that give every control point a possible stress.
struct LoadBounds {
  double min = std::numeric_limits<double>::lowest();
  double max = std::numeric_limits<double>::max();

  LoadBounds(const FleetModel& model, const std::string& channel) {
    for (const ControlPoint& point : model.control_points) {
      if (point.channel == channel) {
        const double centre = -point.transfer.offset / point.transfer.gain;
        const double reach = kLargestStress / std::abs(point.transfer.gain);
        min = std::max(min, centre - reach);
        max = std::min(max, centre + reach);
      }
    }
  }

  bool contain(double load) const { return load >= min && load <= max; }
};

[[noreturn]] void refuse_load(double load, const Field& field) {
  field.finite(load);
  field.refuse(
      fmt::format("a load of {} gives a stress beyond ±{}, which is impossible; "
                  "check its unit",
                  load, kLargestStress));
}

// Field paths are built only for a refusal, as a flight may have millions of values.
void check_samples(const v1::Samples& samples, const LoadBounds& bounds, const Field& field) {
  for (int i = 0; i < samples.values_size(); ++i) {
    if (!bounds.contain(samples.values(i)) && !is_missing_value_code(samples.values(i))) {
      refuse_load(samples.values(i), (field / "values")[i]);
    }
  }
}

void append_cycles(const v1::Cycles& given, const LoadBounds& bounds, const Field& field,
                   v1::Cycles& stored) {
  const int rows = given.ranges_size();
  if (given.means_size() != rows || (!given.counts().empty() && given.counts_size() != rows)) {
    field.refuse(fmt::format("has {} ranges, {} means and {} counts, which must be as many", rows,
                             given.means_size(), given.counts_size()));
  }
  for (auto* column : {stored.mutable_ranges(), stored.mutable_means(), stored.mutable_counts()}) {
    column->Reserve(column->size() + rows);
  }
  for (int i = 0; i < rows; ++i) {
    // Adding zero turns −0 into 0, so that equal flights are equal in bytes.
    const Cycle cycle{given.ranges(i) + 0.0, given.means(i) + 0.0,
                      given.counts().empty() ? 1 : given.counts(i) + 0.0};
    if (!(cycle.count >= 0 && cycle.count <= kLargestCount)) {
      (field / "counts")[i].within(cycle.count, 0, kLargestCount);
    }
    if (cycle.range < 0) {
      (field / "ranges")[i].refuse(fmt::format("must not be negative, but is {}", cycle.range));
    }
    if (!std::isfinite(cycle.mean)) {
      refuse_load(cycle.mean, (field / "means")[i]);
    }
    for (const double load : {cycle.peak(), cycle.peak() - cycle.range}) {
      if (!bounds.contain(load)) {
        refuse_load(load, (field / "ranges")[i]);
      }
    }
    stored.add_ranges(cycle.range);
    stored.add_means(cycle.mean);
    stored.add_counts(cycle.count);
  }
}

void merge_times(const v1::Flight& part, const Field& field, v1::Flight& flight) {
  if (part.has_hours()) {
    const double hours = (field / "hours").within(part.hours(), 0, kMostHours) + 0.0;
    if (flight.has_hours() && flight.hours() != hours) {
      (field / "hours").refuse("differs from an earlier part of the flight");
    }
    flight.set_hours(hours);
  }
  if (part.has_start_time()) {
    const auto& time = part.start_time();
    microseconds_of(time, field / "start_time");
    if (flight.has_start_time() && flight.start_time() != time) {
      (field / "start_time").refuse("differs from an earlier part of the flight");
    }
    flight.mutable_start_time()->set_seconds(time.seconds());
    flight.mutable_start_time()->set_nanos(time.nanos());
  }
}

}  // namespace

std::int64_t microseconds_of(const google::protobuf::Timestamp& time, const Field& field) {
  using google::protobuf::util::TimeUtil;
  if (time.seconds() < TimeUtil::kTimestampMinSeconds ||
      time.seconds() > TimeUtil::kTimestampMaxSeconds || time.nanos() < 0 ||
      time.nanos() > 999'999'999) {
    field.refuse("is not a time in the years 1 to 9999");
  }
  return TimeUtil::TimestampToMicroseconds(time);
}

void FlightBuilder::ChannelLoads::add_samples(const v1::Samples& given, const Field& field) {
  const std::span values(given.values().data(), static_cast<std::size_t>(given.values_size()));
  const auto& marks = given.on_ground();
  has_marks = samples == 0 ? !marks.empty() : has_marks;
  if (marks.size() != (has_marks ? given.values_size() : 0)) {
    (field / "on_ground")
        .refuse(fmt::format("has {} marks for {} values, but needs one for each value of the "
                            "flight, or none",
                            marks.size(), values.size()));
  }
  samples += values.size();
  if (given.has_lost()) {
    lost = lost.value_or(0) + given.lost();
  }
  for (std::size_t first = 0; first < values.size();) {
    std::size_t end = values.size();
    if (has_marks) {
      if (marks[static_cast<int>(first)] != is_on_ground) {
        end_spell();
        is_on_ground = !is_on_ground;
      }
      end = std::find(marks.begin() + static_cast<int>(first), marks.end(), !is_on_ground) -
            marks.begin();
    }
    const auto spell = values.subspan(first, end - first);
    filter.push(spell, reversals);
    if (!is_on_ground) {
      in_air.push(spell, has_marks);
    }
    first = end;
  }
}

void FlightBuilder::ChannelLoads::end_spell() {
  filter.finish(reversals);
  on_ground.resize(has_marks ? reversals.size() : 0, is_on_ground);
}

v1::Samples FlightBuilder::ChannelLoads::finish_samples() {
  end_spell();
  v1::Samples stored;
  stored.mutable_values()->Reserve(static_cast<int>(reversals.size()));
  for (const double value : reversals) {
    stored.add_values(value + 0.0);
  }
  stored.mutable_on_ground()->Add(on_ground.begin(), on_ground.end());
  const SampleStatistics raw = in_air.statistics();
  if (raw.count > (lost ? 0 : reversals.size() - std::ranges::count(on_ground, true))) {
    v1::SampleStatistics& statistics = *stored.mutable_statistics();
    statistics.set_count(raw.count);
    statistics.set_at_greatest(raw.at_greatest);
    statistics.set_at_least(raw.at_least);
    statistics.set_longest_flat_run(raw.longest_flat_run);
    statistics.set_resolution(raw.resolution);
    statistics.set_largest_step(raw.largest_step);
    statistics.set_von_neumann_ratio(raw.von_neumann_ratio);
    if (lost) {
      statistics.set_lost(*lost);
    }
  }
  return stored;
}

void FlightBuilder::add(const v1::Flight& part, const FleetModel& model, const Field& field) {
  merge_times(part, field, flight_);
  std::set<std::string> seen;
  for (const v1::Channel& channel : part.channels()) {
    const Field place = (field / "channels")[seen.size()];
    const std::string& name = model.find_channel(channel.name(), place / "name");
    if (!seen.insert(name).second) {
      (place / "name").refuse(fmt::format("channel {} is given twice", quote(name)));
    }
    if (channel.loads_case() == v1::Channel::LOADS_NOT_SET) {
      place.refuse("needs samples or cycles");
    }
    ChannelLoads& loads =
        channels_.try_emplace(name, ChannelLoads{.is_raw = channel.has_samples()}).first->second;
    if (loads.is_raw != channel.has_samples()) {
      place.refuse(fmt::format("channel {} has both samples and cycles", quote(name)));
    }
    const LoadBounds bounds(model, name);
    if (loads.is_raw) {
      check_samples(channel.samples(), bounds, place / "samples");
      loads.add_samples(channel.samples(), place / "samples");
    } else {
      append_cycles(channel.cycles(), bounds, place / "cycles", loads.cycles);
    }
  }
}

v1::Flight FlightBuilder::finish(const Field& field) {
  (field / "channels").require(!channels_.empty());
  for (auto& [name, loads] : channels_) {
    if (loads.samples < 2 && loads.cycles.ranges().empty()) {
      (field / "channels")
          .refuse(fmt::format(
              "channel {} needs a cycle or two samples; leave it out if its loads are unknown",
              quote(name)));
    }
    v1::Channel* channel = flight_.add_channels();
    channel->set_name(name);
    if (loads.is_raw) {
      *channel->mutable_samples() = loads.finish_samples();
    } else {
      *channel->mutable_cycles() = std::move(loads.cycles);
    }
  }
  return std::move(flight_);
}

std::size_t FlightBuilder::size() const {
  std::size_t numbers = 0;
  for (const auto& [name, loads] : channels_) {
    numbers += loads.reversals.size() + 3 * static_cast<std::size_t>(loads.cycles.ranges_size());
  }
  return numbers;
}

std::optional<v1::Flight> FlightAssembler::add(const v1::Flight& part, const FleetModel& model,
                                               const Field& field) {
  (field / "number").within(part.number(), 1, kLastFlightNumber);
  const auto entry = unfinished_.try_emplace({part.tail(), part.number()}).first;
  FlightBuilder& builder = entry->second;
  held_ -= builder.size();
  builder.add(part, model, field);
  if (builder.size() > kLongestFlight) {
    field.refuse(fmt::format("a flight may have {} peaks and valleys, or a third as many rows of "
                             "cycles; split it",
                             kLongestFlight),
                 Code::kResourceExhausted);
  }
  if (held_ + builder.size() > kMostHeldNumbers || unfinished_.size() > kMostUnfinished) {
    field.refuse(fmt::format("a stream may hold {} numbers in {} unfinished flights",
                             kMostHeldNumbers, kMostUnfinished),
                 Code::kResourceExhausted);
  }
  if (part.continues()) {
    held_ += builder.size();
    return std::nullopt;
  }
  v1::Flight flight = builder.finish(field);
  flight.set_tail(part.tail());
  flight.set_number(part.number());
  unfinished_.erase(entry);
  return flight;
}

void FlightAssembler::finish() const {
  if (!unfinished_.empty()) {
    const auto& [tail, number] = unfinished_.begin()->first;
    throw Error(Code::kInvalidArgument,
                fmt::format("the stream ended before the last part of flight {} of tail {}, "
                            "which was not stored",
                            number, quote(tail)));
  }
}

}  // namespace fleettwin
