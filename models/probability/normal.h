#pragma once

namespace fleettwin {

/// Φ(score), with full relative accuracy in the lower tail.
double normal_cdf(double score);

/// ln Φ(score), finite for every finite score.
double log_normal_cdf(double score);

/// The inverse of Φ. A probability of 0 or 1 gives a large finite score.
double normal_quantile(double probability);

/// The same as Φ for Student's t, scaled to a variance of one. `freedom` is above 2, or infinite.
double unit_student_cdf(double score, double freedom);

/// The lognormal factor whose mean is one and whose variance is `variance`, at a normal score.
double unit_lognormal(double variance, double score);

/// The same for a sum of many positive terms, which is less skewed: a gamma factor, by Wilson and
/// Hilferty's (1931) approximation. That fails for a variance above one, where this is lognormal.
double unit_sum(double variance, double score);

}  // namespace fleettwin
