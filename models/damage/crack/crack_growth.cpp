#include "models/damage/crack/crack_growth.h"

#include <algorithm>

#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

std::unique_ptr<const GrowthLaw> make_law(const CrackOptions& options,
                                          const CrackParameters& parameters) {
  GridPlan plan = parameters.grid_plan(options.geometry);
  if (options.toughness) {
    plan.is_fine = [&options, largest = plan.largest_size](double low, double high) {
      return Fracture::suits(options, largest, low, high);
    };
  }
  if (const auto* curve = std::get_if<GrowthCurve>(&options.law)) {
    return make_curve_law(*curve, plan);
  }
  return std::holds_alternative<PowerLaw>(options.law) && !options.wheeler
             ? make_separable_law(options, parameters.ranges(), plan)
             : make_sampled_law(options, parameters.ranges(), plan);
}

}  // namespace

CrackGrowth::CrackGrowth(const CrackOptions& options, const CrackParameters& parameters)
    : parameters_(&parameters), law_(make_law(options, parameters)) {
  if (options.toughness) {
    fracture_.emplace(options, law_->cells());
  }
}

void CrackGrowth::grow(const Columns& values, const FlightInterval& interval,
                       std::span<const double> multiples, std::span<const double> flights,
                       std::span<double> log_sizes, std::span<const double> toughnesses,
                       std::span<double> hazards) const {
  if (interval.sums.empty()) {
    return;
  }
  Loading loading = law_->loading(parameters_->law_values(values), interval.sums);
  std::vector<double>& loads = loading.loads;
  std::ranges::transform(loads, multiples, loads.begin(), std::multiplies());
  const GrowthLaws laws = laws_of(values, loading);
  if (fracture_) {
    std::vector<double> each(loads.size());
    std::ranges::transform(loads, flights, each.begin(), std::divides());
    std::ranges::transform(
        hazards, fracture_->hazards({laws, each, log_sizes, toughnesses, interval.peaks}, flights),
        hazards.begin(), std::plus());
  }
  grow_cracks(laws, loads, log_sizes);
}

std::vector<double> CrackGrowth::lives(const Columns& values, const FlightInterval& flight,
                                       const Cracks& cracks,
                                       std::span<const double> hazard_limits) const {
  const Loading loading = law_->loading(parameters_->law_values(values), flight.sums);
  const GrowthLaws laws = laws_of(values, loading);
  const auto critical = values[CrackParameters::kCriticalSize];
  std::vector<double> log_critical(critical.begin(), critical.end());
  take_logarithms(log_critical);

  std::vector<double> lives(values.rows());
  loads_to_reach(laws, cracks.log_sizes, log_critical, lives);
  std::ranges::transform(lives, loading.loads, lives.begin(),
                         [](double needed, double each) { return needed > 0 ? needed / each : 0; });
  if (fracture_ && !hazard_limits.empty()) {
    fracture_->shorten({laws, loading.loads, cracks.log_sizes, cracks.toughnesses, flight.peaks},
                       hazard_limits, lives);
  }
  return lives;
}

GrowthLaws CrackGrowth::laws_of(const Columns& values, const Loading& loading) const {
  return {law_->cells(), loading.lines, loading.weights.values(),
          values[CrackParameters::kLog10Rate], parameters_->discrepancy(values)};
}

}  // namespace fleettwin
