#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "models/damage/crack/crack_options.h"
#include "models/damage/crack/laws/growth_grid.h"
#include "models/loads/usage.h"
#include "models/probability/columns.h"

namespace fleettwin {

/// The particles' values of a law's parameters. `gamma` is empty except under Walker's law.
struct LawValues {
  std::span<const double> log10_rate;
  std::span<const double> exponent;
  std::span<const double> gamma;
};

/// The values that they can take. Both exponents are bounded.
struct LawRanges {
  Prior log10_rate;
  Prior exponent;
  std::optional<Prior> gamma;
};

/// Some flights as the growth kernel takes them: see GrowthLaws.
struct Loading {
  std::vector<CellLine> lines;
  Columns weights;
  /// Each particle's load.
  std::vector<double> loads;
};

/// Reduces flights to sums that add, and turns sums into growth rates over a grid of crack sizes.
/// No law's cost is cycles × particles.
class GrowthLaw {
 public:
  explicit GrowthLaw(std::vector<GrowthCell> cells) : cells_(std::move(cells)) {}
  GrowthLaw(const GrowthLaw&) = delete;
  GrowthLaw& operator=(const GrowthLaw&) = delete;
  virtual ~GrowthLaw() = default;

  std::span<const GrowthCell> cells() const { return cells_; }
  /// As in DamageModel.
  virtual LoadTotals summarise(std::span<const Cycle> flight,
                               std::span<const double> carryover) const = 0;
  virtual Loading loading(const LawValues& values, std::span<const double> sums) const = 0;

 private:
  std::vector<GrowthCell> cells_;
};

/// Paris's or Walker's law, which separate: see PowerSum. The rate is nowhere off by more than
/// 5e-4 of itself, and the errors cancel over each cell.
std::unique_ptr<const GrowthLaw> make_separable_law(const CrackOptions& options,
                                                    const LawRanges& ranges, const GridPlan& plan);

/// Any law of cycles, with or without retardation. Each flight is run cycle by cycle on a crack of
/// fixed size at each end of a cell, and at a few values of each parameter that the rate is not
/// simply proportional to. Particles interpolate between those cracks' growths.
std::unique_ptr<const GrowthLaw> make_sampled_law(const CrackOptions& options,
                                                  const LawRanges& ranges, const GridPlan& plan);

/// Its one sum counts flights.
std::unique_ptr<const GrowthLaw> make_curve_law(const GrowthCurve& curve, GridPlan plan);

}  // namespace fleettwin
