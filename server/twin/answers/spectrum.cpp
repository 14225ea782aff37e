#include "server/twin/answers/spectrum.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "proto/suggestion.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {
namespace {

v1::Flight read_mission(const v1::Flight& given, const FleetModel& model, const Field& field) {
  FlightBuilder builder;
  builder.add(given, model, field);
  v1::Flight mission = builder.finish(field);
  for (const std::string& channel : model.channels) {
    if (std::ranges::count(mission.channels(), channel, &v1::Channel::name) == 0) {
      field.refuse(fmt::format("lacks the channel {}", quote(channel)));
    }
  }
  return mission;
}

// How often each mission is flown for each flight of the rarest.
std::vector<double> repeats_of(const google::protobuf::RepeatedField<double>& weights, int missions,
                               const Field& field) {
  if (weights.empty()) {
    return std::vector<double>(missions, 1);
  }
  if (weights.size() != missions) {
    field.refuse(fmt::format("has {} weights for {} flights", weights.size(), missions));
  }
  double least = HUGE_VAL;
  for (int i = 0; i < missions; ++i) {
    least = field[i].within(weights[i], 0, 1e12) > 0
                ? std::min(least, field[i].within(weights[i], 1e-12, 1e12))
                : least;
  }
  if (std::isinf(least)) {
    field.refuse("must not all be zero");
  }
  std::vector<double> repeats(missions);
  std::ranges::transform(weights, repeats.begin(),
                         [least](double weight) { return weight / least; });
  return repeats;
}

FlightTotals repeated(FlightTotals mission, double times) {
  for (LoadTotals& loads : mission.loads) {
    loads = loads.share(times, 1);
  }
  mission.times.hours *= times;
  mission.times.timed_flights *= times;
  return mission;
}

}  // namespace

Spectrum::Spectrum(const google::protobuf::RepeatedPtrField<v1::Flight>& flights,
                   const google::protobuf::RepeatedField<double>& weights, const FleetModel& model,
                   const std::string& prefix) {
  const Field mix(prefix + "spectrum_weights");
  const std::vector<double> repeats = repeats_of(weights, flights.size(), mix);
  std::vector<v1::Flight> missions;
  for (int i = 0; i < flights.size(); ++i) {
    missions.push_back(read_mission(flights[i], model, Field(prefix + "spectrum")[i]));
  }
  // The missions are flown in turn. A first round gives the second its carryover.
  FlightTotals last;
  for (int round = 0; round < 2 && !missions.empty(); ++round) {
    totals_.emplace();
    for (std::size_t i = 0; i < missions.size(); ++i) {
      if (repeats[i] > 0) {
        last = FlightTotals::of(missions[i], model, last.carryovers());
        *totals_ += repeated(last, repeats[i]);
      }
    }
    if (std::ranges::all_of(last.carryovers(), &std::span<const double>::empty)) {
      return;
    }
    if (std::ranges::count(repeats, 0) + std::ranges::count(repeats, 1) < std::ssize(repeats)) {
      mix.refuse(
          "cannot say in which order missions are flown, which matters under retardation; "
          "list the flights in their order instead");
    }
  }
}

void Spectrum::prescribe(const MissionMix& mix, double log_sd) {
  if (mix.shares.empty()) {
    return;
  }
  if (totals_) {
    Field("options.mission_mix").refuse("cannot go with a spectrum");
  }
  doubts_[SeverityDoubt::kLogbook] = {1, log_sd};
  UsageSample sample = UsageSample::of(mix);
  totals_ = FlightTotals{std::move(sample.loads), {sample.hours, sample.timed_flights}};
}

Usage Spectrum::at(std::size_t point) const {
  return totals_ ? Usage{totals_->loads[point], HUGE_VAL, doubts_} : Usage{};
}

}  // namespace fleettwin
