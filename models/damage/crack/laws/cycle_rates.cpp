#include "models/damage/crack/laws/cycle_rates.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/damage/crack/kernels/rate_kernel.h"
#include "models/probability/columns.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

double ratio_of(const Cycle& cycle) {
  return 1 - cycle.range / cycle.peak();
}

// (K / reference)^exponent, times a factor for each size. That separates, so a cycle takes a power
// for each shape and none for each crack.
class Powers {
 public:
  Powers(const FixedSizeCracks& cracks, double reference, double unstable_rate)
      : shapes_(cracks.shapes),
        units_(cracks.sizes.size(), shapes_.size()),
        unstable_rate_(unstable_rate) {
    for (std::size_t shape = 0; shape < shapes_.size(); ++shape) {
      std::ranges::transform(cracks.intensities, units_[shape].begin(), [&](double intensity) {
        return std::pow(intensity / reference, shapes_[shape].exponent);
      });
    }
  }

  // Of the stress range^gamma × peak^(1 − gamma).
  void write(double range, double peak, std::span<const double> factors,
             std::span<double> rates) const {
    const double log_range = std::log(range);
    const double log_peak = peak == range ? log_range : std::log(peak);
    for (std::size_t shape = 0; shape < shapes_.size(); ++shape) {
      const auto [exponent, gamma] = shapes_[shape];
      capped_products(std::exp(exponent * (log_peak + gamma * (log_range - log_peak))),
                      units_[shape], factors, unstable_rate_,
                      rates.subspan(shape * factors.size(), factors.size()));
    }
  }

 private:
  std::vector<FixedSizeCracks::Shape> shapes_;
  Columns units_;
  double unstable_rate_;
};

struct PowerRates {
  Powers powers;
  std::vector<double> ones;
  bool is_walker;

  void operator()(const Cycle& cycle, std::span<double> /*scratch*/,
                  std::span<double> rates) const {
    if (is_walker && cycle.peak() <= 0) {
      std::ranges::fill(rates, 0);
      return;
    }
    powers.write(cycle.range, is_walker ? cycle.peak() : cycle.range, ones, rates);
  }
};

class NasgroRates {
 public:
  NasgroRates(const Nasgro& law, Powers powers, const FixedSizeCracks& cracks)
      : law_(law),
        powers_(std::move(powers)),
        intensities_(cracks.intensities),
        a0_((0.825 - 0.34 * law.constraint + 0.05 * law.constraint * law.constraint) *
            std::pow(std::cos(std::numbers::pi / 2 * law.peak_over_flow_stress),
                     1 / law.constraint)),
        a1_((0.415 - 0.071 * law.constraint) * law.peak_over_flow_stress) {
    for (std::size_t i = 0; i < cracks.sizes.size(); ++i) {
      const double size = cracks.sizes[i];
      threshold_stresses_.push_back(law.threshold * std::sqrt(size / (size + law.intrinsic_size)) /
                                    intensities_[i]);
    }
  }

  void operator()(const Cycle& cycle, std::span<double> factors, std::span<double> rates) const {
    const double peak = cycle.peak();
    if (peak <= 0) {
      std::ranges::fill(rates, 0);
      return;
    }
    // The closure function ends at a ratio of −2: more compression changes nothing.
    const double ratio = std::max(ratio_of(cycle), -2.0);
    const double range = std::min(cycle.range, 3 * peak);
    const double open_share = std::min((1 - closure(ratio)) * peak / range, 1.0);
    const double c_th = ratio < 0 ? law_.c_th_negative : law_.c_th;
    const double threshold_share = std::pow(open_share / (1 - a0_), -1 - c_th * ratio) / range;

    margin_factors({threshold_stresses_, intensities_, law_.p, law_.q}, threshold_share,
                   peak / law_.critical_k, factors);
    powers_.write(open_share * range, open_share * range, factors, rates);
  }

