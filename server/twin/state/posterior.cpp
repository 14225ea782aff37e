#include "server/twin/state/posterior.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "models/inference/digest.h"
#include "models/inference/particle_filter.h"
#include "models/inference/replay.h"
#include "proto/suggestion.h"
#include "server/twin/snapshots/filter_snapshot.h"

namespace fleettwin {
namespace {

// The numbers of observations after which snapshots are kept. Late and corrected facts are mostly
// recent, so older snapshots are thinned.
std::set<std::size_t> kept_among(std::size_t count) {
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

std::optional<Message> message_of(const ControlPoint& point, StreamKey key, const Belief& belief) {
  if (point.coupling.method != CouplingMethod::kFleet) {
    return std::nullopt;
  }
  return make_message(*point.model, belief, key);
}

Belief filter_from(Belief belief, const ControlPoint& point, StreamKey key,
                   std::span<const Observation> observations, const Interrupt& interrupt) {
  for (const Observation& observation : observations) {
    belief = assimilate(*point.model, std::move(belief), observation, key, interrupt);
  }
  return belief;
}

// Where one control point's snapshots are. Particles lie under the complement of their digest.
struct Archive {
  TwinContext context;
  // It keeps its fleet's model alive.
  std::shared_ptr<const ControlPoint> point;
  SnapshotOwner owner;
  StreamKey key;

  Belief prior() const { return draw_prior(*point->model, point->particles, key); }

  std::optional<DiagnosisSnapshot> findings(std::uint64_t digest,
                                            std::span<const Observation> observations) const {
    return decode_diagnoses(context.snapshots->load(owner, digest), *point->model, observations);
  }

  std::optional<Particles> particles(std::uint64_t digest, std::span<const Step> steps) const {
    auto found = decode_particles(context.snapshots->load(owner, ~digest), *point, steps);
    context.metrics->add(Metrics::Count::kSnapshotsLoaded, found ? 1 : 0);
    return found;
  }

  void save(std::uint64_t digest, const Belief& belief,
            const std::optional<Message>& message) const {
    context.snapshots->save(owner, ~digest, encode_particles(belief.particles));
    context.snapshots->save(owner, digest, encode_diagnoses(belief.steps, message));
    context.metrics->add(Metrics::Count::kSnapshotsSaved);
  }

  Particles recover(const Posterior& posterior) const {
    if (posterior.steps.empty()) {
      return prior().particles;
    }
    if (auto found = particles(posterior.digest, posterior.steps)) {
      return *std::move(found);
    }
    std::vector<Observation> observations(posterior.steps.size());
    std::ranges::transform(posterior.steps, observations.begin(), &Step::observation);
    context.metrics->add(Metrics::Count::kDiagnosisSteps, observations.size());
    Particles again = filter_from(prior(), *point, key, observations, never_interrupt).particles;
    context.snapshots->save(owner, ~posterior.digest, encode_particles(again));
    return again;
  }

  // `at_hand` may be null.
  void shelve(std::shared_ptr<const Particles> at_hand, Posterior& posterior) const {
    const DamageModel& model = *point->model;
    const std::size_t numbers = score_count(model, posterior.steps) + model.state_count() + 1;
    posterior.particle_count = point->particles;
    posterior.own_place.emplace(*context.cache, numbers * point->particles * sizeof(double));
    posterior.coupled_place.emplace(*context.cache, 0);
    if (at_hand) {
      const std::size_t bytes = at_hand->bytes();
      posterior.own_place->put(std::move(at_hand), bytes);
    }
    posterior.particles = [archive = *this, &posterior] {
      auto held = posterior.own_place->find<Particles>();
      if (!held) {
        held = std::make_shared<Particles>(archive.recover(posterior));
        posterior.own_place->put(held, held->bytes());
      }
      return held;
    };
  }
};

// One control point's way along its observations.
struct Diagnostician {
  Archive archive;
  std::span<const Observation> observations;
  std::span<const std::uint64_t> chain;

  Belief furthest_known(const Posterior* before) const {
    for (std::size_t done = observations.size(); done > 0; --done) {
      if (before != nullptr && before->error.empty() && before->digest == chain[done]) {
        return before->belief();
      }
      if (auto findings = archive.findings(chain[done], observations.first(done))) {
        if (auto particles = archive.particles(chain[done], findings->steps)) {
          return {*std::move(particles), std::move(findings->steps)};
        }
      }
    }
    return archive.prior();
  }

  void report(const Step& step) const {
    const auto& [observation, diagnosis] = step;
    archive.context.metrics->add(Metrics::Count::kDiagnosisSteps);
    if (diagnosis.is_surprising() || diagnosis.verdict.alarm != Alarm::kNone) {
      archive.context.metrics->add(Metrics::Count::kSurprises);
      spdlog::warn("{} at {} on tail {} after flight {}",
                   diagnosis.verdict.alarm == Alarm::kImpact ? "impact" : "surprise",
                   quote(archive.point->name), quote(archive.owner.tail), observation.after_flight);
    }
  }

  // Returns the particles, unless they were not needed.
  std::shared_ptr<const Particles> conclude(const Posterior* before, const Interrupt& interrupt,
                                            Posterior& posterior) const {
    const ControlPoint& point = *archive.point;
    if (observations.empty()) {
      return nullptr;
    }
    if (auto known = archive.findings(chain.back(), observations);
        known && (known->message || point.coupling.method != CouplingMethod::kFleet)) {
      posterior.steps = std::move(known->steps);
      posterior.message =
          point.coupling.method == CouplingMethod::kFleet ? *std::move(known->message) : Message();
      archive.context.metrics->add(Metrics::Count::kSnapshotsLoaded);
      return nullptr;
    }
    const std::set<std::size_t> kept = kept_among(observations.size());
    Belief belief = furthest_known(before);
    for (std::size_t done = belief.steps.size(); done < observations.size();) {
      belief = filter_from(std::move(belief), point, archive.key, observations.subspan(done++, 1),
                           interrupt);
      report(belief.steps.back());
      if (done < observations.size() && kept.contains(done)) {
        archive.save(chain[done], belief, std::nullopt);
      }
    }
    std::optional<Message> message = message_of(point, archive.key, belief);
    archive.save(chain.back(), belief, message);
    posterior.message = std::move(message).value_or(Message());
    posterior.steps = std::move(belief.steps);
    return std::make_shared<Particles>(std::move(belief.particles));
  }

  void thin_snapshots() const {
    std::vector<std::uint64_t> digests;
    for (const std::size_t done : kept_among(observations.size())) {
      digests.insert(digests.end(), {chain[done], ~chain[done]});
    }
    archive.context.snapshots->keep_only(archive.owner, digests);
  }
};

struct Drawn {
  std::weak_ptr<const Coupler> by;
  std::shared_ptr<const Coupled> coupled;
};

}  // namespace

std::shared_ptr<const Coupled> Posterior::coupled(const std::shared_ptr<const Coupler>& coupler,
                                                  const Member& member,
                                                  const Interrupt& interrupt) const {
  if (const auto last = coupled_place->find<Drawn>(); last && last->by.lock() == coupler) {
    return last->coupled;
  }
  auto drawn = coupler->couple(member, interrupt);
  coupled_place->put(std::make_shared<Drawn>(Drawn{coupler, drawn}),
                     drawn ? drawn->particles.bytes() : 0);
  return drawn;
}

std::shared_ptr<const Posterior> diagnose(const TwinContext& context, const FleetRecord& fleet,
                                          const std::string& tail, const ControlPoint& point,
                                          std::span<const Observation> observations,
                                          const std::shared_ptr<const Posterior>& before,
                                          const Interrupt& interrupt) {
  const std::vector<std::uint64_t> chain = digest_chain(point, observations);
  if (before && before->digest == chain.back()) {
    return before;
  }
  const Diagnostician filter{{context,
                              {fleet.model, &point},
                              {fleet.id, tail, point.name},
                              fleet.model->stream_key(tail, point)},
                             observations,
                             chain};
  auto posterior = std::make_shared<Posterior>();
  posterior->digest = chain.back();
  std::shared_ptr<const Particles> particles;
  try {
    particles = filter.conclude(before.get(), interrupt, *posterior);
  } catch (const std::domain_error& error) {
    posterior->error = error.what();
    context.metrics->add(Metrics::Count::kTwinFailures);
    spdlog::error("the filter of {} on tail {} failed: {}", quote(point.name), quote(tail),
                  error.what());
  }
  if (before || particles) {
    filter.thin_snapshots();
  }
  filter.archive.shelve(std::move(particles), *posterior);
  return posterior;
}

std::shared_ptr<const Posterior> diagnose_on_trial(const ControlPoint& point, StreamKey key,
                                                   std::span<const Observation> observations,
                                                   const Interrupt& interrupt) {
  Belief belief = filter_from(draw_prior(*point.model, point.particles, key), point, key,
                              observations, interrupt);
  Message message = message_of(point, key, belief).value_or(Message());
  auto posterior = std::make_shared<Posterior>();
  static_cast<OwnEvidence&>(*posterior) = OwnEvidence::of(std::move(belief));
  posterior->message = std::move(message);
  return posterior;
}

}  // namespace fleettwin
