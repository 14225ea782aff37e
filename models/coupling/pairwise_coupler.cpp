#include "models/coupling/pairwise_coupler.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "models/inference/digest.h"

namespace fleettwin {
namespace {

// An inspection that its tail shares.
struct Event {
  std::uint32_t flight = 0;
  std::size_t sender = 0;
  const Observation* observation = nullptr;
  // Of all that the finding follows from.
  std::uint64_t digest = 0;
  std::shared_ptr<const SharedFinding> finding;
};

// One thing that happens to a tail, after the flights that lead to it.
struct Stop {
  std::uint32_t flight = 0;
  std::optional<FlightInterval> flown;
  // One of these is set.
  const Step* own = nullptr;
  const Event* borrowed = nullptr;
  // Of the tail's route up to and including this stop.
  std::uint64_t digest = 0;
};

// How far a tail has come along its route.
struct Progress {
  PairwiseCloud cloud;
  std::size_t stops = 0;
  std::uint64_t digest = 0;
  // How far each stop moved the mean log size.
  std::vector<double> shifts;
};

// Work that later couplers can reuse. An inspection after all others then costs one step a tail.
struct Memory {
  std::mutex mutex;
  std::map<std::uint64_t, std::shared_ptr<const SharedFinding>> findings;
  // By tail, and whether it goes with inspections of its own.
  std::map<std::pair<StreamKey, bool>, std::shared_ptr<const Progress>> progress;
};

// Lists a tail's stops as the events come.
class Route {
 public:
  explicit Route(const Member& member) : member_(&member) {}

  const Member& member() const { return *member_; }
  const std::vector<Stop>& stops() const { return stops_; }

  void meet(const Event& event, bool is_own) {
    take_own_before(event.flight + (is_own ? 1 : 0));
    if (!is_own) {
      add({.flight = std::min(event.flight, member_->flights_flown), .borrowed = &event},
          event.digest);
    }
  }

  void take_own_before(std::uint32_t flight) {
    const std::vector<Step>& steps = member_->own->steps;
    for (; own_taken_ < steps.size() && steps[own_taken_].observation.after_flight < flight;
         ++own_taken_) {
      const auto& [observation, diagnosis] = steps[own_taken_];
      const std::array numbers{diagnosis.weighs ? 1.0 : 0.0, diagnosis.restarts ? 1.0 : 0.0};
      add({.flight = observation.after_flight, .own = &steps[own_taken_]},
          digest_of(numbers, digest_of(observation, 0)));
    }
  }

 private:
  void add(Stop stop, std::uint64_t cause) {
    const std::uint32_t from = stops_.empty() ? 0 : stops_.back().flight;
    const std::array numbers{static_cast<double>(stop.flight)};
    stop.digest = digest_of(numbers, stops_.empty() ? member_->key.names : stops_.back().digest);
    stop.digest = digest_of(numbers, stop.digest ^ cause);
    if (stop.flight > from) {
      stop.flown = member_->flights(from, stop.flight);
      stop.digest = digest_of(*stop.flown, stop.digest);
    }
    stops_.push_back(std::move(stop));
  }

  const Member* member_;
  std::vector<Stop> stops_;
  std::size_t own_taken_ = 0;
};

class PairwiseCoupler final : public Coupler {
 public:
  PairwiseCoupler(std::shared_ptr<const DamageModel> model, const PairwiseOptions& options,
                  std::vector<Member> senders, std::shared_ptr<Memory> memory)
      : Coupler(std::move(model), std::move(senders)),
        options_(options),
        memory_(std::move(memory)) {}

  std::shared_ptr<const Coupler> succeed(std::vector<Member> later) const override {
    return std::make_shared<PairwiseCoupler>(model(), options_, std::move(later), memory_);
  }

  std::shared_ptr<const Coupled> couple(const Member& member,
                                        const Interrupt& interrupt) const override {
    if (!has_other_sender(member)) {
      return nullptr;
    }
    const Route route = whole_route(member, interrupt);
    Progress done = travel(route, route.stops().size(), interrupt);
    RandomStream random = stream(member, done.stops, Purpose::kPairwiseAnswer);
    return std::make_shared<Coupled>(
        Coupled{done.cloud.particles(random), route.stops().back().flight, false});
  }

  std::vector<Influence> likely_influences(const Member& member, std::size_t wanted,
                                           const Interrupt& interrupt) const override {
    const Route route = whole_route(member, interrupt);
    const Progress done = travel(route, route.stops().size(), interrupt);
    Ranking ranked;
    for (std::size_t i = 0; i < done.stops; ++i) {
      if (const Event* event = route.stops()[i].borrowed) {
        ranked.emplace(std::abs(done.shifts[i]), Influence{event->sender, event->observation});
      }
    }
    return strongest(ranked, wanted);
  }

 private:
  static RandomStream stream(const Member& member, std::size_t stop, Purpose purpose) {
    return {member.key, static_cast<std::uint32_t>(stop), purpose};
  }

