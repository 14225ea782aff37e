#include "models/inference/online_filter.h"

#include <algorithm>
#include <cmath>

#include "models/inference/diagnosis.h"
#include "models/inference/likelihood.h"
#include "models/inference/progressive_weighing.h"
#include "models/inference/replay.h"
#include "models/inference/weights.h"
#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr double kTooRare = 1e-6;
// Heavy tails would explain nearly anything, so this many sds of more damage are too rare as well.
constexpr double kTooManySds = 10;
constexpr double kRare = 0.005;
constexpr int kConvincingRun = 3;
// A noisy sensor that gives one value so many times in a row has stuck.
constexpr int kStuckRun = 4;
// A run is looked for among this many steps.
constexpr std::size_t kLongestLookBack = 64;
// Below this share of survivors, the tail has outlived its model, and they are no guide.
constexpr double kLeastSurvivingShare = 0.02;

// 1 for a rare signal of much damage, −1 for one of little, and otherwise 0.
int side_of(const Expectation& expected, double rare) {
  return (expected.exceedance < rare ? 1 : 0) - (expected.exceedance > 1 - rare ? 1 : 0);
}

int too_rare_side(const Signal& signal, const Expectation& expected) {
  const bool is_far = std::abs(signal.value - expected.mean) > kTooManySds * expected.sd;
  return is_far && expected.exceedance < 0.5 ? 1 : side_of(expected, kTooRare);
}

// Whether a sensor's last signals were all rare on one side, since the size last started afresh.
bool ends_in_run(std::span<const Step> steps, std::size_t sensor) {
  int sum = 0;
  int seen = 0;
  for (std::size_t back = 1; back <= std::min(steps.size(), kLongestLookBack); ++back) {
    const auto& [observation, diagnosis] = steps[steps.size() - back];
    if (back > 1 && (diagnosis.restarts || observation.renewal != Renewal::kNone)) {
      break;
    }
    const auto signal = std::ranges::find(observation.signals, sensor, &Signal::sensor);
    if (signal != observation.signals.end()) {
      sum += side_of(diagnosis.verdict.expectations[signal - observation.signals.begin()], kRare);
      if (++seen == kConvincingRun) {
        break;
      }
    }
  }
  return std::abs(sum) == kConvincingRun;
}

// How many of a sensor's last signals were just as this one, up to one more than a stuck run.
int repeats_of(const Signal& signal, std::span<const Step> steps) {
  int repeats = 0;
  for (std::size_t back = 1;
       back <= std::min(steps.size(), kLongestLookBack) && repeats <= kStuckRun; ++back) {
    const std::vector<Signal>& earlier = steps[steps.size() - back].observation.signals;
    if (const auto same = std::ranges::find(earlier, signal.sensor, &Signal::sensor);
        same != earlier.end()) {
      if (same->value != signal.value) {
        break;
      }
      ++repeats;
    }
  }
  return repeats;
}

// What the last measurement before the last step showed that the size is at least, if it still
// stands.
double least_size_after(std::span<const Step> steps) {
  for (std::size_t back = 2; back <= steps.size(); ++back) {
    const Observation& observation = steps[steps.size() - back].observation;
    if (observation.renewal != Renewal::kNone || observation.is_sized()) {
      return observation.renewal != Renewal::kNone
                 ? 0
                 : observation.size - Diagnosis::kUnexplainedSds * observation.sd;
    }
  }
  return 0;
}

// The last step of a belief, on its way in.
class Update {
 public:
  Update(const DamageModel& model, StreamKey key, Belief& belief)
      : model_(&model),
        belief_(&belief),
        particles_(&belief.particles),
        observation_(&belief.steps.back().observation),
        diagnosis_(&belief.steps.back().diagnosis),
        key_(key),
        random_(key, observation_->after_flight, Purpose::kDiagnosis),
        signals_(observation_->signals) {
    for (Signal& signal : signals_) {
      const int repeats = repeats_of(signal, belief.steps);
      signal.is_set_aside = repeats >= kStuckRun;
      diagnosis_->verdict.alarm =
          repeats == kStuckRun ? Alarm::kSurprise : diagnosis_->verdict.alarm;
    }
  }

  void by_particles() {
    diagnosis_->weighs = observation_->loads_known;
    fly();
    if (!observation_->signals.empty()) {
      take_signals();
    }
    if (observation_->is_inspection()) {
      take_finding();
    }
    record_parameters(*model_, *belief_);
    if (observation_->renewal != Renewal::kNone) {
      model_->renew(observation_->renewal, noise(model_->renewal_noise_count()).values(),
                    particles_->state);
    }
  }

  void by(const GaussianFilter& filter) {
    const auto draw = [&] {
      particles_->state = filter.states(particles_->memory, standard_states());
    };
    filter.update(observation_->interval.flights, {}, 0, particles_->memory);
    if (observation_->is_sized()) {
      draw();
      record_forecast(*model_, parameters(), *belief_);
      signals_.push_back({0, observation_->size, effective_sd(*observation_)});
    }
    const Alarm stuck = diagnosis_->verdict.alarm;
    diagnosis_->verdict =
        filter.update(0, signals_, observation_->is_sized() ? 0 : least_size_after(belief_->steps),
                      particles_->memory);
    diagnosis_->verdict.alarm = std::max(diagnosis_->verdict.alarm, stuck);
    draw();
    record_parameters(*model_, *belief_);
    if (observation_->renewal != Renewal::kNone) {
      filter.renew(particles_->memory);
      draw();
    }
  }

 private:
  Columns parameters() const { return model_->parameters(particles_->scores); }
  Columns noise(std::size_t count) {
    return random_.normal_columns(particles_->scores.rows(), count);
  }

