#include "models/screening/sample_statistics.h"

#include <algorithm>
#include <limits>

namespace fleettwin {
namespace {

float finite_float(double value) {
  return std::isfinite(value)
             ? static_cast<float>(std::min<double>(value, std::numeric_limits<float>::max()))
             : 0;
}

}  // namespace

void SampleAccumulator::push(std::span<const double> samples, bool are_airborne) {
  if (count_ == 0 && !samples.empty()) {
    first_ = last_ = samples.front();
  }
  SampleAccumulator now = *this;  // A local stays in registers, as no sample can alias it.
  for (const double sample : samples) {
    const double step = std::abs(sample - now.last_);
    if (step == 0) {
      ++now.run_;
      if (are_airborne || sample != now.first_) {
        now.longest_run_ = std::max(now.longest_run_, now.run_);
      }
    } else {
      now.run_ = 1;
      now.smallest_step_ = std::min(now.smallest_step_, step);
      now.largest_step_ = std::max(now.largest_step_, step);
    }
    if (sample >= now.greatest_) {
      now.at_greatest_ = sample == now.greatest_ ? now.at_greatest_ + 1 : 1;
      now.greatest_ = sample;
    }
    if (sample <= now.least_) {
      now.at_least_ = sample == now.least_ ? now.at_least_ + 1 : 1;
      now.least_ = sample;
    }
    const double shifted = sample - now.first_;
    now.sum_ += shifted;
    now.squares_ += shifted * shifted;
    now.squared_steps_ += step * step;
    now.last_ = sample;
  }
  now.count_ += samples.size();
  *this = now;
}

SampleStatistics SampleAccumulator::statistics() const {
  const double deviations = squares_ - sum_ * sum_ / static_cast<double>(std::max(count_, 1UL));
  return {.count = count_,
          .at_greatest = at_greatest_,
          .at_least = at_least_,
          .longest_flat_run = longest_run_,
          .resolution = finite_float(smallest_step_),
          .largest_step = finite_float(largest_step_),
          .von_neumann_ratio = deviations > 0 ? finite_float(squared_steps_ / deviations) : 0};
}

}  // namespace fleettwin
