#include "models/damage/crack/fracture.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fleettwin {
namespace {

constexpr double kLargestRise = 0.07;
constexpr double kSmallestFineShare = 1e-3;
constexpr double kLatestArrival = 1e300;

// One crack's cumulative hazard, integrated from one end of a cell to the next.
struct HazardIntegral {
  const PeakHazard& hazard;
  double flights;
  double hazard_limit;
  double strength;
  double time = 0;
  double used = 0;

  // Returns false if the flights or the hazard limit run out before that end.
  bool extend_to(double arrival, double next_strength) {
    const bool stops = arrival >= flights;
    if (stops && arrival > time) {
      next_strength = std::lerp(strength, next_strength, (flights - time) / (arrival - time));
      arrival = flights;
    }
    if (std::min(strength, next_strength) < hazard.safe_strength()) {
      const double more = (arrival - time) * hazard.mean(strength, next_strength);
      if (used + more > hazard_limit) {
        const double share = (hazard_limit - used) / more;
        flights = std::lerp(time, arrival, hazard.share_of_time(strength, next_strength, share));
        used = hazard_limit;
        return false;
      }
      used += more;
    }
    time = arrival;
    strength = next_strength;
    return !stops;
  }
};

}  // namespace

Fracture::Fracture(const CrackOptions& options, std::span<const GrowthCell> cells)
    : fits_peaks_(!options.peak_stress),
      hazard_(options.peak_stress.value_or(Prior::gumbel(0, 1))),
      ends_{cells.front().low} {
  for (const GrowthCell& cell : cells) {
    ends_.push_back(cell.high);
  }
  for (const double x : ends_) {
    unit_strengths_.push_back(1 / options.intensity(std::exp(x)));
  }
}

bool Fracture::suits(const CrackOptions& options, double largest_size, double low, double high) {
  const double rise =
      std::log(options.intensity(std::exp(high)) / options.intensity(std::exp(low)));
  return high < std::log(kSmallestFineShare * largest_size) ||
         std::max(std::abs(rise), (high - low) / 4) <= kLargestRise;
}

std::vector<double> Fracture::hazards(const SteadyGrowth& growth,
                                      std::span<const double> flights) const {
  std::vector<double> limits(flights.begin(), flights.end());
  std::vector<double> used(limits.size(), std::numeric_limits<double>::infinity());
  integrate(growth, limits, used);
  return used;
}

void Fracture::shorten(const SteadyGrowth& growth, std::span<const double> hazard_limits,
                       std::span<double> lives) const {
  std::vector<double> used(hazard_limits.begin(), hazard_limits.end());
  integrate(growth, lives, used);
}

double Fracture::strength_at(double x) const {
  const std::size_t above = std::clamp<std::size_t>(
      std::ranges::upper_bound(ends_, x) - ends_.begin(), 1, ends_.size() - 1);
  const double share = std::min((x - ends_[above - 1]) / (ends_[above] - ends_[above - 1]), 1.0);
  return unit_strengths_[above - 1] *
         std::pow(unit_strengths_[above] / unit_strengths_[above - 1], share);
}

void Fracture::integrate(const SteadyGrowth& growth, std::span<double> flights,
                         std::span<double> hazard_limits) const {
  const Peaks peaks = fits_peaks_ ? growth.peaks : Peaks{0, 1};
  const double safe = (peaks.location + peaks.scale * hazard_.safe_strength()) /
                      std::ranges::min(growth.toughnesses);
  const auto first_unsafe =
      std::ranges::find_if(unit_strengths_, [safe](double strength) { return strength < safe; });
  if (first_unsafe == unit_strengths_.end()) {
    std::ranges::fill(hazard_limits, 0);
    return;
  }
  // From the last safe end on.
  const std::size_t first = std::max<std::size_t>(first_unsafe - unit_strengths_.begin(), 2) - 1;
  const std::size_t rows = flights.size();
  std::vector<double> loads(rows * (ends_.size() - first));
  loads_to_cell_ends(growth.laws, growth.log_sizes, ends_.size() - first, loads);

  for (std::size_t i = 0; i < rows; ++i) {
    const auto standard = [&](double unit_strength) {
      return (growth.toughnesses[i] * unit_strength - peaks.location) / peaks.scale;
    };
    const double x = growth.log_sizes[i];
    HazardIntegral integral{
        .hazard = hazard_,
        .flights = flights[i],
        .hazard_limit = hazard_limits[i],
        .strength = standard(x > ends_[first] ? strength_at(x) : unit_strengths_[first])};
    for (std::size_t end = first; end < ends_.size(); ++end) {
      const double arrival = loads[(end - first) * rows + i] / growth.loads[i];
      if (ends_[end] > x && !integral.extend_to(arrival < kLatestArrival ? arrival : kLatestArrival,
                                                standard(unit_strengths_[end]))) {
        break;
      }
    }
    flights[i] = integral.flights;
    hazard_limits[i] = integral.used;
  }
}

}  // namespace fleettwin
