#include <gtest/gtest.h>

#include <cmath>

#include "models/coupling/coupling_methods.h"
#include "models/damage/crack/crack_model.h"
#include "models/inference/weights.h"
#include "models/probability/normal.h"
#include "models/prognosis/member_forecast.h"
#include "tests/support/cracks.h"

namespace fleettwin::findings_test {
namespace {

constexpr std::size_t kParticles = 4000;

// Tails whose one uncertain quantity is their flaw, which grows e-fold in 100 flights.
class Findings : public testing::Test {
 protected:
  static std::shared_ptr<const DamageModel> make_model() {
    CrackOptions options = exponential_crack();
    options.initial_size = Prior::lognormal(1, 0.5);
    options.repair_size = Prior::lognormal(0.2, 0.3);
    return make_crack_model(options);
  }

  GroupMember inspected(std::uint64_t tail, Finding finding,
                        Renewal renewal = Renewal::kNone) const {
    GroupMember member = plain_member(*tempered(model), kParticles, tail, {});
    const Observation seen{.after_flight = 100,
                           .interval = member.flights(0, 100),
                           .finding = finding,
                           .method = method,
                           .renewal = renewal};
    member.own = tempered(model)->update_posterior(*member.own, seen, member.key, never_interrupt);
    member.flights_flown = 100;
    return member;
  }

  double chance_of(Finding finding, double score) const {
    const double detected =
        normal_cdf(std::log(std::exp(1 + 0.5 * score) / method->median) / method->slope);
    const double found = detected + (1 - detected) * method->false_calls;
    return finding == Finding::kFound ? found : 1 - found;
  }

  // Of an uninspected tail, by quadrature over the shared factor.
  WeightedSample exact_coupled(const std::vector<Finding>& findings, double rho) const {
    std::vector<double> scores;
    std::vector<double> log_weights;
    for (int i = -100; i <= 100; ++i) {
      const auto score_at = [&](int j) {
        return 0.05 * (std::sqrt(rho) * i + std::sqrt(1 - rho) * j);
      };
      double others = -std::pow(0.05 * i, 2) / 2;
      for (const Finding finding : findings) {
        double sum = 0;
        for (int j = -100; j <= 100; ++j) {
          sum += chance_of(finding, score_at(j)) * std::exp(-std::pow(0.05 * j, 2) / 2);
        }
        others += std::log(sum + 1e-300);
      }
      for (int j = -100; j <= 100; ++j) {
        scores.push_back(score_at(j));
        log_weights.push_back(others - std::pow(0.05 * j, 2) / 2);
      }
    }
    return {scores, normalise(log_weights)};
  }

  WeightedSample coupled(const std::vector<Finding>& findings, const CopulaOptions& options) const {
    std::vector<GroupMember> senders;
    for (const Finding finding : findings) {
      senders.push_back(inspected(senders.size(), finding));
    }
    const GroupMember stranger = plain_member(*tempered(model), kParticles, 1000, {});
    return score_sample(make_coupler(tempered(model), {.fleet = options}, senders)
                            ->couple(stranger, never_interrupt)
                            ->particles,
                        0);
  }

