#include "models/screening/baseline.h"

#include <algorithm>
#include <bit>
#include <functional>

namespace fleettwin {
namespace {

// The scale of a signal varies so little that a few flights show it. The others need a spread.
std::size_t least_flights_for(Measure measure) {
  return measure == Measure::kLevel || measure == Measure::kSign ? 3 : 8;
}

float quantile_of(std::vector<float>& values, double level) {
  const auto place = values.begin() + std::lround(level * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

// `values` are in order of flight.
std::optional<UsualValues> usual_values(std::vector<float>& values, std::size_t least) {
  constexpr float kMedianDifferenceInSds = 0.954F;  // √2 Φ⁻¹(0.75)
  if (values.size() < least) {
    return std::nullopt;
  }
  std::vector<float> differences(values.size() - 1);
  for (std::size_t i = 0; i < differences.size(); ++i) {
    differences[i] = std::abs(values[i + 1] - values[i]);
  }
  return UsualValues{quantile_of(values, 0.15), quantile_of(values, 0.5), quantile_of(values, 0.85),
                     quantile_of(differences, 0.5) / kMedianDifferenceInSds};
}

template <class Select>
std::optional<UsualValues> median_over(std::span<const Baseline* const> tails,
                                       const Select& select) {
  constexpr float kSteps = 32;
  UsualValues medians;
  std::vector<float> values;
  for (const auto field :
       {&UsualValues::low, &UsualValues::median, &UsualValues::high, &UsualValues::spread}) {
    values.clear();
    for (const Baseline* tail : tails) {
      if (const std::optional<UsualValues>& usual = select(*tail)) {
        values.push_back(*usual.*field);
      }
    }
    if (values.empty()) {
      return std::nullopt;
    }
    medians.*field = std::round(kSteps * quantile_of(values, 0.5)) / kSteps;
  }
  return medians;
}

}  // namespace

std::size_t baseline_flights(std::size_t count) {
  const std::size_t unit = std::max<std::size_t>(std::bit_floor(count) / 4, 1);
  return count / unit * unit;
}

Baseline tail_baseline(const FlightProfiles& flights, const ScreeningOptions& options) {
  const std::size_t count = baseline_flights(flights.size());
  Baseline baseline{std::vector<Baseline::Channel>(options.channels.size())};
  std::vector<float> hours;
  std::vector<float> repeats;
  for (std::size_t place = 0; place < count; ++place) {
    const FlightEntry& flight = flights[place];
    if (flight.hours > 0 && !flight.failed.has(Check::kHours)) {
      hours.push_back(std::log(flight.hours));
    }
    if (flight.digest != 0) {
      repeats.push_back(flight.repeats_flight != 0 ? 1 : 0);
    }
  }
  baseline.hours = usual_values(hours, 2);
  baseline.repeats = usual_values(repeats, 8);

  for (std::size_t channel = 0; channel < baseline.channels.size(); ++channel) {
    ByMeasure<std::vector<float>> values;
    std::size_t sound = 0;
    for (std::size_t place = 0; place < count; ++place) {
      const ChannelProfile& profile = flights.channels(place)[channel];
      if (!profile.failed.without(options.skipped).empty() ||
          flights[place].failed.without(options.skipped).has(Check::kRepeated) ||
          std::isnan(profile.measures[Measure::kRange])) {
        continue;
      }
      ++sound;
      for (std::size_t i = 0; i < kMeasureCount; ++i) {
        if (std::isfinite(profile.measures.values[i])) {
          values.values[i].push_back(profile.measures.values[i]);
        }
      }
    }
    for (std::size_t i = 0; i < kMeasureCount; ++i) {
      const auto measure = static_cast<Measure>(i);
      baseline.channels[channel][measure] =
          usual_values(values[measure], std::max(least_flights_for(measure), sound / 8));
    }
  }
  return baseline;
}

Baseline fleet_baseline(std::span<const Baseline* const> tails) {
  std::vector<const Baseline*> flown;
  std::ranges::copy_if(tails, std::back_inserter(flown),
                       [](const Baseline* tail) { return !tail->channels.empty(); });
  if (flown.empty()) {
    return {};
  }
  Baseline fleet{std::vector<Baseline::Channel>(flown.front()->channels.size()),
                 median_over(flown, std::mem_fn(&Baseline::hours)),
                 median_over(flown, std::mem_fn(&Baseline::repeats))};
  for (std::size_t channel = 0; channel < fleet.channels.size(); ++channel) {
    for (std::size_t i = 0; i < kMeasureCount; ++i) {
      fleet.channels[channel].values[i] = median_over(
          flown, [&](const Baseline& tail) -> auto& { return tail.channels[channel].values[i]; });
    }
  }
  return fleet;
}

}  // namespace fleettwin
