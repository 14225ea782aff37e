#include "models/inference/digest.h"

#include <array>

#include "models/inference/evidence.h"

namespace fleettwin {

std::uint64_t digest_of(std::span<const LoadRun> series, std::uint64_t before) {
  return XXH3_64bits_withSeed(series.data(), series.size_bytes(), before);
}

std::uint64_t digest_of(const FlightInterval& interval, std::uint64_t before) {
  const auto& [variance, third, jump, most_jumps, squares, cubes] = interval.scatter;
  const std::array numbers{interval.flights,    variance, third, jump,
                           most_jumps,          squares,  cubes, interval.peaks.location,
                           interval.peaks.scale};
  std::uint64_t digest = digest_of(interval.sums, digest_of(numbers, before));
  digest = digest_of(interval.series, digest);
  if (const auto& usage = interval.usage) {
    digest = digest_of(usage->totals.series,
                       digest_of(std::array{interval.drawn, usage->evidence}, digest));
    digest = digest_of(std::array{usage->load_log_sd}, digest);
  }
  for (const auto& [share, log_sd] : interval.doubts) {
    digest = has_any(interval.doubts) ? digest_of(std::array{share, log_sd}, digest) : digest;
  }
  for (const FlightInterval& part : interval.parts) {
    digest = digest_of(part, digest);
  }
  return digest;
}

std::uint64_t digest_of(const Observation& observation, std::uint64_t before) {
  const Measurement main = observation.main_measurement();
  const std::array numbers{static_cast<double>(observation.after_flight),
                           main.size,
                           main.sd,
                           static_cast<double>(observation.loads_known),
                           static_cast<double>(observation.finding),
                           static_cast<double>(observation.renewal)};
  std::uint64_t digest = digest_of(observation.interval, digest_of(numbers, before));
  for (const auto& [size, sd, which] : observation.measurements) {
    if (which != kMainSize) {
      digest = digest_of(std::array{size, sd, static_cast<double>(which)}, digest);
    }
  }
  for (const SensorValue& sensed : observation.sensor_values) {
    digest =
        digest_of(std::array{static_cast<double>(sensed.sensor), sensed.value, sensed.sd}, digest);
  }
  if (const auto& method = observation.method) {
    const std::array settings{static_cast<double>(method->curve), method->median, method->slope,
                              method->ceiling, method->false_calls};
    digest =
        digest_of(method->probabilities, digest_of(method->sizes, digest_of(settings, digest)));
    if (method->threshold > 0) {
      digest = digest_of(std::array{method->threshold, method->sd}, digest);
    }
  }
  return observation.is_quarantined ? digest_of("quarantined", digest) : digest;
}

}  // namespace fleettwin
