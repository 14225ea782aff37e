#include "models/surrogate/fit.h"

#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>

#include <nlopt.h>

#include "models/probability/eigen_view.h"

namespace fleettwin {
namespace {

// Lengths are in ranges of their inputs, and noise is in units of the process's sd.
constexpr double kShortestLength = 0.01;
constexpr double kLongestLength = 1000;
constexpr double kLeastNoise = 1e-5;
constexpr double kMostNoise = 3;
constexpr int kMostEvaluations = 300;

// The mean and the sd have closed forms given the rest, so the search is over the logarithms of the
// lengths and of the noise.
struct Search {
  const Columns& inputs;
  const std::vector<double>& outputs;
  Eigen::ArrayXd ranges;
  std::optional<Hyperparameters> best;
  double best_value = -HUGE_VAL;

  // For each run, which keeps the search's first step in proportion.
  static double objective(unsigned count, const double* logs, double* gradient, void* search) {
    try {
      return static_cast<Search*>(search)->evaluate({logs, count},
                                                    {gradient, gradient != nullptr ? count : 0});
    } catch (const std::domain_error&) {
      return -HUGE_VAL;
    }
  }

  double evaluate(std::span<const double> logs, std::span<double> gradient) {
    const auto runs = static_cast<double>(outputs.size());
    const double noise = std::exp(logs.back());
    Hyperparameters settings{
        0, 1, noise, to_vector(ranges * as_vector(logs.first(inputs.columns())).array().exp())};
    const GaussianProcess unit(inputs, outputs, settings);
    const Eigen::MatrixXd precision = as_matrix(unit.precision());
    settings.mean = as_vector(unit.weights()).sum() / precision.sum();
    const Eigen::VectorXd centred = as_vector(outputs).array() - settings.mean;
    const Eigen::VectorXd weights =
        as_vector(unit.weights()) - settings.mean * precision.rowwise().sum();
    settings.sd = std::sqrt(centred.dot(weights) / runs);
    settings.noise_sd = noise * settings.sd;
    const double value =
        GaussianProcess(inputs, outputs, settings).log_marginal_likelihood() / runs;
    if (value > best_value) {
      best_value = value;
      best = settings;
    }
    if (gradient.empty()) {
      return value;
    }
    const std::vector<std::size_t> all = indices(inputs.columns());
    const Eigen::ArrayXXd pull =
        (weights * weights.transpose() / (settings.sd * settings.sd) - precision) / runs;
    const Eigen::ArrayXXd pulled = pull * as_matrix(unit.correlations(all, inputs)).array();
    for (const std::size_t input : all) {
      const Eigen::ArrayXXd values =
          as_vector(inputs[input]).replicate(1, pulled.cols()) / settings.lengths[input];
      gradient[input] = (pulled * (values - values.transpose()).square()).sum() / 2;
    }
    gradient.back() = noise * noise * pull.matrix().trace();
    return value;
  }
};

}  // namespace

GaussianProcess fit_gaussian_process(const Columns& inputs, const std::vector<double>& outputs) {
  Search search{inputs, outputs,
                as_matrix(inputs).colwise().maxCoeff() - as_matrix(inputs).colwise().minCoeff()};
  const auto count = static_cast<unsigned>(inputs.columns() + 1);
  const auto logs = [count](double length, double noise) {
    std::vector<double> all(count, std::log(length));
    all.back() = std::log(noise);
    return all;
  };
  for (const double length : {0.3, 1.5, 6.0}) {
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
        nlopt_create(NLOPT_LD_LBFGS, count), nlopt_destroy);
    nlopt_set_lower_bounds(optimiser.get(), logs(kShortestLength, kLeastNoise).data());
    nlopt_set_upper_bounds(optimiser.get(), logs(kLongestLength, kMostNoise).data());
    nlopt_set_max_objective(optimiser.get(), &Search::objective, &search);
    nlopt_set_ftol_abs(optimiser.get(), 1e-7);
    nlopt_set_maxeval(optimiser.get(), kMostEvaluations);
    std::vector<double> start = logs(length, 0.01);
    double reached = 0;
    // However it ends, the best point that it met is kept.
    nlopt_optimize(optimiser.get(), start.data(), &reached);
  }
  if (!search.best) {
    throw std::domain_error("the runs are singular under every length that was tried");
  }
  return {inputs, outputs, *search.best};
}

}  // namespace fleettwin
