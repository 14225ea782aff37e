#include "client/importers/recorder/flight_finder.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/importers/recorder/ground_detection.h"

namespace fleettwin {
namespace {

using LogRows = std::span<const RecorderLog::Row>;

// In seconds. A longer stay on the ground ends a flight, and a shorter one is a touch-and-go.
constexpr double kLongestTouchAndGo = 120;
constexpr double kKeptGroundRoll = 30;
// After a longer silence a log starts afresh, unless it is in the air on both sides.
constexpr double kLongestSilence = 600;
// A manoeuvre's peak falls between samples that are further apart.
constexpr double kLongestPeriod = 2;
// In g. A touch-and-go seldom departs so far from 1, so such a sample is kept as a load in the air.
constexpr double kLargestGroundLoad = 0.6;

// A forward step in the air is a gap, unless it is too long for one or is a change of time zone.
bool is_clock_being_set(double step) {
  constexpr double kHalfHour = 1800;
  return step > 24 * kHalfHour ||
         (step > 1.5 * kHalfHour && std::abs(std::remainder(step, kHalfHour)) < 5);
}

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return values.empty() ? NAN : *middle;
}

// The mean of the small steps, since a clock with whole seconds may stamp several rows alike.
double usual_step(std::span<const double> times) {
  double seconds = 0;
  double steps = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (const double step = times[i] - times[i - 1]; step >= 0 && step <= kLongestStep) {
      seconds += step;
      ++steps;
    }
  }
  return seconds > 0 ? seconds / steps : 1;
}

// Seconds from the first row to each and to the end, on a clock that never runs backwards.
std::vector<double> elapsed_times(LogRows rows, double airborne_speed) {
  std::vector<double> times(rows.size());
  std::ranges::transform(rows, times.begin(), &RecorderLog::Row::time);
  const double usual = usual_step(times);
  const auto is_flying = [&](const RecorderLog::Row& row) {
    return std::isnan(row.on_ground) ? row.speed > airborne_speed : row.on_ground == 0;
  };
  std::vector<double> elapsed{0};
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const double step = rows[i].time - rows[i - 1].time;
    const bool is_reset = is_clock_being_set(step) && is_flying(rows[i - 1]) && is_flying(rows[i]);
    elapsed.push_back(elapsed.back() + (step >= 0 && !is_reset ? step : usual));
  }
  elapsed.push_back(elapsed.back() + usual);
  return elapsed;
}

class FlightFinder {
 public:
  FlightFinder(const std::filesystem::path& name, const RecorderLog& log,
               const RecorderOptions& options)
      : name_(name),
        log_(log),
        options_(options),
        elapsed_(elapsed_times(log.rows, options.airborne_speed)) {}

  std::vector<v1::Flight> flights() const {
    const std::vector<Spell> spells = find_spells(log_.rows, elapsed_, options_.airborne_speed);
    std::vector<v1::Flight> all;
    for (const std::vector<Spell>& flight : spells.empty() ? by_silences() : by_stays(spells)) {
      all.push_back(assemble(flight, !spells.empty()));
    }
    if (!all.empty()) {
      check_period();
    }
    return all;
  }

 private:
  using Flights = std::vector<std::vector<Spell>>;

  double seconds(std::size_t first, std::size_t end) const {
    return elapsed_[end] - elapsed_[first];
  }

  void check_period() const {
    std::vector<double> steps;
    for (std::size_t row = 1; row < log_.rows.size(); ++row) {
      steps.push_back(seconds(row - 1, row));
    }
    if (const double period = median_of(std::move(steps)); period > kLongestPeriod) {
      options_.file.on_note(name_,
                            fmt::format("its rows are {:.3g} s apart, so it misses most peaks, and "
                                        "the life that it gives is too long",
                                        period));
    }
  }

  Flights by_silences() const {
    Flights flights;
    for (std::size_t row = 0; row < log_.rows.size(); ++row) {
      if (row == 0 || seconds(row - 1, row) > kLongestSilence) {
        flights.push_back({{row, row}});
      }
      ++flights.back().back().end;
    }
    std::erase_if(flights, [](const auto& flight) { return flight[0].end - flight[0].first < 2; });
    if (!flights.empty()) {
      options_.file.on_note(name_,
                            "it has no airspeed and no on_ground column, so all its rows are taken "
                            "as flown, with no touch-and-go");
    }
    return flights;
  }

  // Each flight starts and ends with a little of the ground, where the log has that.
  Flights by_stays(const std::vector<Spell>& spells) const {
    Flights flights;
    bool is_open = false;
    for (std::size_t i = 0; i < spells.size(); ++i) {
      Spell spell = spells[i];
      if (!spell.is_on_ground && !is_open) {
        flights.emplace_back();
        if (i > 0) {
          Spell roll = spells[i - 1];
          for (; roll.first + 1 < roll.end && seconds(roll.first, roll.end) > kKeptGroundRoll;
               ++roll.first) {
          }
          flights.back().push_back(roll);
        }
        is_open = true;
      }
      if (!is_open) {
        continue;
      }
      if (spell.is_on_ground &&
          (i + 1 == spells.size() || seconds(spell.first - 1, spell.end) > kLongestTouchAndGo)) {
        for (; spell.first + 1 < spell.end && seconds(spell.first, spell.end) > kKeptGroundRoll;
             --spell.end) {
        }
        is_open = false;
      }
      flights.back().push_back(spell);
    }
    return flights;
  }

