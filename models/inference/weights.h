#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/probability/random_stream.h"

namespace fleettwin {

/// Weights that sum to one, from logarithms of any magnitude. Throws std::domain_error if one is
/// NaN or none is finite.
std::vector<double> normalise(std::span<const double> log_weights);

/// The logarithm of the weights' sum.
double log_sum_exp(std::span<const double> log_weights);

/// The number of equally weighted particles that would be as informative, 1 / Σ w² (Kong et al.
/// 1994). `weights` sum to one.
double effective_sample_size(std::span<const double> weights);

/// The log weights after a likelihood that is raised to `power`.
std::vector<double> reweight(std::vector<double> log_weights,
                             std::span<const double> log_likelihood, double power);

/// The largest power up to `most` that leaves an effective sample size of `least_share` of the
/// particles.
double largest_power(const std::vector<double>& log_weights, std::span<const double> log_likelihood,
                     double most, double least_share);

/// Draws an equally weighted set of `count` with one uniform variate (Kitagawa 1996).
/// Returns each new particle's ancestor, in ascending order. `weights` sum to one.
std::vector<std::size_t> systematic_resample(std::span<const double> weights, std::size_t count,
                                             RandomStream& random);

}  // namespace fleettwin