  // The same in every step, so that answers change smoothly, and with exact moments.
  Columns standard_states() const {
    const Columns& state = particles_->state;
    Columns standard =
        RandomStream(key_, 0, Purpose::kRestart).normal_columns(state.rows(), state.columns());
    Gaussian::standard(state.columns()).impose_on(standard);
    return standard;
  }

  void weigh(const PresentLikelihood& likelihood) {
    diagnosis_->converged =
        weigh_progressively(*model_, likelihood, *particles_, random_) && diagnosis_->converged;
  }

  void fly() {
    const std::vector<double> log_survivals =
        model_->track(parameters(), observation_->interval, random_, particles_->state);
    std::vector<double> survivors = reweighted(particles_->log_weights, log_survivals, 1);
    if (model_->traits().survival_is_evidence &&
        log_sum_exp(survivors) - log_sum_exp(particles_->log_weights) >
            std::log(kLeastSurvivingShare)) {
      particles_->log_weights = std::move(survivors);
    }
  }

  Expectation expect(const Signal& signal, const Columns& state) const {
    const Sensor& sensor = model_->traits().sensors[signal.sensor];
    const auto [mean, covariance] =
        Gaussian::of(Columns::of(model_->sense(signal.sensor, parameters(), state)),
                     normalise(particles_->log_weights));
    const double sd = std::sqrt(covariance[0][0] + signal.sd * signal.sd);
    const double score = (mean[0] - signal.value) / sd;
    return {mean[0], sd,
            unit_student_cdf(sensor.rises_with_damage ? score : -score, sensor.freedom)};
  }

  bool is_below_measured_size(const Signal& signal) const {
    const double least = least_size_after(belief_->steps);
    if (least <= 0) {
      return false;
    }
    Columns state = particles_->state;
    model_->restart(std::vector(state.rows(), least), state);
    return side_of(expect(signal, state), kRare) < 0;
  }

  // Spreads the sizes evenly in their logarithm, from the least to the largest possible.
  void forget_sizes() {
    const double least =
        std::max(std::ranges::min(model_->readings(model_->initial_state(parameters()))),
                 least_size_after(belief_->steps));
    std::vector<double> sizes(particles_->state.rows());
    random_.fill_uniform(sizes);
    for (double& size : sizes) {
      size = least * std::pow(model_->largest_size() / least, size);
    }
    model_->restart(sizes, particles_->state);
    diagnosis_->restarts = true;
  }

  enum class Use : std::uint8_t { kWeigh, kSetAside, kStartAfresh };

  // It also raises the alarm.
  Use use_of(const Signal& signal, const Expectation& expected) {
    if (signal.is_set_aside) {
      return Use::kSetAside;
    }
    if (!observation_->loads_known) {
      return Use::kStartAfresh;
    }
    const int side = too_rare_side(signal, expected);
    const bool is_run = ends_in_run(belief_->steps, signal.sensor);
    if (is_run || side != 0) {
      diagnosis_->verdict.alarm = Alarm::kSurprise;
    }
    if ((side < 0 && !is_run) || (side_of(expected, kRare) < 0 && is_below_measured_size(signal))) {
      return Use::kSetAside;
    }
    return is_run || side > 0 ? Use::kStartAfresh : Use::kWeigh;
  }

  void take_signals() {
    Verdict& verdict = diagnosis_->verdict;
    for (const Signal& signal : observation_->signals) {
      verdict.expectations.push_back(expect(signal, particles_->state));
    }
    bool starts_afresh = false;
    std::vector<Signal> credible;
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      const Use use = use_of(signals_[i], verdict.expectations[i]);
      starts_afresh = starts_afresh || use == Use::kStartAfresh;
      if (use != Use::kSetAside) {
        credible.push_back(signals_[i]);
      }
    }
    if (starts_afresh) {
      forget_sizes();
    }
    weigh([&](const Columns& values, const Columns& state) {
      return log_likelihood(*model_, credible, values, state);
    });
  }

  void take_finding() {
    const bool has_crack = observation_->finding != Finding::kNothing;
    Fit fit = has_crack ? Fit::kCrackIsLonger : Fit::kExplained;
    if (observation_->loads_known) {
      record_forecast(*model_, parameters(), *belief_);
      const Particles unweighed = *particles_;
      weigh([&](const Columns& /*parameters*/, const Columns& state) {
        return log_likelihood(*observation_, model_->readings(state));
      });
      fit = judge(belief_->steps.back(), model_->readings(particles_->state),
                  normalise(particles_->log_weights));
      if (fit == Fit::kCrackIsShorter) {
        *particles_ = unweighed;
        diagnosis_->weighs = false;
      }
    }
    if (fit != Fit::kExplained) {
      const bool is_unknown = belief_->steps.size() == 1 || diagnosis_->restarts;
      restart_cracks(*model_, *observation_, is_unknown, parameters(), noise(1).values(),
                     particles_->state);
      diagnosis_->restarts = true;
    }
  }

  const DamageModel* model_;
  Belief* belief_;
  Particles* particles_;
  const Observation* observation_;
  Diagnosis* diagnosis_;
  StreamKey key_;
  RandomStream random_;
  std::vector<Signal> signals_;
};

}  // namespace

void assimilate_online(const DamageModel& model, const Observation& observation, StreamKey key,
                       Belief& belief) {
  belief.steps.push_back({observation});
  Update update(model, key, belief);
  if (const GaussianFilter* filter = model.gaussian_filter()) {
    update.by(*filter);
  } else {
    update.by_particles();
  }
}

}  // namespace fleettwin
