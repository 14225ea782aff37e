#include "models/coupling/fleet_coupler.h"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "models/probability/weighted_sample.h"

namespace fleettwin {
namespace {

// Coupling again without one inspection costs in proportion to the senders. This bounds their
// product.
constexpr std::size_t kLeaveOneOutBudget = 1500;

PosteriorSummary summarise(const ScoreMixture& without_rogues,
                           double ScoreMixture::Origin::* quantity) {
  std::vector<double> values;
  values.reserve(without_rogues.components.size());
  for (const auto& component : without_rogues.components) {
    values.push_back(component.origin.*quantity);
  }
  const WeightedSample sample(values, without_rogues.weights());
  PosteriorSummary result{sample.mean()};
  std::ranges::transform(Diagnosis::kBandLevels, result.band.begin(),
                         [&](double level) { return sample.quantile(level); });
  return result;
}

double squared_distance(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0, std::plus(),
                            [](double x, double y) { return (x - y) * (x - y); });
}

class FleetCoupler final : public Coupler, public std::enable_shared_from_this<FleetCoupler> {
 public:
  FleetCoupler(std::shared_ptr<const Filter> filter, const CopulaOptions& options,
               std::vector<GroupMember> senders)
      : Coupler(std::move(filter), std::move(senders)), options_(options) {}

  std::shared_ptr<const Coupler> with_senders(std::vector<GroupMember> later) const override {
    return has_evidence_of(later) ? shared_from_this()
                                  : make_fleet_coupler(filter(), options_, std::move(later));
  }

  std::shared_ptr<const CoupledPosterior> couple(const GroupMember& member,
                                                 const Interrupt& interrupt) const override {
    if (!has_other_sender(member) || model().score_kinds().empty()) {
      return nullptr;
    }
    const std::optional<ScoreMixture> own_prior = sender_prior(member);
    return std::make_shared<const CoupledPosterior>(
        draw(member, own_prior ? *own_prior : fitted().common_prior, interrupt));
  }

  // Tails are ranked by how far the fleet's prior moves without them, and their later
  // inspections are taken first.
  std::vector<Influence> likely_influences(const GroupMember& member, std::size_t wanted,
                                           const Interrupt& interrupt) const override {
    if (!has_other_sender(member) || model().score_kinds().empty()) {
      return {};
    }
    const std::vector<double> with_all = fitted().common_prior.mean();
    Ranking ranked;
    for (std::size_t sender = 0; sender < senders().size(); ++sender) {
      interrupt();
      if (senders()[sender].key == member.key) {
        continue;
      }
      double shift = squared_distance(with_all, fitted().copula.prior_for(sender).mean());
      const std::vector<FilterStep>& steps = senders()[sender].own->steps;
      for (std::size_t i = steps.size(); i-- > 0;) {
        if (steps[i].observation.is_inspection()) {
          ranked.emplace(shift, Influence{sender, &steps[i].observation});
          shift /= 4;
        }
      }
    }
    return strongest(ranked, std::max(wanted, kLeaveOneOutBudget / senders().size()));
  }

  std::optional<ScoreMixture> prior_of(const GroupMember& member) const override {
    if (model().score_kinds().empty()) {
      return std::nullopt;
    }
    ScoreMixture prior = sender_prior(member).value_or(fitted().common_prior);
    const LikelihoodMessage& message = member.own->message;
    if (!message.empty() &&
        prior.given(message, 1).rogue_weight() > CoupledPosterior::kRogueThreshold) {
      return std::nullopt;
    }
    return prior;
  }

  std::optional<FleetCorrelation> correlation() const override {
    if (senders().empty() || model().score_kinds().empty()) {
      return std::nullopt;
    }
    ScoreMixture without_rogues = fitted().common_prior;
    std::erase_if(without_rogues.components, [](const auto& part) { return part.origin.is_rogue; });
    return FleetCorrelation{summarise(without_rogues, &ScoreMixture::Origin::rho),
                            summarise(without_rogues, &ScoreMixture::Origin::discrepancy_rho),
                            fitted().common_prior.rogue_weight()};
  }

 private:
  struct FittedFleet {
    FleetCopula copula;
    // The prior of every tail that is no sender.
    ScoreMixture common_prior;
  };

  const FittedFleet& fitted() const {
    const std::lock_guard lock(mutex_);
    if (!fitted_) {
      std::vector<const LikelihoodMessage*> messages;
      messages.reserve(senders().size());
      for (const GroupMember& sender : senders()) {
        messages.push_back(&sender.own->message);
      }
      FleetCopula copula(model().score_kinds(), options_, std::move(messages));
      ScoreMixture common_prior = copula.prior_for(std::nullopt);
      fitted_ = {std::move(copula), std::move(common_prior)};
    }
    return *fitted_;
  }

  // A sender's prior leaves its own message out. Any other tail has the common prior.
  std::optional<ScoreMixture> sender_prior(const GroupMember& member) const {
    const auto found = std::ranges::find(senders(), member.key, &GroupMember::key);
    return found == senders().end()
               ? std::nullopt
               : std::optional(fitted().copula.prior_for(found - senders().begin()));
  }

  CoupledPosterior draw(const GroupMember& member, const ScoreMixture& prior,
                        const Interrupt& interrupt) const {
    const TailPosterior& own = *member.own;
    if (own.message.empty()) {
      return filter()->redraw(own, prior, member.key, interrupt);
    }
    const double rogue = prior.given(own.message, 1).rogue_weight();
    // A rogue takes nothing from the others, not even from other rogues.
    CoupledPosterior coupled =
        rogue > CoupledPosterior::kRogueThreshold
            ? CoupledPosterior{*own.fetch_particles(interrupt), own.observed_after()}
            : filter()->redraw(own, prior, member.key, interrupt);
    coupled.rogue_probability = rogue;
    return coupled;
  }

  CopulaOptions options_;
  mutable std::mutex mutex_;
  mutable std::optional<FittedFleet> fitted_;
};

}  // namespace

std::shared_ptr<const Coupler> make_fleet_coupler(std::shared_ptr<const Filter> filter,
                                                  const CopulaOptions& options,
                                                  std::vector<GroupMember> senders) {
  return std::make_shared<FleetCoupler>(std::move(filter), options, std::move(senders));
}

}  // namespace fleettwin
