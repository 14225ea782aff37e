#include "models/damage/delamination/drift_filter.h"

#include <gtest/gtest.h>

#include <Eigen/Core>
#include <cmath>
#include <numbers>

#include "models/damage/delamination/first_passage.h"
#include "models/probability/normal.h"
#include "tests/support/cracks.h"

namespace fleettwin::drift_filter_test {
namespace {

using Kind = DriftFilter::Kind;
using Matrix = Eigen::Matrix2d;

constexpr WienerProcess kProcess{{10, 1}, {0.3, 0.2}, 0.1, 0.02};
constexpr double kSd = 0.5;

// Equations 11, 14, 15 and 17 of Guo, Zhang and Wang (2022), as they stand.
TEST(DriftFilter, SelfCalibrationIsThePapersRecursion) {
  const Matrix f{{1, 1}, {0, 1}};
  const Matrix q{{0.01, 0}, {0, 0.0004}};
  const Matrix g = Matrix::Identity() + f;
  std::vector<Eigen::Vector2d> y{{10, 0.3}};
  std::vector<Matrix> p{Matrix{{1, 0}, {0, 0.04}}};
  Matrix s = Matrix::Zero();
  Matrix kept = Matrix::Identity();
  DriftFilter filter(Kind::kSelfCalibrating, kProcess);
  RandomStream random = test_stream();
  for (std::size_t k = 1; k < 40; ++k) {
    const double z = 10 + 0.3 * static_cast<double>(k) + (k > 20 ? 4 : 0) + random.uniform();
    Eigen::Vector2d prior = f * y[k - 1];
    Matrix spread = f * p[k - 1] * f.transpose() + q;
    Matrix with_last = f * p[k - 1];
    if (k > 2) {
      prior = g * y[k - 1] - f * y[k - 2];
      const Matrix cross = g * s * f.transpose() + g * kept * q;
      spread = g * p[k - 1] * g.transpose() + f * p[k - 2] * f.transpose() - cross -
               cross.transpose() + 2 * q;
      with_last = g * p[k - 1] - f * s.transpose() - q * kept.transpose();
    }
    const Eigen::Vector2d gain = spread.col(0) / (spread(0, 0) + kSd * kSd);
    kept = Matrix::Identity() - gain * Eigen::RowVector2d(1, 0);
    s = kept * with_last;
    y.emplace_back(prior + gain * (z - prior[0]));
    p.emplace_back(kept * spread * kept.transpose() + kSd * kSd * gain * gain.transpose());

    filter.wait(1);
    filter.measure(z, kSd);
    EXPECT_NEAR(filter.level().mean, y[k][0], 1e-9) << k;
    EXPECT_NEAR(filter.drift().mean, y[k][1], 1e-9) << k;
    EXPECT_NEAR(filter.level().sd, std::sqrt(p[k](0, 0)), 1e-9) << k;
  }
}

TEST(DriftFilter, BothKindsKnowTheirErrorAtUnequalSteps) {
  constexpr std::size_t kRuns = 4000;
  for (const Kind kind : {Kind::kPlain, Kind::kSelfCalibrating}) {
    const Columns all = test_stream().normal_columns(200, kRuns);
    double squares = 0;
    for (std::size_t run = 0; run < kRuns; ++run) {
      auto noise = all[run].begin();
      double level = 10 + *noise++;
      double drift = 0.3 + 0.2 * *noise++;
      DriftFilter filter(kind, kProcess);
      for (const int gap : {1, 7, 2, 1, 20, 1, 3, 1}) {
        for (int step = 0; step < gap; ++step) {
          level += drift + 0.1 * *noise++;
          drift += 0.02 * *noise++;
        }
        filter.wait(gap);
        filter.measure(level + kSd * *noise++, kSd);
      }
      squares += std::pow((filter.level().mean - level) / filter.level().sd, 2) / kRuns;
    }
    EXPECT_NEAR(squares, 1, 4 * std::sqrt(2.0 / kRuns));
  }
}

TEST(DriftFilter, SelfCalibrationFindsALastingInput) {
  DriftFilter filter(Kind::kSelfCalibrating, kProcess);
  for (int step = 1; step <= 200; ++step) {
    filter.wait(1);
    filter.measure(10 + 0.3 * step + 2 * std::max(step - 30, 0), kSd);
  }
  EXPECT_NEAR(filter.level().mean, 410, 1e-3);
  EXPECT_NEAR(filter.drift().mean + filter.input().mean, 2.3, 1e-2);
}

TEST(FirstPassage, IsTheIntegralOfThePapersDensity) {
  for (const double drift : {12.0, -2.0}) {
    const FirstPassage passage{600, drift, 20, 3};
    constexpr double kStep = 0.01;
    double integral = 0;
    for (int i = 1; i <= 20'000; ++i) {
      const double time = (i - 0.5) * kStep;
      const double spread = 400 + 9 * time;
      integral += kStep * 600 / std::sqrt(2 * std::numbers::pi * std::pow(time, 3) * spread) *
                  std::exp(-std::pow(600 - drift * time, 2) / (2 * time * spread));
      if (i % 2000 == 0) {
        EXPECT_NEAR(passage.log_cdf(i * kStep), std::log(integral), 1e-4);
        EXPECT_NEAR(passage.at_score(normal_quantile(integral)), i * kStep, 0.05);
      }
    }
  }
}

TEST(FirstPassage, CoversNoMarginNoNoiseAndNoArrival) {
  EXPECT_EQ((FirstPassage{-1, 1, 1}.at_score(0)), 0);
  EXPECT_NEAR((FirstPassage{600, 12, 1e-9}.at_score(-5)), 50, 1e-6);
  // Against the drift, the limit is reached with probability exp(−2).
  EXPECT_LT((FirstPassage{1, -1, 1}.at_score(normal_quantile(0.135))), 100);
  EXPECT_EQ((FirstPassage{1, -1, 1}.at_score(normal_quantile(0.136))), HUGE_VAL);
}

}  // namespace
}  // namespace fleettwin::drift_filter_test
