#pragma once

#include <span>

namespace fleettwin {

/// Σ weight × exp(exponent × log_base), summed in a fixed order.
double sum_of_powers(std::span<const double> log_bases, std::span<const double> weights,
                     double exponent);

/// Evaluates Σ coefficients[j × columns + k] Tₖ(u) Tⱼ(v) at each point, where T are Chebyshev's
/// polynomials and u and v lie in [−1, 1].
void evaluate_chebyshev(std::span<const double> coefficients, std::size_t columns,
                        std::span<const double> u, std::span<const double> v,
                        std::span<double> values);

}  // namespace fleettwin
