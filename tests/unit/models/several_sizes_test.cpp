#include <gtest/gtest.h>

#include <Eigen/Cholesky>

#include "models/coupling/coupling_methods.h"
#include "models/filters/liu_west_filter.h"
#include "models/filters/regularised_filter.h"
#include "models/inference/weights.h"
#include "tests/support/cracks.h"
#include "tests/toy/toy_model.h"

// The toy model is linear and Gaussian, so every filter must give the Kalman update.

namespace fleettwin::several_sizes_test {
namespace {

constexpr std::size_t kParticles = 4000;
constexpr std::size_t kRateScore = 2;
constexpr std::uint32_t kFlight = 50;

GroupMember measured(const Filter& filter, std::uint64_t tail,
                     const std::vector<Measurement>& measurements) {
  GroupMember member = plain_member(filter, kParticles, tail, {});
  member.own =
      filter.update_posterior(*member.own, {kFlight, measurements, member.flights(0, kFlight)},
                              member.key, never_interrupt);
  member.flights_flown = kFlight;
  return member;
}

struct Exact {
  double mean;
  double sd;
};

// The posterior of the rate's score. The scores are the first density, the first depth and the
// rate.
Exact exact_rate_score(const std::vector<Measurement>& measurements) {
  Eigen::Matrix3d precision = Eigen::Matrix3d::Identity();
  Eigen::Vector3d shift = Eigen::Vector3d::Zero();
  for (const auto& [size, sd, which] : measurements) {
    const bool is_depth = which == ToyOptions::kDepth;
    const Eigen::Vector3d slopes =
        is_depth ? Eigen::Vector3d(0, 0.3, 1) : Eigen::Vector3d(0.5, 0, 0.5);
    precision += slopes * slopes.transpose() / (sd * sd);
    shift += slopes * (size - 15) / (sd * sd);
  }
  const Eigen::Matrix3d covariance = precision.llt().solve(Eigen::Matrix3d::Identity());
  return {(covariance * shift)[kRateScore], std::sqrt(covariance(kRateScore, kRateScore))};
}

// Four standard errors, at an effective sample size of a tenth of the particles.
void expect_near(const WeightedSample& found, const Exact& exact) {
  const double error = 4 * exact.sd / std::sqrt(kParticles / 10.0);
  EXPECT_NEAR(found.mean(), exact.mean, error);
  EXPECT_NEAR(found.sd(), exact.sd, error);
}

std::vector<std::shared_ptr<const Filter>> particle_filters() {
  const auto model = make_toy_model();
  return {make_tempered_filter(model), make_regularised_filter(model), make_liu_west_filter(model)};
}

TEST(SeveralSizes, EachFilterMatchesTheKalmanUpdateForEitherSizeOrBoth) {
  const Measurement density{15.6, 0.4};
  const Measurement depth{15.9, 0.4, ToyOptions::kDepth};
  for (const auto& filter : particle_filters()) {
    for (const auto& measurements : {std::vector{density}, {depth}, {depth, density}}) {
      const auto particles =
          measured(*filter, 0, measurements).own->fetch_particles(never_interrupt);
      expect_near(score_sample(*particles, kRateScore), exact_rate_score(measurements));
    }
  }
}

TEST(SeveralSizes, ADepthOnOneTailInformsAnotherThroughTheCopula) {
  constexpr double kRho = 0.8;
  const std::vector<Measurement> depth{{16.5, 0.2, ToyOptions::kDepth}};
  const Exact sender = exact_rate_score(depth);
  for (const auto& filter : particle_filters()) {
    const auto coupler = make_coupler(filter, {.fleet = {.rho = kRho, .rogue_share = 0}},
                                      {measured(*filter, 0, depth)});
    const auto coupled = coupler->couple(plain_member(*filter, kParticles, 1, {}), never_interrupt);
    expect_near(score_sample(coupled->particles, kRateScore),
                {kRho * sender.mean, std::sqrt(1 - kRho * kRho * (1 - sender.sd * sender.sd))});
  }
}

TEST(SeveralSizes, AnUnexplainedDepthRestartsTheMeasuredSizes) {
  const auto filter =
      tempered(make_toy_model({.initial_depth = Prior::fixed(5), .rate = Prior::fixed(0.1)}));
  const GroupMember member = measured(*filter, 0, {{15.2, 0.1}, {30, 0.5, ToyOptions::kDepth}});
  const Diagnosis& diagnosis = member.own->steps.back().diagnosis;
  EXPECT_LT(diagnosis.exceedance, Diagnosis::kSurprise);
  EXPECT_TRUE(diagnosis.restarts);

  const auto particles = member.own->fetch_particles(never_interrupt);
  const std::vector<double> weights = normalise(particles->log_weights);
  expect_near({particles->state[kMainSize], weights}, {15.2, 0.1});
  expect_near({particles->state[ToyOptions::kDepth], weights}, {30, 0.5});
  EXPECT_EQ(filter->state_given(*member.own, particles->scores, never_interrupt), particles->state);
}

}  // namespace
}  // namespace fleettwin::several_sizes_test
