#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "models/coupling/message.h"
#include "models/coupling/score_mixture.h"
#include "models/inference/interrupt.h"

namespace fleettwin {

/// What one control point of one tail knows by itself.
struct OwnEvidence {
  std::vector<Step> steps;
  /// Only the fleet method reads it.
  Message message;
  std::size_t particle_count = 0;
  /// Coupling seldom needs the particles, so they may have to be fetched.
  std::function<std::shared_ptr<const Particles>()> particles;

  /// With its particles at hand, and no message.
  static OwnEvidence of(Belief belief);
  Belief belief() const { return {*particles(), steps}; }

  /// With one more observation, and a new message.
  OwnEvidence after(const DamageModel& model, const Observation& observation, StreamKey key,
                    const Interrupt& interrupt = never_interrupt) const;

  /// The flight after which the particles stand.
  std::uint32_t observed_after() const {
    return steps.empty() ? 0 : steps.back().observation.after_flight;
  }
};

/// A tail as coupling sees it. Two members with one key are the same tail.
struct Member {
  StreamKey key;
  std::shared_ptr<const OwnEvidence> own;
  std::uint32_t flights_flown = 0;
  /// Its flights in (after, until].
  std::function<FlightInterval(std::uint32_t after, std::uint32_t until)> flights;
};

/// A tail's particles under its own evidence and the other tails'.
struct Coupled {
  Particles particles;
  /// The flight after which they stand.
  std::uint32_t flight = 0;
  /// Whether their scores can be replayed through the tail's own steps.
  bool can_replay = true;
  /// False if tempering ran out of stages.
  bool converged = true;
  /// The probability that the tail is not like the others, if the method and evidence give one.
  std::optional<double> rogue_probability;

  /// Above this probability, a tail is taken for a rogue.
  static constexpr double kRogue = 0.5;
};

/// A learned quantity's posterior mean, and its quantiles at Diagnosis::kBandLevels.
struct Learned {
  double mean = 0;
  std::array<double, 3> band{};
};

/// What has been learned of how alike the tails are.
struct Kinship {
  Learned rho;
  Learned discrepancy_rho;
  /// The probability that an uninspected tail is a rogue.
  double rogue_share = 0;
};

/// Another tail's inspection that bears on a member.
struct Influence {
  /// Its place among the coupler's senders.
  std::size_t sender = 0;
  /// It lives as long as the coupler.
  const Observation* observation = nullptr;
};

/// Carries the evidence of some inspected tails, its senders, to any tail of their kind.
///
/// One inspection changes every tail, so a coupler computes nothing until it is asked. It keeps
/// what all tails have in common, but its answers depend on the senders alone. Safe to share
/// between threads.
class Coupler {
 public:
  Coupler(std::shared_ptr<const DamageModel> model, std::vector<Member> senders)
      : model_(std::move(model)), senders_(std::move(senders)) {}
  Coupler(const Coupler&) = delete;
  Coupler& operator=(const Coupler&) = delete;
  virtual ~Coupler() = default;

  const std::vector<Member>& senders() const { return senders_; }
  bool has_evidence_of(const std::vector<Member>& senders) const;

  /// A coupler for later senders, which reuses what it can of this one's work.
  virtual std::shared_ptr<const Coupler> succeed(std::vector<Member> senders) const = 0;

  /// Null if no other tail has anything to say. What the member has sent is never counted again,
  /// so a member given with less evidence than it sent is coupled as if it had no more.
  virtual std::shared_ptr<const Coupled> couple(const Member& member,
                                                const Interrupt& interrupt) const = 0;

  /// The inspections that seem to move the member most: at least `wanted` if there are so many,
  /// and more if coupling anew without each of them is cheap.
  virtual std::vector<Influence> likely_influences(const Member& member, std::size_t wanted,
                                                   const Interrupt& interrupt) const = 0;

  /// The prior that the others give the member's scores, if the method works through one. A rogue
  /// has none. With no other sender it is the plain prior, as a mixture over the correlations.
  virtual std::optional<ScoreMixture> prior_of(const Member& /*member*/) const {
    return std::nullopt;
  }

  virtual std::optional<Kinship> kinship() const { return std::nullopt; }

 protected:
  const std::shared_ptr<const DamageModel>& model() const { return model_; }
  bool has_other_sender(const Member& member) const;

  using Ranking = std::multimap<double, Influence, std::greater<>>;
  static std::vector<Influence> strongest(const Ranking& ranking, std::size_t count);

 private:
  std::shared_ptr<const DamageModel> model_;
  std::vector<Member> senders_;
};

/// The members whose evidence is fit to share, in their order.
///
/// A surprisingly short crack is more often a slip or an unrecorded repair than good news for the
/// whole fleet. Its tail is held back until a later inspection, or a like surprise on another
/// tail, bears it out.
std::vector<Member> select_senders(std::vector<Member> members);

}  // namespace fleettwin
