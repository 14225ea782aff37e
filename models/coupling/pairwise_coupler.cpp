#include "models/coupling/pairwise_coupler.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "models/inference/digest.h"

namespace fleettwin {
namespace {

// A sender's inspection.
struct SharedInspection {
  std::uint32_t flight = 0;
  std::size_t sender = 0;
  const Observation* observation = nullptr;
  // Of all that the finding follows from.
  std::uint64_t digest = 0;
  std::shared_ptr<const SharedFinding> finding;
};

// One update of a tail's particles, after the flights that lead to it.
struct Update {
  std::uint32_t flight = 0;
  std::optional<FlightInterval> interval;
  // One of these is set.
  const FilterStep* own = nullptr;
  const SharedInspection* other = nullptr;
  // Of the tail's updates up to and including this one.
  std::uint64_t digest = 0;
};

// A tail's particles after the first few of its updates.
struct Checkpoint {
  PairwiseParticles particles;
  std::size_t updates = 0;
  std::uint64_t digest = 0;
  // How far each update moved the mean log size.
  std::vector<double> shifts;
};

// Work that later couplers can reuse. An inspection after all others then costs one step a tail.
struct PairwiseCache {
  std::mutex mutex;
  std::map<std::uint64_t, std::shared_ptr<const SharedFinding>> findings;
  // By tail, and by whether its own observations count: a backtest asks for both.
  std::map<std::pair<StreamKey, bool>, std::shared_ptr<const Checkpoint>> checkpoints;
};

// A tail's updates in order: by its own observations, and by the other tails' inspections.
class UpdateSequence {
 public:
  explicit UpdateSequence(const GroupMember& member) : member_(&member) {}

  const GroupMember& member() const { return *member_; }
  const std::vector<Update>& updates() const { return updates_; }

  void add_inspection(const SharedInspection& inspection, bool is_own) {
    add_own_before(inspection.flight + (is_own ? 1 : 0));
    if (!is_own) {
      add({.flight = std::min(inspection.flight, member_->flights_flown), .other = &inspection},
          inspection.digest);
    }
  }

  void add_own_before(std::uint32_t flight) {
    const std::vector<FilterStep>& steps = member_->own->steps;
    for (; own_added_ < steps.size() && steps[own_added_].observation.after_flight < flight;
         ++own_added_) {
      const auto& [observation, diagnosis] = steps[own_added_];
      const std::array numbers{diagnosis.is_assimilated ? 1.0 : 0.0,
                               diagnosis.restarts ? 1.0 : 0.0};
      add({.flight = observation.after_flight, .own = &steps[own_added_]},
          digest_of(numbers, digest_of(observation, 0)));
    }
  }

 private:
  void add(Update update, std::uint64_t cause) {
    const std::uint32_t from = updates_.empty() ? 0 : updates_.back().flight;
    const std::array numbers{static_cast<double>(update.flight)};
    update.digest =
        digest_of(numbers, updates_.empty() ? member_->key.names : updates_.back().digest);
    update.digest = digest_of(numbers, update.digest ^ cause);
    if (update.flight > from) {
      update.interval = member_->flights(from, update.flight);
      update.digest = digest_of(*update.interval, update.digest);
    }
    updates_.push_back(std::move(update));
  }

  const GroupMember* member_;
  std::vector<Update> updates_;
  std::size_t own_added_ = 0;
};

class PairwiseCoupler final : public Coupler {
 public:
  PairwiseCoupler(std::shared_ptr<const Filter> filter, const PairwiseOptions& options,
                  std::vector<GroupMember> senders, std::shared_ptr<PairwiseCache> cache)
      : Coupler(std::move(filter), std::move(senders)),
        options_(options),
        cache_(std::move(cache)) {}

  std::shared_ptr<const Coupler> with_senders(std::vector<GroupMember> later) const override {
    return std::make_shared<PairwiseCoupler>(filter(), options_, std::move(later), cache_);
  }

  std::shared_ptr<const CoupledPosterior> couple(const GroupMember& member,
                                                 const Interrupt& interrupt) const override {
    if (!has_other_sender(member)) {
      return nullptr;
    }
    const UpdateSequence sequence = all_updates(member, interrupt);
    Checkpoint done = run_updates(sequence, sequence.updates().size(), interrupt);
    RandomStream random = stream(member, done.updates, Purpose::kPairwiseAnswer);
    return std::make_shared<CoupledPosterior>(
        CoupledPosterior{done.particles.finish(random), sequence.updates().back().flight, true});
  }

  std::vector<Influence> likely_influences(const GroupMember& member, std::size_t wanted,
                                           const Interrupt& interrupt) const override {
    const UpdateSequence sequence = all_updates(member, interrupt);
    const Checkpoint done = run_updates(sequence, sequence.updates().size(), interrupt);
    Ranking ranked;
    for (std::size_t i = 0; i < done.updates; ++i) {
      if (const SharedInspection* inspection = sequence.updates()[i].other) {
        ranked.emplace(std::abs(done.shifts[i]),
                       Influence{inspection->sender, inspection->observation});
      }
    }
    return strongest(ranked, wanted);
  }

 private:
  static RandomStream stream(const GroupMember& member, std::size_t update, Purpose purpose) {
    return {member.key, static_cast<std::uint32_t>(update), purpose};
  }