  std::shared_ptr<const DamageModel> model = make_model();
  std::shared_ptr<Detection> method =
      std::make_shared<Detection>(Detection{.median = 5, .slope = 0.2});
};

TEST_F(Findings, UnsizedOnesMatchQuadrature) {
  for (const double false_calls : {0.0, 0.1}) {
    method->false_calls = false_calls;
    for (const Finding finding : {Finding::kNothing, Finding::kFound}) {
      std::vector<double> scores;
      std::vector<double> log_weights;
      for (int i = -600; i <= 600; ++i) {
        scores.push_back(0.01 * i);
        log_weights.push_back(std::log(chance_of(finding, 0.01 * i) + 1e-300) -
                              std::pow(0.01 * i, 2) / 2);
      }
      const WeightedSample exact(scores, normalise(log_weights));
      const WeightedSample found =
          score_sample(*inspected(0, finding).own->fetch_particles(never_interrupt), 0);
      EXPECT_NEAR(found.mean(), exact.mean(), 4 * exact.sd() / std::sqrt(kParticles / 4));
      EXPECT_NEAR(found.sd(), exact.sd(), 4 * exact.sd() / std::sqrt(kParticles / 4));
    }
  }
}

// Thirty clean inspections say that the fleet's flaws are below some size, not what they are. A
// Gaussian cannot have that skew, and must not lose it on the side of long cracks.
TEST_F(Findings, ManyUnsizedOnesMoveTheFleetAsQuadratureSays) {
  std::vector<Finding> findings(30, Finding::kNothing);
  for (const std::size_t hits : {0, 5}) {
    std::fill_n(findings.begin(), hits, Finding::kFound);
    for (const double rho : {0.5, 0.95}) {
      const WeightedSample exact = exact_coupled(findings, rho);
      const WeightedSample found = coupled(findings, {.rho = rho, .rogue_share = 0});
      EXPECT_NEAR(found.mean(), exact.mean(), 0.1 * exact.sd()) << hits << " " << rho;
      EXPECT_GT(found.quantile(0.95), exact.quantile(0.95) - 0.1 * exact.sd())
          << hits << " " << rho;
    }
  }
}

TEST_F(Findings, InspectionsThatCouldFindNothingTeachNothing) {
  method->median = 500;
  const WeightedSample found = coupled(std::vector(30, Finding::kNothing), {});
  EXPECT_NEAR(found.mean(), 0, 4 / std::sqrt(kParticles));
  EXPECT_NEAR(found.sd(), 1, 4 / std::sqrt(kParticles));
}

TEST_F(Findings, ARepairRestartsTheCrackAndKeepsWhatWasLearned) {
  const GroupMember found = inspected(0, Finding::kFound);
  for (const auto& [renewal, median] :
       {std::pair{Renewal::kRepair, 0.2}, {Renewal::kReplacement, 1.0}}) {
    const GroupMember renewed = inspected(0, Finding::kFound, renewal);
    const Particles& particles = *renewed.own->fetch_particles(never_interrupt);
    EXPECT_NEAR(size_sample(*model, particles).cdf(median), 0.5, 4 / std::sqrt(kParticles));
    EXPECT_EQ(score_sample(particles, 0).mean(),
              score_sample(*found.own->fetch_particles(never_interrupt), 0).mean());
  }
}

TEST_F(Findings, ACrackThatTheModelCannotReachIsStillBelieved) {
  model = make_crack_model(exponential_crack());
  *method = {.curve = Detection::Curve::kTable, .sizes = {10, 20}, .probabilities = {0, 1}};
  const GroupMember member = inspected(0, Finding::kFound);
  EXPECT_TRUE(member.own->steps.back().diagnosis.restarts);
  EXPECT_GT(size_sample(*model, *member.own->fetch_particles(never_interrupt)).quantile(0.01), 10);
}

TEST_F(Findings, SurvivalIsEvidenceUntilTheTailHasOutlivedItsModel) {
  GroupMember member = plain_member(*tempered(model), kParticles, 0, {});
  const Usage usage{model->summarise(plain_flight()), HUGE_VAL};
  member.flights_flown = 460;  // Half have failed.
  const Forecast survivors = forecast_member(*model, member, nullptr, never_interrupt);
  EXPECT_EQ(survivors.remaining_flights(usage).cdf(0), 0);
  const double survived = normal_cdf((100 * std::log(100) - 460) / 50);
  EXPECT_NEAR(survivors.remaining_flights(usage).cdf(50),
              1 - normal_cdf((100 * std::log(100) - 510) / 50) / survived,
              4 / std::sqrt(kParticles));

  member.flights_flown = 600;
  const Forecast outlived = forecast_member(*model, member, nullptr, never_interrupt);
  EXPECT_TRUE(outlived.has_outlived_model());
  EXPECT_EQ(outlived.remaining_flights(usage).quantile(0.95), 0);
}

TEST(Detection, CurvesCeilingsAndFalseCallsCombine) {
  const Detection logistic{.curve = Detection::Curve::kLogLogistic,
                           .median = 2,
                           .slope = 0.5,
                           .ceiling = 0.9,
                           .false_calls = 0.1};
  EXPECT_NEAR(logistic.found(4), 0.1 + 0.9 * 0.9 * 0.8, 1e-12);
  EXPECT_NEAR(std::exp(logistic.log_missed(4)), 1 - logistic.found(4), 1e-12);
  const Detection table{
      .curve = Detection::Curve::kTable, .sizes = {1, 3}, .probabilities = {0.2, 0.8}};
  EXPECT_LT(table.found(0.9), 1e-15);
  EXPECT_NEAR(table.found(2), 0.5, 1e-12);
  EXPECT_NEAR(table.found(50), 0.8, 1e-12);
}

}  // namespace
}  // namespace fleettwin::findings_test
