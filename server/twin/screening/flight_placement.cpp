#include "server/twin/screening/flight_placement.h"

#include <fmt/core.h>

#include <numeric>

#include "proto/suggestion.h"
#include "server/twin/facts/flight_assembler.h"
#include "server/twin/facts/kinds/flight.h"
#include "server/twin/screening/receipt_verdicts.h"
#include "server/twin/screening/renumbering.h"
#include "server/twin/screening/stored_flight.h"
#include "server/twin/state/tail_update.h"

namespace fleettwin {
namespace {

using Placement = v1::PlaceFlightsResponse::Placement;

// One record of a flight, as far as telling it from other records goes.
struct TimedRecord {
  TimedRecord(const FlightEntry& entry, std::span<const ChannelProfile> channels)
      : start(static_cast<double>(entry.start)),
        seconds(std::isnan(entry.hours) || entry.failed.has(Check::kHours) ? 0
                                                                           : 3600.0 * entry.hours) {
    for (const ChannelProfile& channel : channels) {
      failed.add(channel.failed);
      range = std::fmax(range, channel.measures[Measure::kRange]);
    }
  }

  // Two whole records of unlike lengths are two flights under a faulty clock, and both are kept.
  bool is_of_same_flight(const TimedRecord& other, bool is_correction) const {
    const double overlap =
        std::min(start + seconds, other.start + other.seconds) - std::max(start, other.start);
    const double shorter = std::min(seconds, other.seconds);
    return overlap >= shorter / 2 &&
           (is_correction || shorter == 0 || failed.has(Check::kCutShort) ||
            other.failed.has(Check::kCutShort) ||
            std::abs(seconds - other.seconds) <= 60 + shorter / 50);
  }

  bool improves_on(const TimedRecord& stored) const {
    const double margin = 60 + stored.seconds / 10;
    return seconds > stored.seconds + margin ||
           (seconds >= stored.seconds - margin && failed.empty() && !stored.failed.empty());
  }

  // Of a date with no time of day.
  bool starts_at_midnight() const { return std::fmod(start, 86'400) == 0; }

  double start;
  double seconds;
  Checks failed;
  float range = -HUGE_VALF;
};

struct GivenFlight {
  Renumbering::Arrival stored_form;
  TimedRecord time;
};

std::vector<GivenFlight> prepare_flights(const v1::PlaceFlightsRequest& request,
                                         const FleetModel& model) {
  Field("flights").require(!request.flights().empty());
  std::vector<GivenFlight> given;
  for (v1::Flight flight : request.flights()) {
    const Field field = Field("flights")[given.size()];
    (field / "start_time").require(flight.has_start_time());
    (field / "hours").require(flight.has_hours());
    flight.set_tail(request.tail());
    flight.set_number(1);
    std::optional<v1::Flight> whole = FlightAssembler().add(flight, model, field);
    if (!whole) {
      (field / "continues").refuse("must not be set, as the flight must be whole");
    }
    const auto profile = std::make_shared<FlightProfile>(profile_flight(*whole, model));
    given.push_back({{PreparedFlight(*std::move(whole), field).body, profile},
                     {profile->entry, profile->channels}});
  }
  return given;
}

// For each record, the one that stands for its flight: the soundest, then the longest to the
// minute, then the hardest. So the order in which they are given makes no difference.
std::vector<std::size_t> choose_records(std::span<const GivenFlight> given) {
  std::vector<std::size_t> order(given.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) {
    const TimedRecord& time = given[i].time;
    return std::tuple(time.failed.empty(), std::round(time.seconds / 60), time.range, time.start,
                      std::string_view(given[i].stored_form.body));
  });
  std::vector<std::size_t> chosen(given.size());
  std::vector<std::size_t> distinct;
  for (const std::size_t i : order) {
    const auto same = std::ranges::find_if(distinct, [&](std::size_t other) {
      return given[other].time.is_of_same_flight(given[i].time, false);
    });
    chosen[i] = same != distinct.end() ? *same : distinct.emplace_back(i);
  }
  return chosen;
}

// A tail's stored flights, as places in time.
class StoredTimes {
 public:
  explicit StoredTimes(const FlightProfiles& flights) : count_(flights.size()) {
    for (std::size_t place = 0; place < count_; ++place) {
      const FlightEntry& flight = flights[place];
      const bool is_in_order = (place == 0 || flights[place - 1].start <= flight.start) &&
                               (place + 1 == count_ || !flights[place + 1].is_dated() ||
                                flights[place + 1].start >= flight.start);
      if (flight.is_dated()) {
        dated_.push_back({place,
                          {flight, flights.channels(place)},
                          is_in_order || !flight.failed.has(Check::kDate)});
      }
    }
  }

