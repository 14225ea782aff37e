#include "models/inference/detection.h"

#include <algorithm>
#include <cmath>

#include "models/probability/interpolation.h"
#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr double kImpossible = 1e-16;
constexpr double kLeadingSlope = 20;

double table_value(const Detection& method, double size) {
  return size < method.sizes.front() ? 0 : interpolate(method.sizes, method.probabilities, size);
}

// The logarithm of the curve if `side` is 1, and of its complement if it is −1.
double log_curve(const Detection& method, double size, double side) {
  if (method.curve == Detection::Curve::kTable) {
    const double value = side > 0 ? table_value(method, size) : 1 - table_value(method, size);
    return value > kImpossible
               ? std::log(value)
               : std::log(kImpossible) -
                     kLeadingSlope * std::abs(std::log(size / method.typical_size()));
  }
  const double t = side * std::log(size / method.median) / method.slope;
  return method.curve == Detection::Curve::kLognormal
             ? log_normal_cdf(t)
             : std::min(t, 0.0) - std::log1p(std::exp(-std::abs(t)));
}

}  // namespace

double Detection::log_detected(double size) const {
  const double detected = std::log(ceiling) + log_curve(*this, size, 1);
  return threshold > 0 ? detected + log_normal_cdf((size - threshold) / sd) : detected;
}

double Detection::log_found(double size) const {
  const double detected = log_detected(size);
  return false_calls > 0 ? std::log(false_calls + (1 - false_calls) * std::exp(detected))
                         : detected;
}

double Detection::log_missed(double size) const {
  double missed = log_curve(*this, size, -1);
  if (threshold > 0) {
    // A table's floor under its complement would hide the threshold.
    const double unseen = curve == Curve::kTable ? std::log1p(-table_value(*this, size)) : missed;
    const double short_of_it = log_curve(*this, size, 1) + log_normal_cdf((threshold - size) / sd);
    missed = std::max(unseen, short_of_it) + std::log1p(std::exp(-std::abs(unseen - short_of_it)));
  }
  return std::log1p(-false_calls) +
         (ceiling < 1 ? std::log(1 - ceiling + ceiling * std::exp(missed)) : missed);
}

double Detection::found(double size) const {
  return std::exp(log_found(size));
}

double Detection::typical_size() const {
  if (curve != Curve::kTable) {
    return std::max(median, threshold);
  }
  const auto half = std::ranges::lower_bound(probabilities, probabilities.back() / 2);
  return std::max({sizes[half - probabilities.begin()], sizes[1] / 2, threshold});
}

}  // namespace fleettwin
