#include "client/importers/recorder/ground_detection.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace fleettwin {
namespace {

using Rows = std::span<const RecorderLog::Row>;

// In seconds. A shorter spell of speed is a fast taxi or a gust, and a shorter slow one a dropout.
constexpr double kShortestFlight = 20;
constexpr double kShortestLanding = 3;
constexpr double kApproachTime = 90;
// In feet.
constexpr double kClearDescent = 150;
constexpr double kWellAboveField = 300;
constexpr double kAtFieldLevel = 25;

std::vector<Spell> spells_of(const std::vector<bool>& on_ground) {
  std::vector<Spell> spells;
  for (std::size_t row = 0; row < on_ground.size(); ++row) {
    if (spells.empty() || spells.back().is_on_ground != on_ground[row]) {
      spells.push_back({row, row, on_ground[row]});
    }
    ++spells.back().end;
  }
  return spells;
}

// A blank takes the mark of the row before it, or of the first that has one. Empty if none has.
std::vector<bool> marks_by(Rows rows, const auto& mark_of) {
  const auto first =
      std::ranges::find_if(rows, [&](const auto& row) { return mark_of(row).has_value(); });
  std::vector<bool> marks;
  for (std::size_t i = 0; first != rows.end() && i < rows.size(); ++i) {
    marks.push_back(mark_of(rows[i]).value_or(i == 0 ? mark_of(*first) == true : marks.back()));
  }
  return marks;
}

class SpeedAndAltitude {
 public:
  SpeedAndAltitude(Rows rows, std::span<const double> elapsed, double airborne_speed)
      : rows_(rows), elapsed_(elapsed), airborne_speed_(airborne_speed) {
    on_ground_ = marks_by(rows, [&](const RecorderLog::Row& row) {
      return std::isnan(row.speed) ? std::nullopt : std::optional(row.speed <= airborne_speed);
    });
  }

  std::vector<Spell> spells() {
    flip_where(true, [&](const Spell& spell) {
      return (is_inside(spell) && seconds(spell) < kShortestLanding) || climbs_or_descends(spell);
    });
    const std::vector<Spell> by_speed = spells_of(on_ground_);
    if (by_speed.size() > 1) {
      fields_ = {by_speed.front().is_on_ground ? rows_[by_speed.front().end - 1].altitude : NAN,
                 by_speed.back().is_on_ground ? rows_[by_speed.back().first].altitude : NAN};
    }
    flip_where(true, [&](const Spell& spell) { return is_inside(spell) && is_slow_flight(spell); });
    flip_where(false, [&](const Spell& spell) {
      return is_inside(spell) && seconds(spell) < kShortestFlight;
    });
    for (const Spell& spell : spells_of(on_ground_)) {
      if (!spell.is_on_ground) {
        mark_fast_touch_and_goes(spell);
      }
    }
    return spells_of(on_ground_);
  }

 private:
  struct Extent {
    double least = NAN;
    double greatest = NAN;
  };

  double seconds(const Spell& spell) const { return elapsed_[spell.end] - elapsed_[spell.first]; }
  bool is_inside(const Spell& spell) const { return spell.first > 0 && spell.end < rows_.size(); }

  void mark(const Spell& spell, bool is_on_ground) {
    for (std::size_t row = spell.first; row < spell.end; ++row) {
      on_ground_[row] = is_on_ground;
    }
  }

  void flip_where(bool is_on_ground, const auto& is_mistaken) {
    for (const Spell& spell : spells_of(on_ground_)) {
      if (spell.is_on_ground == is_on_ground && is_mistaken(spell)) {
        mark(spell, !is_on_ground);
      }
    }
  }

  // Over the rows from one moment up to another.
  Extent extent_of(double RecorderLog::Row::* field, double from, double until) const {
    Extent extent;
    for (std::size_t row = std::ranges::lower_bound(elapsed_, from) - elapsed_.begin();
         row < rows_.size() && elapsed_[row] < until; ++row) {
      extent = {std::fmin(extent.least, rows_[row].*field),
                std::fmax(extent.greatest, rows_[row].*field)};
    }
    return extent;
  }

