#include "server/twin/screening/data_quality.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/twin/definition/plausibility.h"
#include "server/twin/facts/kinds/flight.h"

namespace fleettwin {
namespace {

v1::DataQuality::TailQuality quality_of(const FleetState& fleet, const TailTwin& twin) {
  const auto stored = static_cast<std::uint32_t>(twin.loads.screening.flights().size());
  const auto excluded = static_cast<std::uint32_t>(twin.loads.excluded.size());
  v1::DataQuality::TailQuality quality;
  quality.set_tail(twin.tail);
  quality.set_flights_flown(twin.flights_flown);
  quality.set_used_flights(stored - excluded);
  quality.set_quarantined_flights(static_cast<std::uint32_t>(twin.quarantine.flights.size()));
  quality.set_voided_flights(excluded - quality.quarantined_flights());
  quality.set_missing_flights(twin.flights_flown - stored);
  if (twin.flights_flown > 0) {
    quality.set_valid_share(static_cast<double>(quality.used_flights()) / twin.flights_flown);
  }
  if (const auto last = twin.times().last) {
    quality.mutable_last_flight_time()->set_seconds(last->seconds);
  }
  quality.set_recorder_silent(is_silent(fleet, twin));
  quality.set_quarantined_inspections(static_cast<std::uint32_t>(
      std::ranges::count_if(*twin.point_facts, [&](const PointFact& fact) {
        return fact.identity.kind == FactKind::kInspection && twin.is_quarantined(fact);
      })));
  return quality;
}

std::size_t flights_failing(const FleetState& fleet, Check check) {
  std::size_t count = 0;
  for (const auto& [tail, twin] : fleet.tails) {
    count += std::ranges::count_if(
        twin->quarantine.flights, [check](const auto& flight) { return flight.failed.has(check); });
  }
  return count;
}

// A fault that the whole fleet shares is no tail's oddity, so it is put down to the definition.
void warn_of_shared_faults(const FleetState& fleet, v1::Plausibility& plausibility) {
  const FleetModel& model = *fleet.record.model;
  std::size_t stored = 0;
  for (const auto& [tail, twin] : fleet.tails) {
    stored += twin->loads.screening.flights().size();
  }
  if (2 * flights_failing(fleet, Check::kImpossibleLoad) > stored) {
    plausibility.add_warnings(
        "most flights have stresses beyond any metal; check the loads' unit and stress.gain");
  }
  for (const ControlPoint& point : model.control_points) {
    const std::size_t channel =
        std::ranges::find(model.channels, point.channel) - model.channels.begin();
    if (point.ground || channel >= fleet.baseline->channels.size() ||
        !point.kind->loads_are_stresses) {
      continue;
    }
    constexpr float kLeastRise = 0.2F;
    if (const auto& rise = fleet.baseline->channels[channel][Measure::kStart];
        rise && rise->median < kLeastRise) {
      plausibility.add_warnings(
          fmt::format("at {}, flights start at the stress of level flight, so they lack their "
                      "ground-air-ground cycle; if they are an aircraft's, give stress.ground",
                      quote(point.name)));
    }
  }
}

// Which of the two flew them cannot be told, so neither's flights are quarantined.
void warn_of_shared_downloads(const FleetState& fleet, v1::Plausibility& plausibility) {
  constexpr std::size_t kRecentFlights = 128;
  constexpr std::size_t kMostWarnings = 5;
  std::vector<std::tuple<std::uint64_t, std::string_view, std::uint32_t>> downloads;
  for (const auto& [tail, twin] : fleet.tails) {
    const TailScreening& screening = twin->loads.screening;
    const FlightProfiles& flights = screening.flights();
    for (std::size_t place = flights.size() - std::min(flights.size(), kRecentFlights);
         place < flights.size(); ++place) {
      if (const FlightEntry& flight = flights[place];
          flight.digest != 0 && screening.review_of(flight) == nullptr &&
          std::ranges::any_of(flights.channels(place), &ChannelProfile::is_raw)) {
        downloads.emplace_back(flight.digest, tail, flight.number);
      }
    }
  }
  std::ranges::sort(downloads);
  std::map<std::pair<std::string_view, std::string_view>, std::set<std::uint32_t>> shared;
  for (std::size_t i = 1; i < downloads.size(); ++i) {
    const auto& [digest, tail, number] = downloads[i];
    if (const auto& before = downloads[i - 1];
        std::get<0>(before) == digest && std::get<1>(before) != tail) {
      shared[{tail, std::get<1>(before)}].insert(number);
    }
  }
  std::size_t warnings = 0;
  for (auto each = shared.begin(); each != shared.end() && warnings++ < kMostWarnings; ++each) {
    const auto& [tails, numbers] = *each;
    plausibility.add_warnings(fmt::format(
        "{} of the flights of tail {}, from its flight {} on, have the same samples as flights of "
        "tail {}; void those of the tail that did not fly them",
        numbers.size(), quote(tails.first), *numbers.begin(), quote(tails.second)));
  }
}

v1::FlightSummary::Extremes extremes_of(const v1::Channel& channel) {
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;
  const v1::Samples& samples = channel.samples();
  const bool has_air = std::ranges::count(samples.on_ground(), false) > 0;
  for (int i = 0; i < samples.values_size(); ++i) {
    if (!has_air || !samples.on_ground(i)) {
      least = std::min(least, samples.values(i));
      greatest = std::max(greatest, samples.values(i));
    }
  }
  const v1::Cycles& cycles = channel.cycles();
  for (int i = 0; i < cycles.ranges_size(); ++i) {
    least = std::min(least, cycles.means(i) - cycles.ranges(i) / 2);
    greatest = std::max(greatest, cycles.means(i) + cycles.ranges(i) / 2);
  }
  v1::FlightSummary::Extremes extremes;
  extremes.set_channel(channel.name());
  extremes.set_least(least);
  extremes.set_greatest(greatest);
  return extremes;
}

}  // namespace

bool is_silent(const FleetState& fleet, const TailTwin& twin) {
  constexpr double kDay = 86'400;
  constexpr double kUsualIntervals = 10;
  const FlightTimes times = twin.current_times();
  if (!times.first || !times.last || fleet.record.tails->at(twin.tail).retired) {
    return false;
  }
  const double interval = static_cast<double>(times.last->seconds - times.first->seconds) /
                          std::max(times.last->flight - times.first->flight, 1U);
  // Flights that are known to have followed, as from an inspection, are counted already.
  const double known_until =
      static_cast<double>(times.last->seconds) + interval * (twin.age - times.last->flight);
  return static_cast<double>(fleet.usual_last_flight_time()) - known_until >
         std::max(twin.fleet->screening.silent_after_days * kDay, kUsualIntervals * interval);
}

v1::DataQuality answer_data_quality(const FleetState& fleet) {
  v1::DataQuality answer;
  answer.set_sequence(fleet.record.sequence);
  for (const auto& [tail, twin] : fleet.tails) {
    *answer.add_tails() = quality_of(fleet, *twin);
  }
  std::vector<LoadTotals> recorded;
  for (std::size_t index = 0; index < fleet.record.model->control_points.size(); ++index) {
    recorded.push_back(fleet.usage(index).totals);
  }
  *answer.mutable_plausibility() = plausibility_under(*fleet.record.model, recorded);
  warn_of_shared_faults(fleet, *answer.mutable_plausibility());
  if (!fleet.record.model->screening.skipped.has(Check::kRepeated)) {
    warn_of_shared_downloads(fleet, *answer.mutable_plausibility());
  }
  return answer;
}

v1::FlightSummary summarise_flight(const FleetState& fleet, const TailTwin& twin, std::size_t place,
                                   const JournalReader& journal) {
  const TailScreening& screening = twin.loads.screening;
  const FlightEntry& entry = screening.flights()[place];
  v1::FlightSummary summary;
  summary.set_tail(twin.tail);
  summary.set_number(entry.number);
  summary.set_sequence(entry.version);
  summary.set_status(screening.status_of(entry));
  *summary.mutable_doubts() = screening.doubts_at(place, *twin.fleet);
  if (const v1::FlightReview* review = screening.review_of(entry)) {
    *summary.mutable_review() = *review;
  }
  for (const Fact& fact : journal.current(
           fleet.record.id,
           {FactKind::kFlight, fleet.record.sequence, twin.tail, entry.number, entry.number})) {
    const v1::Flight flight = read_flight(fact);
    if (flight.has_start_time()) {
      *summary.mutable_start_time() = flight.start_time();
    }
    if (flight.has_hours()) {
      summary.set_hours(flight.hours());
    }
    for (const v1::Channel& channel : flight.channels()) {
      *summary.add_channels() = extremes_of(channel);
    }
  }
  return summary;
}

void add_quality_gauges(const FleetState& fleet, std::vector<Metrics::Gauge>& gauges) {
  const auto add = [&](const char* name, const char* help, double value) -> Metrics::Gauge& {
    return gauges.emplace_back(Metrics::Gauge{name, help, {{"fleet", fleet.record.name()}}, value});
  };
  double flights = 0;
  double inspections = 0;
  double silent = 0;
  for (const auto& [tail, twin] : fleet.tails) {
    const auto quality = quality_of(fleet, *twin);
    flights += quality.quarantined_flights();
    inspections += quality.quarantined_inspections();
    silent += quality.recorder_silent() ? 1 : 0;
  }
  add("fleettwin_quarantined_flights", "Flights that wait for a person's review.", flights);
  add("fleettwin_quarantined_inspections", "Inspections that wait for one.", inspections);
  add("fleettwin_silent_recorders", "Tails that have stopped reporting flights.", silent);
  for (int kind = v1::Doubt::DEAD; kind <= v1::Doubt::DATE; ++kind) {
    if (const std::size_t count = flights_failing(fleet, static_cast<Check>(kind))) {
      add("fleettwin_flight_doubts", "Quarantined flights, by each check that they fail.",
          static_cast<double>(count))
          .labels["reason"] = absl::AsciiStrToLower(v1::Doubt::Kind_Name(kind));
    }
  }
  if (const std::int64_t seconds = fleet.usual_last_flight_time(); seconds != INT64_MIN) {
    add("fleettwin_last_flight_timestamp_seconds", "When the median tail last flew.",
        static_cast<double>(seconds));
  }
}

}  // namespace fleettwin