 private:
  // K at opening over K at the peak (Newman 1984).
  double closure(double ratio) const {
    if (ratio < 0) {
      return a0_ + a1_ * ratio;
    }
    const double a3 = 2 * a0_ + a1_ - 1;
    const double a2 = 1 - a0_ - a1_ - a3;
    // A range too small to move the ratio off one is wholly open.
    return ratio > 0.999 ? -1 : std::max(ratio, a0_ + ratio * (a1_ + ratio * (a2 + ratio * a3)));
  }

  Nasgro law_;
  Powers powers_;
  std::vector<double> intensities_;
  double a0_;
  double a1_;
  std::vector<double> threshold_stresses_;
};

// A table has no exponents, and so one shape.
class TableRates {
 public:
  TableRates(RateTable table, const FixedSizeCracks& cracks, double unstable_rate)
      : logs_(std::move(table)),
        intensities_(cracks.intensities),
        log_intensities_(intensities_),
        unstable_rate_(unstable_rate) {
    take_logarithms(log_intensities_);
    for (RateTable::Curve& curve : logs_.curves) {
      take_logarithms(curve.delta_k);
      take_logarithms(curve.rate);
    }
  }

  void operator()(const Cycle& cycle, std::span<double> /*scratch*/,
                  std::span<double> rates) const {
    std::ranges::fill(rates, 0);
    const auto& curves = logs_.curves;
    const double least = curves.front().stress_ratio;
    const double ratio =
        cycle.peak() > 0 ? std::clamp(ratio_of(cycle), least, curves.back().stress_ratio) : least;
    const auto above = std::ranges::lower_bound(curves, ratio, {}, &RateTable::Curve::stress_ratio);
    double share = 1;
    if (above != curves.begin()) {
      const auto below = std::prev(above);
      share = (ratio - below->stress_ratio) / (above->stress_ratio - below->stress_ratio);
      add(*below, 1 - share, std::log(cycle.range), rates);
    }
    add(*above, share, std::log(cycle.range), rates);
    exponentiate(rates);
    for (std::size_t i = 0; i < rates.size(); ++i) {
      rates[i] =
          intensities_[i] * cycle.range < logs_.threshold ? 0 : std::min(rates[i], unstable_rate_);
    }
  }

 private:
  // Neighbouring cracks lie on nearby rows, so each search starts where the last one ended.
  void add(const RateTable::Curve& curve, double share, double log_range,
           std::span<double> log_rates) const {
    const auto& [ratio, x, y] = curve;
    std::size_t row = 1;
    for (std::size_t i = 0; i < log_rates.size(); ++i) {
      const double log_delta_k = log_intensities_[i] + log_range;
      while (row > 1 && log_delta_k < x[row - 1]) {
        --row;
      }
      while (row + 1 < x.size() && log_delta_k > x[row]) {
        ++row;
      }
      const double slope = (y[row] - y[row - 1]) / (x[row] - x[row - 1]);
      log_rates[i] += share * (y[row] + slope * (log_delta_k - x[row]));
    }
  }

  // With the logarithms of both columns.
  RateTable logs_;
  std::vector<double> intensities_;
  std::vector<double> log_intensities_;
  double unstable_rate_;
};

}  // namespace

CycleRates make_cycle_rates(const CrackOptions& options, const FixedSizeCracks& cracks,
                            double unstable_rate) {
  if (const auto* table = std::get_if<RateTable>(&options.law)) {
    return TableRates(*table, cracks, unstable_rate);
  }
  Powers powers(cracks, options.reference_delta_k, unstable_rate);
  if (const auto* nasgro = std::get_if<Nasgro>(&options.law)) {
    return NasgroRates(*nasgro, std::move(powers), cracks);
  }
  return PowerRates{std::move(powers), std::vector<double>(cracks.sizes.size(), 1),
                    options.gamma.has_value()};
}

}  // namespace fleettwin
