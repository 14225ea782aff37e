#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "models/filters/filter.h"

namespace fleettwin {

/// One control point of one tail in a coupling group. Two members with one key are the same tail.
struct GroupMember {
  StreamKey key;
  std::shared_ptr<const TailPosterior> own;
  std::uint32_t flights_flown = 0;
  /// Its flights in (after, until].
  std::function<FlightInterval(std::uint32_t after, std::uint32_t until)> flights;
  /// Sound records show that it flew this many. Having survived more is no evidence.
  std::uint32_t flights_attested = UINT32_MAX;

  bool has_survived_its_flights() const { return flights_flown <= flights_attested; }
};

/// A learned quantity's posterior mean, and its quantiles at Diagnosis::kBandLevels.
struct PosteriorSummary {
  double mean = 0;
  std::array<double, 3> band{};
};

/// What has been learned of how alike the tails are.
struct FleetCorrelation {
  PosteriorSummary rho;
  PosteriorSummary discrepancy_rho;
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

/// Carries the evidence of a group's inspected tails, its senders, to any member of the group.
///
/// One inspection changes every tail, so a coupler computes nothing until it is asked. It keeps
/// what all tails have in common, but its answers depend on the senders alone. Safe to share
/// between threads.
class Coupler {
 public:
  Coupler(std::shared_ptr<const Filter> filter, std::vector<GroupMember> senders)
      : filter_(std::move(filter)), senders_(std::move(senders)) {}
  Coupler(const Coupler&) = delete;
  Coupler& operator=(const Coupler&) = delete;
  virtual ~Coupler() = default;

  const std::vector<GroupMember>& senders() const { return senders_; }
  bool has_evidence_of(const std::vector<GroupMember>& senders) const;

  /// A coupler for later senders, which reuses what it can of this one's work.
  virtual std::shared_ptr<const Coupler> with_senders(std::vector<GroupMember> senders) const = 0;

  /// Null if there is no other sender. The member's own entry among the senders is left out, so
  /// only `member.own` counts as its evidence, even if that is less than it sent.
  virtual std::shared_ptr<const CoupledPosterior> couple(const GroupMember& member,
                                                         const Interrupt& interrupt) const = 0;

  /// The inspections that seem to move the member most: at least `wanted` if there are so many,
  /// and more if coupling anew without each of them is cheap.
  virtual std::vector<Influence> likely_influences(const GroupMember& member, std::size_t wanted,
                                                   const Interrupt& interrupt) const = 0;

  /// The prior that the other senders give the member's scores. Absent for a rogue, and for a
  /// method that has none. With no other sender it is the model's prior, as a mixture over the
  /// correlations.
  virtual std::optional<ScoreMixture> prior_of(const GroupMember& /*member*/) const {
    return std::nullopt;
  }

  virtual std::optional<FleetCorrelation> correlation() const { return std::nullopt; }

 protected:
  const std::shared_ptr<const Filter>& filter() const { return filter_; }
  const DamageModel& model() const { return filter_->model(); }
  bool has_other_sender(const GroupMember& member) const;

  using Ranking = std::multimap<double, Influence, std::greater<>>;
  static std::vector<Influence> strongest(const Ranking& ranking, std::size_t count);

 private:
  std::shared_ptr<const Filter> filter_;
  std::vector<GroupMember> senders_;
};

/// The members that have evidence to share, in their order.
///
/// A surprisingly short crack is more often a recording error or an unrecorded repair than good
/// news for the whole fleet. Its tail is left out until a later inspection, or a like surprise on
/// another tail, confirms it.
std::vector<GroupMember> select_senders(std::vector<GroupMember> members);

}  // namespace fleettwin
