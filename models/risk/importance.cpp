#include "models/risk/importance.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include <Eigen/Core>

#include "models/probability/eigen_view.h"
#include "models/probability/normal.h"
#include "models/probability/weighted_sample.h"

namespace fleettwin {
namespace {

constexpr std::size_t kPilotRows = 384;
constexpr Eigen::Index kBatchRowsPerCentre = 48;
constexpr Eigen::Index kLeastBatchRows = 512;
constexpr Eigen::Index kMostCentres = 160;

constexpr double kLevelProbability = 0.1;
constexpr double kEnoughDraws = 60;
constexpr int kMostTries = 4;

// Probes lie at these distances along both directions of every axis.
constexpr int kNearestProbe = 3;
constexpr int kFarthestProbe = 8;
// One becomes a centre if it fails this far from all others, and stands for this share of the mass.
constexpr double kUncoveredDistance = 2.5;
constexpr double kProbeShare = 0.1;
// A bulk this far from where all probes start gets probes of its own.
constexpr double kOtherBase = 1;

// The log density of each centre's Gaussian over the standard one, at each row.
Eigen::ArrayXXd log_ratios(const Columns& scores, const Eigen::MatrixXd& centres) {
  Eigen::MatrixXd logs = as_matrix(scores) * centres.transpose();
  logs.rowwise() -= centres.rowwise().squaredNorm().transpose() / 2;
  return logs;
}

// The draws about one centre.
struct PilotSample {
  Columns scores;
  Columns times;
  Eigen::ArrayXXd weights;
  // The sum of all centres' ratios, the largest of their logarithms, and whose that is.
  Eigen::ArrayXd density = Eigen::ArrayXd::Zero(kPilotRows);
  Eigen::ArrayXd closeness = Eigen::ArrayXd::Constant(kPilotRows, -HUGE_VAL);
  Eigen::ArrayXi nearest = Eigen::ArrayXi::Zero(kPilotRows);

  void account_for(const Eigen::MatrixXd& centres, Eigen::Index first) {
    const Eigen::ArrayXXd logs = log_ratios(scores, centres.bottomRows(centres.rows() - first));
    density += logs.exp().rowwise().sum();
    for (Eigen::Index i = 0; i < logs.cols(); ++i) {
      nearest = (logs.col(i) > closeness).select(static_cast<int>(first + i), nearest);
      closeness = closeness.max(logs.col(i));
    }
  }
};

// The draws that fail by some time.
struct EarlyFailures {
  struct Row {
    const PilotSample* sample;
    Eigen::Index index;
  };

  std::vector<Row> rows;
  std::vector<double> times;
  std::vector<double> masses;

  double mass() const { return as_vector(masses).sum(); }
  double effective_count() const {
    return masses.empty() ? 0 : 1 / (as_vector(masses) / mass()).squaredNorm();
  }
};

// Looks for ways of failing that no sample has reached.
struct Probes {
  Eigen::RowVectorXd base;
  Columns scores;
  Outcomes outcomes;

  Probes(const RareEventProblem& problem, Eigen::RowVectorXd from)
      : base(std::move(from)),
        scores(2 * problem.dimension * (kFarthestProbe - kNearestProbe + 1), problem.dimension) {
    std::size_t row = 0;
    for (int distance = kNearestProbe; distance <= kFarthestProbe; ++distance) {
      for (std::size_t axis = 0; axis < problem.dimension; ++axis) {
        scores[axis][row++] = distance;
        scores[axis][row++] = -distance;
      }
    }
    as_matrix(scores).rowwise() += base;
    outcomes = problem.run(scores);
  }
};

class Pilot {
 public:
  Pilot(const RareEventProblem& problem, RandomStream random)
      : problem_(&problem), random_(random), centres_(0, problem.dimension) {
    probes_.emplace_back(problem, Eigen::RowVectorXd::Zero(centres_.cols()));
    add(Eigen::RowVectorXd::Zero(centres_.cols()));
  }

  const Eigen::MatrixXd& centres() const { return centres_; }

  void descend(std::size_t target) {
    const StoppingRule& stopping_rule = problem_->stopping_rules[target];
    double time = HUGE_VAL;
    for (int poor_levels = 0; poor_levels < 2;) {
      const EarlyFailures early = cover(target, time);
      if (stopping_rule.is_reached(time, early.mass())) {
        return;
      }
      if (time == HUGE_VAL) {
        probe_around(early);
      }
      // Next to the times that have passed, a level is a thin slab that no Gaussian fits.
      poor_levels = early.effective_count() < kEnoughDraws / 3 ? poor_levels + 1 : 0;
      const double next = WeightedSample(early.times, early.masses).quantile(kLevelProbability);
      if (next >= time) {
        return;
      }
      time = time > stopping_rule.time ? std::max(next, stopping_rule.time) : next;
    }
  }

 private:
  void add(const Eigen::RowVectorXd& centre) {
    centres_.conservativeResize(centres_.rows() + 1, Eigen::NoChange);
    centres_.bottomRows(1) = centre;
    for (PilotSample& sample : samples_) {
      sample.account_for(centres_, centres_.rows() - 1);
    }
    Columns scores = random_.normal_columns(kPilotRows, problem_->dimension);
    as_matrix(scores).rowwise() += centre;
    Outcomes outcomes = problem_->run(scores);
    const auto logs = as_matrix(outcomes.log_weights).array();
    samples_.push_back({std::move(scores), std::move(outcomes.times),
                        (logs > -300).select(logs.min(300).exp(), 0)});
    samples_.back().account_for(centres_, 0);
  }

