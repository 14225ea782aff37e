#include "server/twin/state/diagnose.h"

#include <spdlog/spdlog.h>

#include <set>

#include "models/inference/digest.h"
#include "proto/suggestion.h"
#include "server/twin/state/stored_posterior.h"

namespace fleettwin {
namespace {

// The counts of observations after which snapshots are kept. Late and corrected facts are mostly
// recent, so older snapshots are thinned.
std::set<std::size_t> snapshot_positions(std::size_t count) {
  const std::size_t earlier = std::max<std::size_t>(count, 2) - 2;
  std::set<std::size_t> kept{count, std::min(count, earlier + 1), earlier / 8 * 8,
                             earlier / 64 * 64};
  kept.erase(0);
  return kept;
}

// The digest before any observation, and then after each.
std::vector<std::uint64_t> digest_chain(const ControlPoint& point,
                                        std::span<const Observation> observations) {
  std::vector<std::uint64_t> chain{point.digest};
  for (const Observation& observation : observations) {
    chain.push_back(digest_of(observation, chain.back()));
  }
  return chain;
}

bool sends_message(const ControlPoint& point) {
  return point.coupling.method == CouplingMethod::kFleet;
}

// One run of a control point's filter over its observations.
struct FilterRun {
  struct Result {
    DiagnosisSnapshot diagnoses;
    // Null if the filter did not need to run.
    std::shared_ptr<const Particles> particles;
  };

  const PointContext& context;
  const std::string& tail;
  std::span<const Observation> observations;
  std::span<const std::uint64_t> chain;
  const Interrupt& interrupt;

  Result run(const DiagnosedPoint& before) const {
    const ControlPoint& point = *context.point;
    if (observations.empty()) {
      return {};
    }
    if (auto known = context.snapshots.load_diagnoses(chain.back(), observations);
        known && (known->message || !sends_message(point))) {
      context.services.metrics->add(Metrics::Count::kSnapshotsLoaded);
      return {{std::move(known->steps),
               sends_message(point) ? std::move(known->message) : std::nullopt}};
    }
    const std::set<std::size_t> kept = snapshot_positions(observations.size());
    Belief belief = furthest_known(before);
    for (std::size_t done = belief.steps.size(); done < observations.size();) {
      belief =
          point.filter->update(std::move(belief), observations[done++], context.key, interrupt);
      report(belief.steps.back());
      if (done < observations.size() && kept.contains(done)) {
        context.snapshots.save(chain[done], belief, std::nullopt);
      }
    }
    std::optional<LikelihoodMessage> message;
    if (sends_message(point)) {
      message = point.filter->message(belief, context.key);
    }
    context.snapshots.save(chain.back(), belief, message);
    return {{std::move(belief.steps), std::move(message)},
            std::make_shared<Particles>(std::move(belief.particles))};
  }

  Belief furthest_known(const DiagnosedPoint& before) const {
    for (std::size_t done = observations.size(); done > 0; --done) {
      if (before.posterior && before.error.empty() && before.digest == chain[done]) {
        return before.posterior->fetch_belief(interrupt);
      }
      if (auto diagnoses =
              context.snapshots.load_diagnoses(chain[done], observations.first(done))) {
        if (auto particles = context.snapshots.load_particles(chain[done], diagnoses->steps)) {
          return {*std::move(particles), std::move(diagnoses->steps)};
        }
      }
    }
    return context.prior();
  }

  void report(const FilterStep& step) const {
    const auto& [observation, diagnosis] = step;
    context.services.metrics->add(Metrics::Count::kDiagnosisSteps);
    if (diagnosis.is_surprising() || diagnosis.sensors.alarm != Alarm::kNone) {
      context.services.metrics->add(Metrics::Count::kSurprises);
      spdlog::warn("{} at {} on tail {} after flight {}",
                   diagnosis.sensors.alarm == Alarm::kImpact ? "impact" : "surprise",
                   quote(context.point->name), quote(tail), observation.after_flight);
    }
  }

  void thin_snapshots() const {
    std::vector<std::uint64_t> digests;
    for (const std::size_t done : snapshot_positions(observations.size())) {
      digests.push_back(chain[done]);
    }
    context.snapshots.keep_only(digests);
  }
};

struct CachedCoupling {
  std::weak_ptr<const Coupler> by;
  std::shared_ptr<const CoupledPosterior> coupled;
};

}  // namespace

std::shared_ptr<const CoupledPosterior> DiagnosedPoint::couple_cached(
    const std::shared_ptr<const Coupler>& coupler, const GroupMember& member,
    const Interrupt& interrupt) const {
  if (const auto last = coupled_slot->find<CachedCoupling>(); last && last->by.lock() == coupler) {
    return last->coupled;
  }
  auto coupled = coupler->couple(member, interrupt);
  coupled_slot->put(std::make_shared<CachedCoupling>(CachedCoupling{coupler, coupled}),
                    coupled ? coupled->particles.bytes() : 0);
  return coupled;
}

DiagnosedPoint diagnose(const TwinContext& context, const FleetRecord& fleet,
                        const std::string& tail, const ControlPoint& point,
                        std::span<const Observation> observations, const DiagnosedPoint& before,
                        const Interrupt& interrupt) {
  const std::vector<std::uint64_t> chain = digest_chain(point, observations);
  if (before.posterior && before.digest == chain.back()) {
    return before;
  }
  const std::shared_ptr<const ControlPoint> shared(fleet.model, &point);
  const PointContext point_context{context,
                                   shared,
                                   fleet.model->stream_key(tail, point),
                                   {context, shared, {fleet.id, tail, point.name}}};
  const FilterRun filter_run{point_context, tail, observations, chain, interrupt};
  DiagnosedPoint diagnosed{
      .digest = chain.back(),
      .coupled_slot = std::make_shared<ParticleCache::Slot>(*context.cache, 0)};
  FilterRun::Result result;
  try {
    result = filter_run.run(before);
  } catch (const std::domain_error& error) {
    diagnosed.error = error.what();
    context.metrics->add(Metrics::Count::kTwinFailures);
    spdlog::error("the filter of {} on tail {} failed: {}", quote(point.name), quote(tail),
                  error.what());
  }
  if (before.posterior || result.particles) {
    filter_run.thin_snapshots();
  }
  diagnosed.posterior = std::make_shared<StoredPosterior>(
      point_context, chain.back(), std::move(result.diagnoses), std::move(result.particles));
  return diagnosed;
}

DiagnosedPoint diagnose_hypothetically(const ControlPoint& point, StreamKey key,
                                       std::span<const Observation> observations,
                                       const Interrupt& interrupt) {
  Belief belief = point.filter->prior(point.particles, key);
  for (const Observation& observation : observations) {
    belief = point.filter->update(std::move(belief), observation, key, interrupt);
  }
  LikelihoodMessage message =
      sends_message(point) ? point.filter->message(belief, key) : LikelihoodMessage();
  return {std::make_shared<HeldPosterior>(std::move(belief), std::move(message))};
}

}  // namespace fleettwin
