#include "models/risk/cohort.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr double kLongestLife = 1e300;
// Lives are jittered by this share, so that equal ones can be told apart.
constexpr double kJitter = 1e-9;
constexpr double kLeastFind = 1e-30;

// A row holds the current state's scores, one for the usage, one for the jitter, and then what each
// interval and each inspection up to the cohort's own needs.
class Cohort {
 public:
  Cohort(const DamageModel& model, const TransportMap& current, const FutureService& future,
         std::size_t cohort)
      : model_(&model),
        current_(&current),
        future_(&future),
        cohort_(cohort),
        noise_count_(model.life_noise_count()) {
    double start = 0;
    for (const double end : future.inspections) {
      intervals_.push_back(make_interval({}, end - std::exchange(start, end), future.usage));
      noise_count_ = std::max(noise_count_, model.noise_count(intervals_.back()));
    }
    // The error in the mean flight is the same in every interval, but flights' scatter is not.
    const double length = start / std::max(static_cast<double>(intervals_.size()), 1.0);
    if (scatter_of(length, future.usage).variance > 0) {
      common_share_ = length / (length + future.usage.evidence);
    }
  }

  std::size_t dimension() const {
    return current_->dimension + 2 + (intervals_.size() + 1) * noise_count_ +
           (cohort_ == 0 ? 0 : cohort_ * (1 + renewal().renewal_noise_count()));
  }

  Outcomes operator()(const Columns& scores) const {
    std::size_t used = current_->dimension;
    const auto take = [&](std::size_t count) {
      return scores.values(std::exchange(used, used + count), count);
    };
    const auto usage = take(1);
    const auto jitter = take(1);
    TransportMap::Sample now = current_->at(scores);
    const Columns blank(scores.rows(), intervals_.size() + 1 - cohort_);
    Outcomes outcomes{blank, blank, blank};

    std::vector<double> last_missed(scores.rows());
    if (!future_->repeats.empty() && future_->repeats.front()) {
      std::vector<double> then = model_->main_sizes(now.state);
      for (double& size : then) {
        size /= future_->growth_since_look;
      }
      log_misses(0, std::move(then), last_missed);
    }
    for (std::size_t index = 0; index <= intervals_.size(); ++index) {
      const std::vector<double> noise = with_usage(take(noise_count_), usage);
      if (index >= cohort_) {
        std::ranges::copy(now.log_weights, outcomes.log_weights[index - cohort_].begin());
        std::ranges::transform(
            model_->remaining_flights(now.parameters, now.state, future_->usage, noise), jitter,
            outcomes.times[index - cohort_].begin(), [](double life, double score) {
              return std::min(life, kLongestLife) * (1 + kJitter * score);
            });
      }
      if (index == intervals_.size()) {
        break;
      }
      const std::vector<double> missed =
          log_misses(index, propagate(intervals_[index], noise, now), last_missed);
      if (index >= cohort_) {
        miss(missed, outcomes.detections[index - cohort_], now);
      } else {
        const auto detection_scores = take(1);
        repair(index, missed, index + 1 == cohort_ ? std::span<const double>() : detection_scores,
               take(renewal().renewal_noise_count()), last_missed, now);
      }
    }
    return outcomes;
  }

 private:
  const RenewalCapability& renewal() const { return *model_->capabilities().renewal; }

  std::vector<double> with_usage(std::span<const double> own, std::span<const double> usage) const {
    std::vector<double> noise(own.begin(), own.end());
    for (std::size_t i = 0; common_share_ > 0 && i < usage.size(); ++i) {
      noise[i] = std::sqrt(common_share_) * usage[i] + std::sqrt(1 - common_share_) * own[i];
    }
    return noise;
  }

  // Returns the sizes at the end.
  std::vector<double> propagate(const FlightInterval& interval, std::span<const double> noise,
                                TransportMap::Sample& now) const {
    if (interval.flights > 0) {
      const auto log_survivals = model_->propagate(now.parameters, interval, noise, now.state);
      for (std::size_t i = 0; i < log_survivals.size(); ++i) {
        now.log_weights[i] +=
            log_survivals[i] > DamageModel::kLogSurvivalOfFailed ? log_survivals[i] : -HUGE_VAL;
      }
    }
    return model_->main_sizes(now.state);
  }

  // The log probability that an inspection misses each crack. `last` holds the same for one look at
  // each crack as it was last seen, and is brought up to date. A repeat is conditional on that.
  std::vector<double> log_misses(std::size_t index, std::vector<double> sizes,
                                 std::span<double> last) const {
    constexpr double kCertainFind = -100;
    const bool is_repeat = !future_->repeats.empty() && future_->repeats[index];
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      const double once = is_certain(index) ? kCertainFind : future_->method->log_missed(sizes[i]);
      const double before = std::exchange(last[i], once);
      sizes[i] = is_repeat && !is_certain(index) ? std::min(once - before, 0.0) : once;
    }
    return sizes;
  }

  bool is_certain(std::size_t index) const {
    return index == 0 && future_->first_renewal != Renewal::kNone;
  }

  static void miss(std::span<const double> missed, std::span<double> found,
                   TransportMap::Sample& now) {
    for (std::size_t i = 0; i < missed.size(); ++i) {
      found[i] = -std::expm1(missed[i]);
      now.log_weights[i] += missed[i];
    }
  }

  // Repairs the cracks that `detection_scores` decide are found. Without those scores it repairs
  // every crack, and weights it by the probability of being found.
  void repair(std::size_t index, std::span<const double> missed,
              std::span<const double> detection_scores, std::span<const double> noise,
              std::span<double> last_missed, TransportMap::Sample& now) const {
    Columns repaired = now.state;
    renewal().renew(is_certain(index) ? future_->first_renewal : Renewal::kRepair, noise, repaired);
    for (std::size_t i = 0; i < missed.size(); ++i) {
      // A find that is out of the question keeps a trace of weight, or no sampler could start.
      const double found = std::max(-std::expm1(missed[i]), kLeastFind);
      if (detection_scores.empty()) {
        now.log_weights[i] += std::log(found);
      } else if (normal_cdf(detection_scores[i]) >= found) {
        continue;
      }
      last_missed[i] = 0;
      for (std::size_t column = 0; column < repaired.columns(); ++column) {
        now.state[column][i] = repaired[column][i];
      }
    }
  }

  const DamageModel* model_;
  const TransportMap* current_;
  const FutureService* future_;
  std::size_t cohort_;
  std::size_t noise_count_;
  std::vector<FlightInterval> intervals_;
  double common_share_ = 0;
};

}  // namespace

RareEventProblem cohort_problem(const DamageModel& model, const TransportMap& current,
                                const FutureService& future, std::size_t cohort) {
  const Cohort cracks(model, current, future, cohort);
  return {cracks.dimension(), {}, cracks};
}

}  // namespace fleettwin
