#include "models/damage/delamination/delamination_filter.h"

#include <algorithm>
#include <cmath>

#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr std::size_t kEach = std::tuple_size_v<DriftFilter::Numbers>;
constexpr double kConvincingRun = 3;

// One quantity's filters.
struct Track {
  static constexpr std::size_t kNumbers = 2 * kEach + 2;

  DriftFilter trend;
  DriftFilter level;
  double low_readings = 0;
  bool was_just_read = false;

  Track(const DelaminationOptions& options, std::size_t quantity)
      : trend(DriftFilter::Kind::kPlain, options.monitored.at(quantity).process),
        level(options.filter, options.monitored.at(quantity).process) {}

  Track(const DelaminationOptions& options, std::size_t quantity, std::span<const double> memory)
      : Track(options, quantity) {
    const auto own = memory.subspan(quantity * kNumbers, kNumbers);
    trend.load(own.first<kEach>());
    level.load(own.subspan<kEach, kEach>());
    low_readings = own[2 * kEach];
    was_just_read = own[2 * kEach + 1] != 0;
  }

  void store(std::size_t quantity, std::span<double> memory) const {
    const auto own = memory.subspan(quantity * kNumbers, kNumbers);
    std::ranges::copy(level.numbers(), std::ranges::copy(trend.numbers(), own.begin()).out);
    own[2 * kEach] = low_readings;
    own[2 * kEach + 1] = was_just_read ? 1 : 0;
  }

  void wait(double flights) {
    trend.wait(flights);
    level.wait(flights);
    was_just_read = was_just_read && flights == 0;
  }

  Expectation expect(const Signal& signal) const {
    const auto [mean, sd] = trend.level();
    const double whole = std::hypot(sd, signal.sd);
    return {mean, whole, normal_cdf((mean - signal.value) / whole)};
  }

  // A jump that is allowed for is so much wider than the one seen that the reading alone sets the
  // level.
  void take(const Signal& signal, bool has_jumped) {
    constexpr double kWidening = 10;
    if (has_jumped) {
      const double sd = kWidening * std::abs(signal.value - trend.level().mean);
      trend.allow_jump(sd);
      level.allow_jump(sd);
    }
    trend.measure(signal.value, signal.sd);
    level.measure(signal.value, signal.sd);
    low_readings = 0;
    was_just_read = true;
  }
};

std::array<Track, 2> tracks_of(const DelaminationOptions& options, std::span<const double> memory) {
  return {Track(options, 0, memory), Track(options, 1, memory)};
}

}  // namespace

std::vector<double> DelaminationFilter::first_memory() const {
  std::vector<double> memory(2 * Track::kNumbers);
  for (const std::size_t quantity : {0, 1}) {
    Track(options_, quantity).store(quantity, memory);
  }
  return memory;
}

Verdict DelaminationFilter::update(double flights, std::span<const Signal> signals,
                                   double least_size, std::span<double> memory) const {
  std::array<Track, 2> tracks = tracks_of(options_, memory);
  for (Track& track : tracks) {
    track.wait(flights);
  }
  const double rare = normal_cdf(-options_.impact_sds);
  Verdict verdict;
  for (const Signal& signal : signals) {
    if (!signal.is_set_aside && tracks.at(signal.sensor).expect(signal).exceedance < rare) {
      verdict.alarm = Alarm::kImpact;
    }
  }
  for (const Signal& signal : signals) {
    Track& track = tracks.at(signal.sensor);
    const Expectation expected = verdict.expectations.emplace_back(track.expect(signal));
    if (signal.is_set_aside) {
      continue;
    }
    if (expected.mean - signal.value <= options_.impact_sds * expected.sd) {
      track.take(signal, verdict.alarm == Alarm::kImpact && signal.value > expected.mean);
      continue;
    }
    verdict.alarm = std::max(verdict.alarm, Alarm::kSurprise);
    const bool is_possible =
        signal.sensor > 0 || signal.value + options_.impact_sds * signal.sd >= least_size;
    if (++track.low_readings >= kConvincingRun && is_possible) {
      track.take(signal, true);
    }
  }
  for (const std::size_t quantity : {0, 1}) {
    tracks.at(quantity).store(quantity, memory);
  }
  return verdict;
}

void DelaminationFilter::renew(std::span<double> memory) const {
  for (const std::size_t quantity : {0, 1}) {
    Track track(options_, quantity, memory);
    track.trend.restart();
    track.level.load(track.trend.numbers());
    track.low_readings = 0;
    track.store(quantity, memory);
  }
}

Columns DelaminationFilter::states(std::span<const double> memory, const Columns& standard) const {
  Columns state(standard.rows(), 4);
  for (const std::size_t quantity : {0, 1}) {
    const Track track(options_, quantity, memory);
    const Normal level = (track.was_just_read ? track.level : track.trend).level();
    const Normal drift = track.trend.drift();
    const double shared = track.trend.correlation();
    for (std::size_t i = 0; i < state.rows(); ++i) {
      const double score = standard[quantity][i];
      state[quantity][i] = level.mean + level.sd * score;
      state[quantity + 2][i] =
          drift.mean +
          drift.sd * (shared * score + std::sqrt(1 - shared * shared) * standard[quantity + 2][i]);
    }
  }
  return state;
}

}  // namespace fleettwin
