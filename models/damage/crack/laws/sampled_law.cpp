#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/damage/crack/kernels/rate_kernel.h"
#include "models/damage/crack/kernels/retardation_kernel.h"
#include "models/damage/crack/laws/cycle_rates.h"
#include "models/damage/crack/laws/growth_law.h"
#include "models/damage/crack/laws/parameter_axis.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

// The largest change of ln K across a cell. Thresholds and table rows put kinks in the rate.
constexpr double kKinkedStep = 0.025;
constexpr double kSmoothStep = 0.07;
constexpr double kNarrowestSampledCell = 1e-3;
constexpr double kSmallestFineShare = 1e-5;

constexpr double kNodesPerUnitExponent = 0.8;
constexpr double kNodesPerUnitGamma = 3;
constexpr double kNodesPerDecadeOfRate = 2;

constexpr double kSmallestStress = 1e-6;
// Equal cycles are run in up to this many batches, as a zone's widening is taken as constant over
// each.
constexpr double kMostBatches = 8;
// An unstable crack grows by this many critical sizes in a cycle.
constexpr double kUnstableGrowth = 1e6;

// The log growth just below the smallest size that grows at all, as a drop from that size's. It
// goes on falling below, so that a search for the rare crack that does grow has a slope to follow.
constexpr double kArrestDrop = 40;
constexpr double kLeastLogGrowth = -600;
constexpr double kNoGrowth = 1e-250;

// Where the rate jumps, the line keeps to the faster end.
CellLine line_between(const GrowthCell& cell, double low, double high) {
  const double rise = std::clamp(high - low, -CellLine::kLargestRise, CellLine::kLargestRise);
  return {std::max(low, high) - std::abs(rise) / 2, rise / (cell.high - cell.low)};
}

// The fixed-size cracks are at the cells' ends, and have a shape for each combination of the two
// exponents' nodes. The sums hold one table of them for each node of the rate.
class SampledLaw final : public GrowthLaw {
 public:
  SampledLaw(const CrackOptions& options, const LawRanges& ranges, std::vector<GrowthCell> grid)
      : GrowthLaw(std::move(grid)),
        wheeler_(options.wheeler),
        // Without retardation, growth is simply proportional to the rate.
        rates_(wheeler_ ? ranges.log10_rate : Prior::fixed(ranges.log10_rate.median()),
               kNodesPerDecadeOfRate),
        exponents_(ranges.exponent, kNodesPerUnitExponent),
        gammas_(ranges.gamma.value_or(Prior::fixed(1)), kNodesPerUnitGamma),
        shapes_(exponents_.nodes().size() * gammas_.nodes().size()),
        ends_(cells().size() + 1),
        crack_count_(shapes_ * ends_) {
    FixedSizeCracks cracks;
    for (const double gamma : gammas_.nodes()) {
      for (const double exponent : exponents_.nodes()) {
        cracks.shapes.push_back({exponent, gamma});
      }
    }
    add_fixed_crack(options, cells().front().low, cracks);
    const double top = cells().back().high;
    const double typical =
        (std::max(std::log(options.initial_size.median()), top - std::log(1000)) + top) / 2;
    for (const GrowthCell& cell : cells()) {
      typical_crack_ = cell.low <= typical ? cracks.sizes.size() : typical_crack_;
      add_fixed_crack(options, cell.high, cracks);
    }
    typical_crack_ += shapes_ / 2 * ends_ + rates_.nodes().size() / 2 * crack_count_;
    for (std::size_t i = ends_; wheeler_ && i < crack_count_; ++i) {
      unit_zones_.push_back(unit_zones_[i - ends_]);
      widenings_.push_back(widenings_[i - ends_]);
    }
    cycle_rates_ = make_cycle_rates(
        options, cracks,
        kUnstableGrowth * std::exp(top) / std::pow(10, ranges.log10_rate.median()));
  }

  LoadTotals summarise(std::span<const Cycle> flight,
                       std::span<const double> carryover) const override {
    LoadTotals totals = LoadTotals::of(flight);
    totals.sums.resize(rates_.nodes().size() * crack_count_);
    totals.carryover.assign(carryover.begin(), carryover.end());
    totals.carryover.resize(wheeler_ ? totals.sums.size() : 0);
    std::vector<double> retardations = unit_retardations(totals.carryover);
    std::vector<double> rates(crack_count_);
    std::vector<double> scratch(ends_);
    for (const Cycle& cycle : flight) {
      if (cycle.range >= kSmallestStress && cycle.count > 0) {
        cycle_rates_(cycle, scratch, rates);
        add_growth(cycle, rates, retardations, totals);
      }
    }
    totals.set_severity(totals.sums[typical_crack_]);
    return totals;
  }