  // Then it flew, and the speed is wrong. A reset of the altimeter is over in a few seconds.
  bool climbs_or_descends(const Spell& spell) const {
    constexpr double kWindow = 10;
    constexpr double kSlowestClimb = 3;  // feet a second
    constexpr double kShortestClimb = 90;
    constexpr double kLeastHeight = 800;
    double climbing = 0;
    for (std::size_t from = spell.first, row = from; row < spell.end; ++row) {
      if (const double span = elapsed_[row] - elapsed_[from]; span >= kWindow) {
        const double change = std::abs(rows_[row].altitude - rows_[from].altitude);
        climbing += change > kSlowestClimb * span ? std::min(span, 2 * kWindow) : 0;
        from = row;
      }
    }
    const Extent altitude =
        extent_of(&RecorderLog::Row::altitude, elapsed_[spell.first], elapsed_[spell.end]);
    return climbing >= kShortestClimb && altitude.greatest - altitude.least > kLeastHeight;
  }

  // A stall, a spin, slow flight or a dropout of the airspeed. A landing holds its altitude, and it
  // lies at a field's or between a descent and a climb.
  bool is_slow_flight(const Spell& spell) const {
    constexpr double kLongestStall = 120;
    constexpr double kSlowestFlight = 20;
    constexpr auto kAltitude = &RecorderLog::Row::altitude;
    const double start = elapsed_[spell.first];
    const double end = elapsed_[spell.end];
    const Extent altitude = extent_of(kAltitude, start, end);
    if (!(altitude.least > std::fmax(fields_[0], fields_[1]) + kWellAboveField)) {
      return false;
    }
    if (altitude.greatest - altitude.least > kClearDescent && end - start < kLongestStall) {
      return true;
    }
    const double clear = altitude.greatest + kClearDescent;
    const bool follows_descent =
        extent_of(kAltitude, start - kApproachTime, start).greatest > clear;
    const bool precedes_climb = extent_of(kAltitude, end, end + kApproachTime).greatest > clear;
    const bool is_like_a_stay =
        end - start >= kLongestStall &&
        extent_of(&RecorderLog::Row::speed, start, end).least <= kSlowestFlight;
    return is_like_a_stay ? !follows_descent && !precedes_climb
                          : !follows_descent || !precedes_climb;
  }

  // A fast aircraft never slows to the airborne speed in a touch-and-go. It shows as a return to a
  // field's altitude between two climbs. A low approach counts too, which errs on the safe side.
  // Only its middle row is marked, as the altitude cannot tell how long the wheels were down.
  void mark_fast_touch_and_goes(const Spell& flight) {
    constexpr double kFastestTouchdown = 1.7;
    bool has_climbed = false;
    Spell touch;
    Spell found;
    for (std::size_t row = flight.first; row < flight.end; ++row) {
      const double height = std::fmin(std::abs(rows_[row].altitude - fields_[0]),
                                      std::abs(rows_[row].altitude - fields_[1]));
      if (has_climbed && height < kAtFieldLevel &&
          rows_[row].speed < kFastestTouchdown * airborne_speed_) {
        touch = {touch.end == row ? touch.first : row, row + 1};
        if (seconds(touch) >= kShortestLanding + 2) {
          found = {std::midpoint(touch.first, row), std::midpoint(touch.first, row) + 1};
        }
      } else if (height > kWellAboveField) {
        mark(std::exchange(found, {}), true);
        has_climbed = true;
      }
    }
  }

  Rows rows_;
  std::span<const double> elapsed_;
  double airborne_speed_;
  std::vector<bool> on_ground_;
  // The altitudes of the first take-off and of the last landing.
  std::array<double, 2> fields_{NAN, NAN};
};

}  // namespace

std::vector<Spell> find_spells(Rows rows, std::span<const double> elapsed, double airborne_speed) {
  const std::vector<bool> said = marks_by(rows, [](const RecorderLog::Row& row) {
    return std::isnan(row.on_ground) ? std::nullopt : std::optional(row.on_ground != 0);
  });
  return said.empty() ? SpeedAndAltitude(rows, elapsed, airborne_speed).spells() : spells_of(said);
}

}  // namespace fleettwin