  struct Dated {
    std::size_t place;
    TimedRecord time;
    bool can_order;
  };

  // The nearest stored record of the same flight, or null.
  const Dated* same_flight(const TimedRecord& given, bool is_correction) const {
    const Dated* nearest = nullptr;
    for (const Dated& stored : dated_) {
      const double distance = std::abs(stored.time.start - given.start);
      if (stored.time.is_of_same_flight(given, is_correction) &&
          (!stored.time.starts_at_midnight() || distance < 60) &&
          (nearest == nullptr || distance < std::abs(nearest->time.start - given.start))) {
        nearest = &stored;
      }
    }
    return nearest;
  }

  // The place of the stored flight that a new one goes before. Undated flights come first.
  std::size_t place_for(const TimedRecord& given) const {
    std::size_t place = count_;
    for (std::size_t left = dated_.size(); left > 0; --left) {
      const Dated& stored = dated_[left - 1];
      if (stored.can_order && stored.time.start <= given.start) {
        break;
      }
      place = stored.can_order ? stored.place : place;
    }
    return place;
  }

 private:
  std::size_t count_;
  std::vector<Dated> dated_;
};

// The records of a request, by the place of the stored flight that each concerns.
struct Matches {
  // New flights that go before it, in order of time.
  std::map<std::size_t, std::vector<std::size_t>> before;
  std::multimap<std::size_t, std::size_t> same;
};

// New flights fill a gap in the numbers where they fall in one, and push later flights up if not.
void assign_numbers(const Matches& matches, std::span<Placement> placements, Renumbering& plan) {
  const FlightProfiles& flights = plan.stored->flights();
  std::uint32_t shift = 0;
  for (std::size_t place = 0; place <= flights.size(); ++place) {
    const bool is_end = place == flights.size();
    if (const auto added = matches.before.find(place); added != matches.before.end()) {
      const auto count = static_cast<std::uint32_t>(added->second.size());
      const std::uint32_t previous = place == 0 ? 0 : flights[place - 1].number;
      const std::uint32_t gap = is_end ? count : flights[place].number - previous - 1;
      std::uint32_t number = previous + shift + (place == 0 && gap > count ? gap - count : 0);
      for (const std::size_t index : added->second) {
        placements[index].set_number(++number);
      }
      shift += count - std::min(count, gap);
    }
    if (!is_end && shift > 0) {
      plan.moves[flights[place].number] = flights[place].number + shift;
    }
    for (auto [same, end] = matches.same.equal_range(place); same != end; ++same) {
      placements[same->second].set_number(flights[place].number + shift);
    }
  }
}

std::vector<Placement> plan_placements(std::span<const GivenFlight> given, bool is_correction,
                                       Renumbering& plan) {
  const std::vector<std::size_t> chosen = choose_records(given);
  std::vector<std::size_t> order(given.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    return std::pair(given[i].time.start, given[i].time.seconds);
  });
  const StoredTimes stored(plan.stored->flights());
  std::vector<Placement> placements(given.size());
  Matches matches;
  for (const std::size_t i : order) {
    placements[i].set_effect(Placement::REPEATED);
    if (chosen[i] != i) {
      continue;
    }
    const auto* same = stored.same_flight(given[i].time, is_correction);
    // A correction may find two flights where the stored record had one.
    if (same == nullptr || (is_correction && matches.same.contains(same->place))) {
      placements[i].set_effect(Placement::ADDED);
      matches.before[stored.place_for(given[i].time)].push_back(i);
      continue;
    }
    if (is_correction || given[i].time.improves_on(same->time)) {
      placements[i].set_effect(Placement::REPLACED);
    }
    matches.same.emplace(same->place, i);
  }
  assign_numbers(matches, placements, plan);
  for (std::size_t i = 0; i < given.size(); ++i) {
    placements[i].set_number(placements[chosen[i]].number());
    if (placements[i].effect() != Placement::REPEATED) {
      plan.arrivals[placements[i].number()] = given[i].stored_form;
    }
  }
  return placements;
}

void check_in_service(const FleetRecord& fleet, const Renumbering& plan) {
  const std::uint32_t last =
      plan.moves.empty() ? plan.stored->flights().last_number() : plan.moves.rbegin()->second;
  if (fleet.tail(plan.tail, Field("tail")).retired && !plan.arrivals.empty() &&
      plan.arrivals.rbegin()->first > last) {
    Field("tail").refuse(
        fmt::format("tail {} is retired, so it cannot fly; reinstate it first", quote(plan.tail)),
        Code::kFailedPrecondition);
  }
}

void describe_placements(const v1::PlaceFlightsRequest& request, std::span<const Change> changes,
                         std::vector<Placement> placements, v1::PlaceFlightsResponse& response) {
  v1::Receipt& receipt = *response.mutable_receipt();
  for (Placement& placement : placements) {
    const v1::Flight& flight = request.flights(response.placements_size());
    const Identity identity{FactKind::kFlight, request.tail(), placement.number()};
    if (placement.effect() == Placement::REPLACED &&
        std::ranges::count(changes, identity, &Change::identity) == 0) {
      placement.set_effect(Placement::REPEATED);
    }
    receipt.set_added(receipt.added() + (placement.effect() == Placement::ADDED ? 1 : 0));
    receipt.set_repeated(receipt.repeated() + (placement.effect() == Placement::REPEATED ? 1 : 0));
    receipt.set_corrected(receipt.corrected() +
                          (placement.effect() == Placement::REPLACED ? 1 : 0));
    *placement.mutable_start_time() = flight.start_time();
    placement.set_hours(flight.hours());
    *response.add_placements() = std::move(placement);
  }
}

}  // namespace

v1::PlaceFlightsResponse place_flights(JournalWriter& writer, const FleetState& state,
                                       const v1::PlaceFlightsRequest& request,
                                       const std::string& recorded_by) {
  const std::string& tail = request.tail();
  state.record.tail(tail, Field("tail"));
  const std::vector<GivenFlight> given = prepare_flights(request, *state.record.model);
  const JournalReader& journal = writer.catalog().journal();

  v1::PlaceFlightsResponse response;
  std::vector<Placement> placements;
  std::vector<Change> changes;
  const auto offer = [&](WriteBatch& batch) {
    const FleetRecord fleet = batch.record();
    if (fleet.id != state.record.id || fleet.model->digest != state.record.model->digest) {
      throw Error(Code::kUnavailable, "the fleet's definition has just changed");
    }
    TailScreening stored = state.tails.at(tail)->loads.screening;
    stored.update(journal, fleet, tail, read_changes(journal, fleet, tail, state.record.sequence));
    Renumbering plan{tail, &stored};
    placements = plan_placements(given, request.correction(), plan);
    check_in_service(fleet, plan);
    plan.offer(batch, recorded_by, Field("flights"));
    changes = batch.changes();
    response.set_renumbered_flights(static_cast<std::uint32_t>(plan.moves.size()));
  };
  const auto written =
      writer.write_alone(state.record.name(), request.validate_only(), offer, recorded_by);
  response.mutable_receipt()->set_sequence(request.validate_only() ? state.record.sequence
                                                                   : written.fleet.sequence);

  std::set<Identity> flights;
  for (const Placement& placement : placements) {
    flights.insert({FactKind::kFlight, tail, placement.number()});
  }
  describe_placements(request, changes, std::move(placements), response);
  add_verdicts(&state, journal, written.fleet, changes, std::vector(flights.begin(), flights.end()),
               *response.mutable_receipt());
  return response;
}

}  // namespace fleettwin
