#include "models/damage/crack/crack_parameters.h"

#include <algorithm>
#include <limits>

namespace fleettwin {
namespace {

constexpr double kBoundingScore = 6;
constexpr double kUnbounded = std::numeric_limits<double>::max();
// A drifting exponent stops this many of its steps' sds beyond the bounds of its prior: four sds
// of its walk over a thousand flights.
constexpr double kExponentDriftReach = 126;
// The grid reaches down to this share of the critical size.
constexpr double kSmallestShare = 1e-10;
// Where a part ends, the stress intensity may be infinite.
constexpr double kUsableShareOfPart = 0.9999;
// The discrepancy starts at the first percentile of the initial size.
constexpr double kFirstKnotScore = -2.33;

Prior positive(const Prior& prior, double least) {
  return prior.truncated(0, kUnbounded).clamped(least, kUnbounded);
}

std::vector<Prior> possible_priors(const CrackOptions& options, double smallest_size) {
  const double part_end =
      std::max(options.critical_size.median(), kUsableShareOfPart * options.geometry.largest_size);
  const Prior critical_size = options.critical_size.truncated(smallest_size, part_end);
  std::vector<Prior> priors{
      positive(options.initial_size, smallest_size),
      critical_size.clamped(smallest_size, critical_size.at_score(kBoundingScore)),
      options.log10_rate,
      options.exponent.bounded(0, CrackOptions::kLargestExponent),
  };
  if (options.gamma) {
    priors.push_back(options.gamma->bounded(0, 1));
  }
  if (options.toughness) {
    priors.push_back(positive(*options.toughness, kSmallestShare * options.toughness->median()));
  }
  return priors;
}

Prior reachable_exponents(const Prior& prior, const RandomWalk& drift) {
  if (drift.sd == 0) {
    return prior;
  }
  const double reach = kExponentDriftReach * drift.sd;
  return Prior::normal(prior.median(), 1)
      .clamped(std::max(prior.at_score(-kBoundingScore) - reach, 0.0),
               std::min(prior.at_score(kBoundingScore) + reach, CrackOptions::kLargestExponent));
}

}  // namespace

CrackParameters::CrackParameters(const CrackOptions& options)
    : smallest_size_(kSmallestShare * options.critical_size.median()),
      priors_(possible_priors(options, smallest_size_)),
      repair_size_(positive(options.repair_size.value_or(options.initial_size), smallest_size_)),
      ranges_{priors_[kLog10Rate], reachable_exponents(priors_[kExponent], options.exponent_drift),
              options.gamma ? std::optional(priors_[kGamma]) : std::nullopt},
      discrepancy_(options.discrepancy, priors_[kInitialSize].at_score(kFirstKnotScore),
                   priors_[kCriticalSize].at_score(kBoundingScore)) {
  kinds_.assign(std::ranges::count(priors_, false, &Prior::is_fixed), ScoreKind::kParameter);
  kinds_.insert(kinds_.end(), discrepancy_.knots().size(), ScoreKind::kDiscrepancy);

  const auto name = [this](const char* text, std::size_t column, bool is_used = true) {
    if (is_used) {
      names_.emplace_back(text);
      named_columns_.push_back(column);
    }
    if (is_used && !priors_[column].is_fixed()) {
      score_names_.emplace_back(text);
    }
  };
  const bool has_exponent =
      std::holds_alternative<PowerLaw>(options.law) || std::holds_alternative<Nasgro>(options.law);
  name("initial_size", kInitialSize);
  name("critical_size", kCriticalSize);
  name(has_exponent ? "log10_rate" : "log10_factor", kLog10Rate);
  name("exponent", kExponent, has_exponent);
  name("gamma", kGamma, options.gamma.has_value());
  name("toughness", toughness_column(), options.toughness.has_value());
  score_names_.resize(kinds_.size(), "discrepancy");
}

Columns CrackParameters::values(const Columns& scores) const {
  Columns values(scores.rows(), priors_.size() + discrepancy_.knots().size());
  std::size_t score = 0;
  for (std::size_t i = 0; i < priors_.size(); ++i) {
    if (priors_[i].is_fixed()) {
      std::ranges::fill(values[i], priors_[i].median());
    } else {
      priors_[i].at_scores(scores[score++], values[i]);
    }
  }
  discrepancy_.evaluate(scores, score, values, priors_.size());
  return values;
}

Columns CrackParameters::named(const Columns& values) const {
  Columns picked(values.rows(), names_.size());
  for (std::size_t i = 0; i < names_.size(); ++i) {
    std::ranges::copy(values[named_columns_[i]], picked[i].begin());
  }
  return picked;
}

LawValues CrackParameters::law_values(const Columns& values) const {
  return {values[kLog10Rate], values[kExponent],
          ranges_.gamma ? values[kGamma] : std::span<const double>()};
}

std::span<const double> CrackParameters::discrepancy(const Columns& values) const {
  return values.values(priors_.size(), discrepancy_.knots().size());
}

GridPlan CrackParameters::grid_plan(const Geometry& geometry) const {
  return {smallest_size_,
          priors_[kCriticalSize].at_score(kBoundingScore),
          geometry.kinks,
          {discrepancy_.knots().begin(), discrepancy_.knots().end()},
          [](double, double) { return true; }};
}

}  // namespace fleettwin
