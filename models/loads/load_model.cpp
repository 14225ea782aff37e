#include "models/loads/load_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fleettwin {
namespace {

constexpr std::size_t kStretches = 16;
constexpr double kStretchSteps = 2048;
constexpr std::size_t kLevels = 32;
constexpr double kCubeTolerance = 0.02;
constexpr int kBurnIn = 32;

// Step k is the load at k + ½ of the running count, so that half cycles keep their share.
std::vector<double> sample_steps(std::span<const LoadRun> series) {
  double total = 0;
  for (const LoadRun& run : series) {
    total += run.count;
  }
  const double period = std::max(total / kStretches, kStretchSteps);
  std::vector<double> steps;
  double end = 0;
  for (const LoadRun& run : series) {
    end += run.count;
    for (;;) {
      const auto taken = static_cast<double>(steps.size());
      const double stretch = std::floor(taken / kStretchSteps);
      // Stretches start at uneven places, so that they keep to no phase of a repeated flight.
      const double slip = (period - kStretchSteps) * std::fmod(stretch * 0.618, 1);
      if (stretch * (period - kStretchSteps) + slip + taken + 0.5 > end) {
        break;
      }
      steps.push_back(run.load);
    }
  }
  return steps.empty() ? std::vector{series.front().load} : steps;
}

double mean_power(std::span<const double> values, int power) {
  return std::accumulate(
             values.begin(), values.end(), 0.0,
             [power](double sum, double value) { return sum + std::pow(value, power); }) /
         static_cast<double>(values.size());
}

bool is_adequate(const Arma& arma, std::span<const double> steps) {
  const double gaussian_cube = arma.mean * (3 * mean_power(steps, 2) - 2 * arma.mean * arma.mean);
  return arma.p_value >= Arma::kInadequate &&
         std::abs(gaussian_cube / mean_power(steps, 3) - 1) <= kCubeTolerance;
}

// From the scatter of the means of consecutive batches.
double relative_error_of_mean(std::span<const double> steps) {
  const std::size_t batches = std::min(kStretches, steps.size());
  const std::size_t length = steps.size() / batches;
  const double mean = mean_power(steps, 1);
  double squares = 0;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    squares += std::pow(mean_power(steps.subspan(batch * length, length), 1) / mean - 1, 2);
  }
  return batches > 1 ? std::sqrt(squares / static_cast<double>(batches * (batches - 1))) : 0;
}

void add_lagged(std::span<const double> more, double scale, std::span<double> sums) {
#pragma omp simd
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] += scale * more[i];
  }
}

}  // namespace

LoadModel::LoadModel(std::span<const LoadRun> series, Kind kind) {
  const std::vector<double> steps = sample_steps(series);
  const auto [least, most] = std::ranges::minmax(steps);
  if (kind != Kind::kCounting && steps.size() >= Arma::kShortestSeries && most > least) {
    arma = Arma::select(steps);
  }
  if (!arma || (kind == Kind::kAutomatic && !is_adequate(*arma, steps))) {
    chain.emplace(steps, kLevels);
  }
  error_of_mean = relative_error_of_mean(steps);
}

std::vector<LoadStatistic> LoadModel::statistics() const {
  std::vector<LoadStatistic> all;
  if (chain) {
    all.push_back({"counting_levels", static_cast<double>(chain->loads().size())});
  } else {
    all = {{"arma_mean", arma->mean}, {"arma_noise_sd", arma->noise_sd}};
    for (const auto& [name, coefficients] :
         {std::pair("ar", arma->ar), std::pair("ma", arma->ma)}) {
      for (std::size_t i = 0; i < coefficients.size(); ++i) {
        all.push_back({name + std::to_string(i + 1), coefficients[i]});
      }
    }
  }
  if (arma) {
    all.push_back({"ljung_box_p", arma->p_value});
  }
  all.push_back({"relative_error_of_mean", error_of_mean});
  return all;
}

LoadPaths::LoadPaths(const LoadModel& model, double variance_scale, ParticleNoise& noise,
                     double log_sd)
    : model_(&model), scales_(noise.rows()) {
  noise.fill_normal(scales_);
  const double sd = std::hypot(model.error_of_mean * std::sqrt(variance_scale), log_sd);
  for (double& scale : scales_) {
    scale = std::exp(scale * sd);
  }
  if (model.chain) {
    noise.advance();
    for (std::size_t i = 0; i < noise.rows(); ++i) {
      levels_.push_back(model.chain->any(noise.uniform(i)));
    }
    return;
  }
  values_.assign(model.arma->ar.size() + 1, std::vector<double>(noise.rows()));
  shocks_.assign(model.arma->ma.size() + 1, std::vector<double>(noise.rows()));
  for (int step = 0; step < kBurnIn; ++step) {
    next_arma(noise);
  }
}

void LoadPaths::next_arma(ParticleNoise& noise) {
  const Arma& arma = *model_->arma;
  std::ranges::rotate(values_, std::prev(values_.end()));
  std::ranges::rotate(shocks_, std::prev(shocks_.end()));
  noise.fill_normal(shocks_.front());
  values_.front() = shocks_.front();
  for (std::size_t lag = 1; lag < values_.size(); ++lag) {
    add_lagged(values_[lag], arma.ar[lag - 1], values_.front());
  }
  for (std::size_t lag = 1; lag < shocks_.size(); ++lag) {
    add_lagged(shocks_[lag], arma.ma[lag - 1], values_.front());
  }
}

void LoadPaths::next(std::size_t doublings, ParticleNoise& noise, std::span<double> loads) {
  if (const auto& chain = model_->chain) {
    noise.advance();
    for (std::size_t i = 0; i < loads.size(); ++i) {
      levels_[i] = chain->after(levels_[i], doublings, noise.uniform(i));
      loads[i] = scales_[i] * chain->loads()[levels_[i]];
    }
    return;
  }
  next_arma(noise);
  const double mean = model_->arma->mean;
  const double sd = model_->arma->noise_sd;
  std::ranges::transform(
      values_.front(), scales_, loads.begin(),
      [mean, sd](double value, double scale) { return scale * (mean + sd * value); });
}

}  // namespace fleettwin