  // By the clock that most of its rows agree on, or else that of the whole log.
  double start_of(std::size_t first, std::size_t end) const {
    for (const auto& [from, to] : {std::pair(first, end), {0, log_.rows.size()}}) {
      std::vector<double> starts;
      for (std::size_t row = from; row < to; ++row) {
        if (!std::isnan(log_.rows[row].time)) {
          starts.push_back(log_.rows[row].time - (elapsed_[row] - elapsed_[first]));
        }
      }
      constexpr double kYear9999 = 253e9;
      if (const double start = median_of(std::move(starts)); start > -2.3e9 && start < kYear9999) {
        return start;
      }
    }
    throw FileError(name_, 0,
                    "has a flight with no readable date and time, which cannot be numbered");
  }

  void add_channel(std::span<const Spell> spells, std::size_t index, bool is_marked,
                   double airborne_seconds, v1::Flight& flight) const {
    const bool is_load_factor = log_.channels[index] == "nz";
    v1::Samples samples;
    std::vector<double> in_air;
    for (const Spell& spell : spells) {
      const bool may_be_air =
          is_load_factor && &spell != &spells.front() && &spell != &spells.back();
      for (std::size_t row = spell.first; row < spell.end; ++row) {
        const double load = log_.rows[row].loads[index];
        // The mark matters even where the sensor has not yet aligned.
        if (!std::isnan(load) || (spell.is_on_ground && is_load_factor)) {
          samples.add_values(std::isnan(load) ? 1 : load);
          samples.add_on_ground(spell.is_on_ground &&
                                !(may_be_air && std::abs(load - 1) >= kLargestGroundLoad));
        }
        if (!std::isnan(load) && !spell.is_on_ground) {
          in_air.push_back(elapsed_[row]);
        }
      }
    }
    if (!is_marked) {
      samples.clear_on_ground();
    }
    if (in_air.size() >= 2) {
      const double expected = airborne_seconds / std::min(usual_step(in_air), log_.longest_period);
      samples.set_lost(static_cast<std::uint32_t>(
          std::fmin(std::fmax(expected - static_cast<double>(in_air.size()), 0), 1e9)));
      flight.add_channels()->set_name(log_.channels[index]);
      *flight.mutable_channels()->rbegin()->mutable_samples() = std::move(samples);
    }
  }

  v1::Flight assemble(std::span<const Spell> spells, bool is_marked) const {
    const Spell& first = spells[spells.front().is_on_ground ? 1 : 0];
    double airborne = 0;
    for (const Spell& spell : spells) {
      // The step after the last row may be a silence, in which nothing is known to have flown.
      const double span = seconds(spell.first, spell.end - 1);
      const double last_step =
          std::min(seconds(spell.end - 1, spell.end),
                   span / static_cast<double>(std::max(spell.end - spell.first - 1, 1UL)));
      airborne += spell.is_on_ground ? 0 : span + last_step;
    }
    v1::Flight flight;
    flight.set_hours(std::round(airborne / 3600 * 1e4) / 1e4);
    flight.mutable_start_time()->set_seconds(
        std::llround(start_of(first.first, spells.back().end)));
    for (std::size_t index = 0; index < log_.channels.size(); ++index) {
      add_channel(spells, index, is_marked, airborne, flight);
    }
    if (flight.channels().empty()) {
      options_.file.on_note(name_, "a flight has no loads, and is stored as from a dead gauge");
      v1::Channel& channel = *flight.add_channels();
      channel.set_name(log_.channels.front());
      channel.mutable_samples()->mutable_values()->Resize(2, channel.name() == "nz" ? 1 : 0);
    }
    return flight;
  }

  const std::filesystem::path& name_;
  const RecorderLog& log_;
  const RecorderOptions& options_;
  std::vector<double> elapsed_;
};

}  // namespace

std::vector<v1::Flight> find_flights(const std::filesystem::path& name, const RecorderLog& log,
                                     const RecorderOptions& options) {
  const auto shows_state = [](const RecorderLog::Row& row) {
    return !std::isnan(row.speed) || !std::isnan(row.on_ground);
  };
  // A recorder that is switched off before its air data come alive has not flown.
  constexpr std::size_t kLongestAlignment = 300;
  if (log.rows.empty() || (log.has_speed_column && log.rows.size() < kLongestAlignment &&
                           std::ranges::none_of(log.rows, shows_state))) {
    return {};
  }
  return FlightFinder(name, log, options).flights();
}

}  // namespace fleettwin