  Route whole_route(const Member& member, const Interrupt& interrupt) const {
    Route route(member);
    for (const Event& event : events(interrupt)) {
      route.meet(event, senders()[event.sender].key == member.key);
    }
    route.take_own_before(UINT32_MAX);
    return route;
  }

  // The tail after the first `count` stops of its route, from as far as it has come before.
  Progress travel(const Route& route, std::size_t count, const Interrupt& interrupt) const {
    const Member& member = route.member();
    const std::span<const Stop> stops = std::span(route.stops()).first(count);
    const std::pair slot{member.key, !member.own->steps.empty()};
    std::unique_lock lock(memory_->mutex);
    const std::shared_ptr<const Progress> known = memory_->progress[slot];
    lock.unlock();
    const bool continues =
        known && known->stops <= count && stops[known->stops - 1].digest == known->digest;
    Progress progress =
        continues ? *known : Progress{{*model(), member.own->particle_count, member.key}};

    // Findings from beyond the tail's own age will apply elsewhere after its next flight.
    const auto is_lasting = [](const Stop& stop) {
      return stop.borrowed == nullptr || stop.borrowed->flight == stop.flight;
    };
    const auto lasting = static_cast<std::size_t>(std::ranges::count_if(stops, is_lasting));
    while (progress.stops < count) {
      interrupt();
      pass(member, stops[progress.stops], progress);
      if (progress.stops == lasting) {
        auto kept = std::make_shared<Progress>(progress);
        const std::lock_guard keeping(memory_->mutex);
        memory_->progress[slot] = std::move(kept);
      }
    }
    return progress;
  }

  // Returns the tail's random numbers for the stop.
  static RandomStream arrive(const Member& member, const Stop& stop, Progress& progress) {
    RandomStream random = stream(member, progress.stops, Purpose::kPairwise);
    if (stop.flown) {
      progress.cloud.fly(*stop.flown, random);
    }
    return random;
  }

  void pass(const Member& member, const Stop& stop, Progress& progress) const {
    RandomStream random = arrive(member, stop, progress);
    if (stop.own != nullptr) {
      progress.cloud.observe(*stop.own, random);
      progress.shifts.push_back(0);
    } else {
      progress.shifts.push_back(progress.cloud.borrow(*stop.borrowed->finding, options_, random));
    }
    progress.digest = stop.digest;
    ++progress.stops;
  }

  std::vector<Event> list_events() const {
    std::vector<Event> events;
    for (std::size_t sender = 0; sender < senders().size(); ++sender) {
      for (const auto& [observation, diagnosis] : senders()[sender].own->steps) {
        if (diagnosis.weighs && observation.is_inspection()) {
          events.push_back({observation.after_flight, sender, &observation});
        }
      }
    }
    std::ranges::stable_sort(events, {}, &Event::flight);
    return events;
  }

  // The route ends with the event's own stop.
  std::shared_ptr<const SharedFinding> finding_of(const Event& event, const Route& route,
                                                  const Interrupt& interrupt) const {
    if (const std::lock_guard lock(memory_->mutex); memory_->findings.contains(event.digest)) {
      return memory_->findings[event.digest];
    }
    Progress before = travel(route, route.stops().size() - 1, interrupt);
    RandomStream random = arrive(route.member(), route.stops().back(), before);
    return std::make_shared<SharedFinding>(before.cloud.share(*event.observation, random));
  }

  // Each finding depends on those before it, so they are worked out in order.
  const std::vector<Event>& events(const Interrupt& interrupt) const {
    const std::lock_guard lock(mutex_);
    if (events_) {
      return *events_;
    }
    std::vector<Event> events = list_events();
    std::vector<Route> routes(senders().begin(), senders().end());
    std::map<std::uint64_t, std::shared_ptr<const SharedFinding>> findings;
    for (Event& event : events) {
      routes[event.sender].meet(event, true);
      event.digest = routes[event.sender].stops().back().digest;
      event.finding = findings[event.digest] = finding_of(event, routes[event.sender], interrupt);
      for (std::size_t other = 0; other < routes.size(); ++other) {
        if (other != event.sender) {
          routes[other].meet(event, false);
        }
      }
    }
    const std::lock_guard keeping(memory_->mutex);
    memory_->findings = std::move(findings);
    return events_.emplace(std::move(events));
  }

  PairwiseOptions options_;
  std::shared_ptr<Memory> memory_;
  mutable std::mutex mutex_;
  mutable std::optional<std::vector<Event>> events_;
};

}  // namespace

std::shared_ptr<const Coupler> make_pairwise_coupler(std::shared_ptr<const DamageModel> model,
                                                     const PairwiseOptions& options,
                                                     std::vector<Member> senders) {
  return std::make_shared<PairwiseCoupler>(std::move(model), options, std::move(senders),
                                           std::make_shared<Memory>());
}

}  // namespace fleettwin