  UpdateSequence all_updates(const GroupMember& member, const Interrupt& interrupt) const {
    UpdateSequence sequence(member);
    for (const SharedInspection& inspection : inspections(interrupt)) {
      sequence.add_inspection(inspection, senders()[inspection.sender].key == member.key);
    }
    sequence.add_own_before(UINT32_MAX);
    return sequence;
  }

  // The tail after its first `count` updates. It resumes from the cached checkpoint if that fits.
  Checkpoint run_updates(const UpdateSequence& sequence, std::size_t count,
                         const Interrupt& interrupt) const {
    const GroupMember& member = sequence.member();
    const std::span<const Update> updates = std::span(sequence.updates()).first(count);
    const std::pair slot{member.key, !member.own->steps.empty()};
    std::unique_lock lock(cache_->mutex);
    const std::shared_ptr<const Checkpoint> known = cache_->checkpoints[slot];
    lock.unlock();
    const bool continues =
        known && known->updates <= count && updates[known->updates - 1].digest == known->digest;
    Checkpoint checkpoint =
        continues ? *known : Checkpoint{{model(), member.own->particle_count, member.key}};

    // Findings from beyond the tail's own age will apply elsewhere after its next flight.
    const auto is_final = [](const Update& update) {
      return update.other == nullptr || update.other->flight == update.flight;
    };
    const auto final_count = static_cast<std::size_t>(std::ranges::count_if(updates, is_final));
    while (checkpoint.updates < count) {
      interrupt();
      apply(member, updates[checkpoint.updates], checkpoint);
      if (checkpoint.updates == final_count) {
        auto kept = std::make_shared<Checkpoint>(checkpoint);
        const std::lock_guard keeping(cache_->mutex);
        cache_->checkpoints[slot] = std::move(kept);
      }
    }
    return checkpoint;
  }

  // Propagates up to the update, and returns the random stream that the update goes on with.
  static RandomStream propagate_to(const GroupMember& member, const Update& update,
                                   Checkpoint& checkpoint) {
    RandomStream random = stream(member, checkpoint.updates, Purpose::kPairwise);
    if (update.interval) {
      checkpoint.particles.propagate(*update.interval, random);
    }
    return random;
  }

  void apply(const GroupMember& member, const Update& update, Checkpoint& checkpoint) const {
    RandomStream random = propagate_to(member, update, checkpoint);
    if (update.own != nullptr) {
      checkpoint.particles.observe(*update.own, random);
      checkpoint.shifts.push_back(0);
    } else {
      checkpoint.shifts.push_back(
          checkpoint.particles.couple_to(*update.other->finding, options_, random));
    }
    checkpoint.digest = update.digest;
    ++checkpoint.updates;
  }

  std::vector<SharedInspection> list_inspections() const {
    std::vector<SharedInspection> inspections;
    for (std::size_t sender = 0; sender < senders().size(); ++sender) {
      for (const auto& [observation, diagnosis] : senders()[sender].own->steps) {
        if (diagnosis.is_assimilated && observation.is_inspection()) {
          inspections.push_back({observation.after_flight, sender, &observation});
        }
      }
    }
    std::ranges::stable_sort(inspections, {}, &SharedInspection::flight);
    return inspections;
  }

  // The sequence ends with the sender's own update by that inspection.
  std::shared_ptr<const SharedFinding> finding_of(const SharedInspection& inspection,
                                                  const UpdateSequence& sequence,
                                                  const Interrupt& interrupt) const {
    if (const std::lock_guard lock(cache_->mutex); cache_->findings.contains(inspection.digest)) {
      return cache_->findings[inspection.digest];
    }
    Checkpoint before = run_updates(sequence, sequence.updates().size() - 1, interrupt);
    RandomStream random = propagate_to(sequence.member(), sequence.updates().back(), before);
    return std::make_shared<SharedFinding>(before.particles.share(*inspection.observation, random));
  }

  // Each finding depends on those before it, so they are worked out in order.
  const std::vector<SharedInspection>& inspections(const Interrupt& interrupt) const {
    const std::lock_guard lock(mutex_);
    if (inspections_) {
      return *inspections_;
    }
    std::vector<SharedInspection> inspections = list_inspections();
    std::vector<UpdateSequence> sequences(senders().begin(), senders().end());
    std::map<std::uint64_t, std::shared_ptr<const SharedFinding>> findings;
    for (SharedInspection& inspection : inspections) {
      sequences[inspection.sender].add_inspection(inspection, true);
      inspection.digest = sequences[inspection.sender].updates().back().digest;
      inspection.finding = findings[inspection.digest] =
          finding_of(inspection, sequences[inspection.sender], interrupt);
      for (std::size_t other = 0; other < sequences.size(); ++other) {
        if (other != inspection.sender) {
          sequences[other].add_inspection(inspection, false);
        }
      }
    }
    const std::lock_guard keeping(cache_->mutex);
    cache_->findings = std::move(findings);
    return inspections_.emplace(std::move(inspections));
  }

  PairwiseOptions options_;
  std::shared_ptr<PairwiseCache> cache_;
  mutable std::mutex mutex_;
  mutable std::optional<std::vector<SharedInspection>> inspections_;
};

}  // namespace

std::shared_ptr<const Coupler> make_pairwise_coupler(std::shared_ptr<const Filter> filter,
                                                     const PairwiseOptions& options,
                                                     std::vector<GroupMember> senders) {
  return std::make_shared<PairwiseCoupler>(std::move(filter), options, std::move(senders),
                                           std::make_shared<PairwiseCache>());
}

}  // namespace fleettwin
