#pragma once

#include <cstddef>
#include <span>

#include "models/probability/weighted_sample.h"

namespace fleettwin {

/// The continuous ranked probability score (Gneiting and Raftery 2007): the integral of the squared
/// difference between the forecast's distribution function and a step at the outcome. It has the
/// quantity's unit, and lower is better. The forecast's values must be finite.
double crps(const WeightedSample& forecast, double outcome);

/// How some forecasts compared with what then happened. The means need at least one.
class Scorecard {
 public:
  Scorecard() = default;
  /// Of one forecast.
  Scorecard(const WeightedSample& forecast, double outcome);

  Scorecard& operator+=(const Scorecard& more);

  std::size_t count() const { return count_; }
  /// Of the median minus the outcome.
  double bias() const { return mean(errors_); }
  double rmse() const;
  double mean_crps() const { return mean(crps_); }
  /// The shares of outcomes below, within and above the 90% band.
  double below() const { return mean(below_); }
  double covered() const { return 1 - below() - above(); }
  double above() const { return mean(above_); }

 private:
  double mean(double sum) const { return sum / static_cast<double>(count_); }

  std::size_t count_ = 0;
  double errors_ = 0;
  double squared_errors_ = 0;
  double crps_ = 0;
  double below_ = 0;
  double above_ = 0;
};

/// A median forecast of remaining life, made after some flights.
struct LifeForecast {
  double flights_flown = 0;
  double remaining = 0;
};

/// Whether a forecast is within the share `alpha` of the true remaining life: the α-λ metric of
/// Saxena et al. (2010), whose prognostic horizon follows.
bool is_alpha_accurate(const LifeForecast& forecast, double failure_flight, double alpha);

/// How many flights before failure the forecasts came within `alpha` of the whole life, and stayed
/// there. Zero if the last one is outside. The forecasts are in order of flight.
double prognostic_horizon(std::span<const LifeForecast> forecasts, double failure_flight,
                          double alpha);

}  // namespace fleettwin
