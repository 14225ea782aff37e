#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "models/damage/crack/crack_options.h"
#include "models/damage/crack/laws/growth_law.h"
#include "models/damage/damage_model.h"

namespace fleettwin {

/// A crack's uncertain quantities, as columns of values from columns of scores.
class CrackParameters {
 public:
  /// Walker's exponent and the toughness follow if they are given, and then the discrepancy.
  enum Column : std::uint8_t { kInitialSize, kCriticalSize, kLog10Rate, kExponent, kGamma };

  explicit CrackParameters(const CrackOptions& options);

  const std::vector<ScoreKind>& kinds() const { return kinds_; }
  const std::vector<std::string>& score_names() const { return score_names_; }
  Columns values(const Columns& scores) const;

  /// Of the columns that the law has a use for.
  const std::vector<std::string>& names() const { return names_; }
  Columns named(const Columns& values) const;

  LawValues law_values(const Columns& values) const;
  std::span<const double> discrepancy(const Columns& values) const;
  /// Only if there is a toughness.
  std::size_t toughness_column() const { return priors_.size() - 1; }

  /// Truncated to what is possible.
  const Prior& prior(std::size_t column) const { return priors_[column]; }
  const Prior& repair_size() const { return repair_size_; }
  /// Widened by as far as drift can take them.
  const LawRanges& ranges() const { return ranges_; }
  /// Its `is_fine` accepts every cell.
  GridPlan grid_plan(const Geometry& geometry) const;

 private:
  double smallest_size_;
  std::vector<Prior> priors_;
  Prior repair_size_;
  LawRanges ranges_;
  Discrepancy discrepancy_;
  std::vector<ScoreKind> kinds_;
  std::vector<std::string> score_names_;
  std::vector<std::string> names_;
  std::vector<std::size_t> named_columns_;
};

}  // namespace fleettwin
