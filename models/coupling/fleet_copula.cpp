#include "models/coupling/fleet_copula.h"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <map>
#include <numbers>

namespace fleettwin {
namespace {

using Candidate = Population::Candidate;

// Closer together toward one, where a small step changes a tail's own share of variance most.
constexpr std::array kGrid{0.0, 0.25, 0.5, 0.7, 0.82, 0.9, 0.94, 0.965, 0.98, 0.99};
// The prior probability that every learned correlation is zero. Without it, chance likeness
// among a few unrelated tails makes the bands too narrow.
constexpr double kUnrelated = 0.5;
// Rogues are too few to tell finer degrees of likeness apart.
constexpr std::array kRogueGrid{0.0, 0.5, 0.9};
// Suspects are ranked as if the fleet were this alike.
constexpr Candidate kTightFleet{0.9, 0.7};
constexpr int kRankingRounds = 3;

// The prior on the rogues' share is worth this many inspected tails.
constexpr double kShareStrength = 10;
constexpr std::size_t kMostHypotheses = 4;
// Log odds against which a hypothesis is dropped, and a component of a tail's prior. The second
// is larger because the tail's own evidence has yet to speak.
constexpr double kUnlikelyHypothesis = 9;
constexpr double kUnlikelyComponent = 40;

// Each value with its share of the arcsine distribution, which favours both ends. A grid value
// stands for the part of [0, 1] that is nearest to it.
std::vector<std::pair<double, double>> values_of(std::optional<double> fixed, bool has_scores) {
  if (fixed || !has_scores) {
    return {{fixed.value_or(0), 1}};
  }
  std::vector<std::pair<double, double>> values;
  double low = 0;
  for (std::size_t i = 0; i < kGrid.size(); ++i) {
    const double high = i + 1 < kGrid.size() ? (kGrid.at(i) + kGrid.at(i + 1)) / 2 : 1;
    values.emplace_back(kGrid.at(i), (std::asin(std::sqrt(high)) - std::asin(std::sqrt(low))) * 2 /
                                         std::numbers::pi);
    low = high;
  }
  return values;
}

Population no_regulars(std::span<const ScoreKind> kinds, const CopulaOptions& options) {
  const auto has = [kinds](ScoreKind kind) { return std::ranges::count(kinds, kind) > 0; };
  std::vector<Candidate> candidates;
  for (const auto& [rho, prior] : values_of(options.rho, has(ScoreKind::kParameter))) {
    for (const auto& [other_rho, other_prior] :
         values_of(options.discrepancy_rho, has(ScoreKind::kDiscrepancy))) {
      candidates.push_back({rho, other_rho, (1 - kUnrelated) * prior * other_prior});
    }
  }
  candidates.front().prior += kUnrelated;
  return {kinds, candidates};
}

// Rogues are never more alike than the user says that tails are.
Population no_rogues(std::span<const ScoreKind> kinds, const CopulaOptions& options) {
  std::vector<Candidate> candidates;
  candidates.reserve(kRogueGrid.size());
  for (const double rho : kRogueGrid) {
    candidates.push_back({std::min(rho, options.rho.value_or(1)),
                          std::min(rho, options.discrepancy_rho.value_or(1)),
                          1.0 / kRogueGrid.size()});
  }
  return {kinds, candidates};
}

// The log predictive density of a message, given the population's others.
double log_fit(Population population, const LikelihoodMessage& message, bool is_counted) {
  const double before = population.log_evidence();
  if (is_counted) {
    population.remove(message);
    return before - population.log_evidence();
  }
  population.add(message);
  return population.log_evidence() - before;
}

void append(ScoreMixture part, double log_factor, bool is_rogue, ScoreMixture& whole) {
  for (ScoreMixture::Component& component : part.components) {
    component.log_weight += log_factor;
    component.origin.is_rogue = is_rogue;
    whole.components.push_back(std::move(component));
  }
}

}  // namespace

double FleetCopula::Hypothesis::log_beta() const {
  using boost::math::lgamma;
  return lgamma(rogue_count) + lgamma(regular_count) - lgamma(rogue_count + regular_count);
}

FleetCopula::FleetCopula(std::span<const ScoreKind> kinds, const CopulaOptions& options,
                         std::vector<const LikelihoodMessage*> messages)
    : messages_(std::move(messages)) {
  Hypothesis none{0, no_regulars(kinds, options), no_rogues(kinds, options),
                  kShareStrength * options.rogue_share, kShareStrength * (1 - options.rogue_share)};
  for (std::size_t sender = 0; sender < messages_.size(); ++sender) {
    if (!messages_[sender]->empty()) {
      none.regulars.add(*messages_[sender]);
      suspects_.push_back(sender);
    }
  }
  none.regulars.add_directionals(messages_);
  if (options.rogue_share == 0) {
    hypotheses_.push_back(std::move(none));
    return;
  }
  rank_suspects(kinds, options);
  weigh_hypotheses(std::move(none));
}

// Refitting to the better half keeps several rogues from hiding one another, as the concentration
// steps of robust estimators do (Rousseeuw and Van Driessen 1999).
void FleetCopula::rank_suspects(std::span<const ScoreKind> kinds, const CopulaOptions& options) {
  const Population empty(kinds,
                         {{{options.rho.value_or(kTightFleet.rho),
                            options.discrepancy_rho.value_or(kTightFleet.discrepancy_rho)}}});
  suspicion_.resize(messages_.size());
  for (int round = 0; round < kRankingRounds; ++round) {
    const std::size_t left_out = round == 0 ? 0 : (suspects_.size() - 1) / 2;
    Population core = empty;
    for (std::size_t rank = left_out; rank < suspects_.size(); ++rank) {
      core.add(*messages_[suspects_[rank]]);
    }
    for (std::size_t rank = 0; rank < suspects_.size(); ++rank) {
      const LikelihoodMessage& message = *messages_[suspects_[rank]];
      suspicion_[suspects_[rank]] =
          log_fit(empty, message, false) - log_fit(core, message, rank >= left_out);
    }
    std::ranges::stable_sort(suspects_, std::greater(),
                             [this](std::size_t sender) { return suspicion_[sender]; });
  }
}

double FleetCopula::regularity(std::size_t sender) const {
  return -std::expm1(std::min(suspicion_[sender], 0.0));
}

void FleetCopula::weigh_hypotheses(Hypothesis none) {
  Hypothesis current = std::move(none);
  for (const std::size_t sender : suspects_) {
    current.regular_count += regularity(sender);
  }
  std::multimap<double, Hypothesis, std::greater<>> likeliest;
  while (true) {
    const double log_weight =
        current.log_beta() + current.regulars.log_evidence() + current.rogues.log_evidence();
    likeliest.emplace(log_weight, current);
    if (likeliest.size() > kMostHypotheses) {
      likeliest.erase(std::prev(likeliest.end()));
    }
    if (2 * (current.cut + 1) >= suspects_.size()) {
      break;  // Rogues are a minority.
    }
    const std::size_t next = suspects_[current.cut++];
    if (suspicion_[next] < 0 && log_weight < likeliest.begin()->first - kUnlikelyHypothesis) {
      break;
    }
    current.regulars.remove(*messages_[next]);
    current.rogues.add(*messages_[next]);
    current.regular_count -= regularity(next);
    current.rogue_count += 1;
  }
  for (auto& [log_weight, hypothesis] : likeliest) {
    if (log_weight >= likeliest.begin()->first - kUnlikelyHypothesis) {
      hypotheses_.push_back(std::move(hypothesis));
    }
  }
}

ScoreMixture FleetCopula::prior_for(std::optional<std::size_t> sender) const {
  if (hypotheses_.front().rogue_count == 0) {
    Population others = hypotheses_.front().regulars;
    if (sender) {
      others.remove(*messages_[*sender]);
    }
    return others.predict();
  }

  const std::size_t rank = std::ranges::find(suspects_, sender) - suspects_.begin();
  const bool ends_a_cut = std::ranges::count(hypotheses_, rank, &Hypothesis::cut) > 0;
  ScoreMixture prior;
  for (Hypothesis others : hypotheses_) {
    if (sender && others.cut == rank + 1 && ends_a_cut) {
      continue;  // Without the sender, this is the hypothesis before it.
    }
    if (sender && rank < others.cut) {
      others.rogues.remove(*messages_[*sender]);
      others.rogue_count -= 1;
    } else if (sender) {
      others.regulars.remove(*messages_[*sender]);
      others.regular_count -= regularity(*sender);
    }
    const double common = others.log_beta() - std::log(others.rogue_count + others.regular_count);
    append(others.regulars.predict(),
           common + std::log(others.regular_count) + others.rogues.log_evidence(), false, prior);
    append(others.rogues.predict(),
           common + std::log(others.rogue_count) + others.regulars.log_evidence(), true, prior);
  }
  const double best =
      std::ranges::max_element(prior.components, {}, &ScoreMixture::Component::log_weight)
          ->log_weight;
  std::erase_if(prior.components, [best](const auto& component) {
    return !component.origin.is_rogue && component.log_weight < best - kUnlikelyComponent;
  });
  return prior;
}

}  // namespace fleettwin