  // Evidence may put the bulk far from the origin, whose probes then all weigh nothing.
  void probe_around(const EarlyFailures& bulk) {
    Eigen::RowVectorXd mean = Eigen::RowVectorXd::Zero(centres_.cols());
    for (std::size_t i = 0; i < bulk.rows.size(); ++i) {
      mean += bulk.masses[i] * as_matrix(bulk.rows[i].sample->scores).row(bulk.rows[i].index);
    }
    mean /= bulk.mass();
    if (std::ranges::all_of(
            probes_, [&](const Probes& made) { return (made.base - mean).norm() > kOtherBase; })) {
      probes_.emplace_back(*problem_, mean);
    }
  }

  EarlyFailures select(std::size_t target, double time) const {
    EarlyFailures early;
    for (const PilotSample& sample : samples_) {
      const auto times = sample.times[target];
      for (Eigen::Index i = 0; i < sample.density.size(); ++i) {
        if (const double weight = sample.weights(i, eigen_size(target));
            weight > 0 && times[i] <= time) {
          early.rows.push_back({&sample, i});
          early.times.push_back(times[i]);
          early.masses.push_back(weight / (sample.density[i] * kPilotRows));
        }
      }
    }
    return early;
  }

  // Adds centres until the draws that fail by `time` are enough.
  EarlyFailures cover(std::size_t target, double time) {
    EarlyFailures early = select(target, time);
    const double least_mass = problem_->stopping_rules[target].least_mass;
    for (int tries = 0; tries < kMostTries && centres_.rows() < kMostCentres; ++tries) {
      if (const auto probe = uncovered_probe(target, time, std::max(early.mass(), least_mass))) {
        add(*probe);
      } else if (early.mass() > least_mass / 100 && early.effective_count() < kEnoughDraws) {
        add(next_centre(early));
      } else {
        break;
      }
      early = select(target, time);
    }
    return early;
  }

  std::optional<Eigen::RowVectorXd> uncovered_probe(std::size_t target, double time,
                                                    double mass) const {
    for (const auto& [base, scores, outcomes] : probes_) {
      for (std::size_t row = 0; row < scores.rows(); ++row) {
        if (outcomes.times[target][row] > time) {
          continue;
        }
        const Eigen::RowVectorXd probe = as_matrix(scores).row(eigen_size(row));
        const double log_mass =
            outcomes.log_weights[target][row] + log_normal_cdf(1 - probe.norm());
        if (log_mass > std::log(kProbeShare * mass) &&
            (centres_.rowwise() - probe).rowwise().norm().minCoeff() > kUncoveredDistance) {
          return probe - 0.5 * (probe - base).normalized();
        }
      }
    }
    return std::nullopt;
  }

  // The mean of the draws about the centre whose draws vary the estimate most. A mean of all could
  // lie between two ways of failing. Steps that are within their own noise are shrunk away.
  Eigen::RowVectorXd next_centre(const EarlyFailures& early) const {
    const auto owner = [&](std::size_t i) {
      return early.rows[i].sample->nearest[early.rows[i].index];
    };
    const Eigen::VectorXd shares = as_vector(early.masses) / early.mass();
    Eigen::VectorXd variances = Eigen::VectorXd::Zero(centres_.rows());
    for (std::size_t i = 0; i < early.rows.size(); ++i) {
      variances[owner(i)] += shares[eigen_size(i)] * shares[eigen_size(i)];
    }
    Eigen::Index parent = 0;
    variances.maxCoeff(&parent);
    Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(centres_.cols());
    double total = 0;
    for (std::size_t i = 0; i < early.rows.size(); ++i) {
      if (const auto [sample, index] = early.rows[i]; owner(i) == parent) {
        sum += shares[eigen_size(i)] * as_matrix(sample->scores).row(index);
        total += shares[eigen_size(i)];
      }
    }
    const Eigen::ArrayXd step = (sum / total - centres_.row(parent)).transpose();
    const double noise = 2 * variances[parent] / (total * total);
    return centres_.row(parent) +
           (step * (1 - noise / step.square().max(noise))).matrix().transpose();
  }

  const RareEventProblem* problem_;
  RandomStream random_;
  Eigen::MatrixXd centres_;
  std::vector<PilotSample> samples_;
  std::vector<Probes> probes_;
};

}  // namespace

Sampler make_importance_sampler(const RareEventProblem& problem, RandomStream random) {
  Pilot pilot(problem, random);
  for (std::size_t target = 0; target < problem.stopping_rules.size(); ++target) {
    pilot.descend(target);
  }
  return [&problem, centres = pilot.centres()](RandomStream stream) {
    const Eigen::Index each = std::max(kBatchRowsPerCentre, kLeastBatchRows / centres.rows());
    Columns scores = stream.normal_columns(each * centres.rows(), problem.dimension);
    as_matrix(scores) += centres.replicate(each, 1);
    const Eigen::ArrayXd density = log_ratios(scores, centres).exp().rowwise().sum();
    const std::vector<double> log_scales = to_vector(-(density * static_cast<double>(each)).log());
    return run_batch(problem, std::move(scores), log_scales);
  };
}

}  // namespace fleettwin