  Loading loading(const LawValues& values, std::span<const double> sums) const override {
    const std::size_t rows = values.log10_rate.size();
    Loading loading{std::vector<CellLine>(cells().size() * shapes_ * rates_.nodes().size()),
                    Columns::of(std::vector<double>(rows, 1)), std::vector<double>(rows)};
    loading.weights = rates_.extend(
        gammas_.extend(exponents_.extend(loading.weights, values.exponent), values.gamma),
        values.log10_rate);
    if (sums.empty() || std::ranges::max(sums) < kNoGrowth) {
      return loading;
    }
    std::ranges::fill(loading.loads, 1);
    const std::size_t terms = shapes_ * rates_.nodes().size();
    for (std::size_t term = 0; term < terms; ++term) {
      const std::vector<double> logs = log_growths(sums.subspan(term * ends_, ends_));
      for (std::size_t cell = 0; cell < cells().size(); ++cell) {
        loading.lines[cell * terms + term] =
            line_between(cells()[cell], logs[cell], logs[cell + 1]);
      }
    }
    return loading;
  }

 private:
  void add_fixed_crack(const CrackOptions& options, double x, FixedSizeCracks& cracks) {
    constexpr double kStep = 1e-6;
    const double size = std::exp(x);
    const double intensity = options.intensity(size);
    const double widening =
        2 * std::log(intensity / options.intensity(size * (1 - kStep))) / (kStep * size);
    cracks.sizes.push_back(size);
    cracks.intensities.push_back(intensity);
    if (wheeler_) {
      unit_zones_.push_back(std::pow(intensity / wheeler_->yield_stress, 2) /
                            (wheeler_->constraint * std::numbers::pi * options.length_in_delta_k));
      widenings_.push_back(widening);
    }
  }

  std::vector<double> unit_retardations(std::span<const double> reaches) const {
    std::vector<double> powers(reaches.size());
    for (std::size_t i = 0; i < powers.size(); ++i) {
      powers[i] = reaches[i] > 0 ? unit_zones_[i % crack_count_] / reaches[i] : 1;
    }
    take_logarithms(powers);
    for (double& power : powers) {
      power *= wheeler_->exponent;
    }
    exponentiate(powers);
    return powers;
  }

  void add_growth(const Cycle& cycle, std::span<const double> rates, std::span<double> retardations,
                  LoadTotals& totals) const {
    if (!wheeler_) {
      add_multiples(cycle.count, rates, totals.sums);
    } else if (cycle.peak() >= kSmallestStress) {
      const double batches = std::min(std::ceil(cycle.count / 16), kMostBatches);
      for (std::size_t node = 0; node < rates_.nodes().size(); ++node) {
        const auto table = [&](std::span<double> all) {
          return all.subspan(node * crack_count_, crack_count_);
        };
        const PlasticZones zones{wheeler_->exponent,
                                 std::pow(10, rates_.nodes()[node]),
                                 unit_zones_,
                                 widenings_,
                                 table(totals.carryover),
                                 table(retardations)};
        for (int batch = 0; batch < batches; ++batch) {
          add_retarded_growth(zones, cycle.peak(), cycle.count / batches, rates,
                              table(totals.sums));
        }
      }
    }
  }

  static std::vector<double> log_growths(std::span<const double> sums) {
    std::vector<double> logs(sums.size());
    std::ranges::transform(sums, logs.begin(),
                           [](double sum) { return std::clamp(sum, kNoGrowth, 1 / kNoGrowth); });
    take_logarithms(logs);
    for (std::size_t i = sums.size() - 1; i-- > 0;) {
      if (sums[i] < kNoGrowth) {
        const double drop = sums[i + 1] < kNoGrowth ? CellLine::kLargestRise : kArrestDrop;
        logs[i] = std::max(logs[i + 1] - drop, kLeastLogGrowth);
      }
    }
    return logs;
  }

  std::optional<Wheeler> wheeler_;
  ParameterAxis rates_;
  ParameterAxis exponents_;
  ParameterAxis gammas_;
  std::size_t shapes_;
  std::size_t ends_;
  std::size_t crack_count_;
  std::size_t typical_crack_ = 0;
  CycleRates cycle_rates_;
  std::vector<double> unit_zones_;
  std::vector<double> widenings_;
};

}  // namespace

std::unique_ptr<const GrowthLaw> make_sampled_law(const CrackOptions& options,
                                                  const LawRanges& ranges, const GridPlan& plan) {
  const double finest = std::holds_alternative<PowerLaw>(options.law) ? kSmoothStep : kKinkedStep;
  const double smallest_likely =
      std::max(std::min(options.initial_size.at_score(-3),
                        options.repair_size.value_or(options.initial_size).at_score(-3)),
               kSmallestFineShare * plan.largest_size);
  const auto fits = [&](double low, double high) {
    const double rise =
        std::log(options.intensity(std::exp(high)) / options.intensity(std::exp(low)));
    return high < std::log(smallest_likely) || high - low < kNarrowestSampledCell ||
           std::max(std::abs(rise), (high - low) / 2) <= finest;
  };
  return std::make_unique<SampledLaw>(options, ranges, make_growth_grid(plan, fits));
}

}  // namespace fleettwin
