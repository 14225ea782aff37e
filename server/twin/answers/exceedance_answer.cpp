#include "server/twin/answers/exceedance_answer.h"

#include <algorithm>

#include "models/loads/exceedance.h"
#include "models/loads/rainflow.h"
#include "server/twin/facts/kinds/flight.h"
#include "server/twin/screening/stored_flight.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostFlightsOfTail = 200;
constexpr std::size_t kMostFlightsOfFleet = 2000;
constexpr std::size_t kMostTailsOfFleet = 100;

std::vector<Cycle> cycles_in_air(const v1::Channel& channel) {
  if (!channel.has_samples()) {
    return cycles_of(channel);
  }
  const v1::Samples& samples = channel.samples();
  std::vector<double> in_air;
  for (int i = 0; i < samples.values_size(); ++i) {
    if (samples.on_ground().empty() || !samples.on_ground(i)) {
      in_air.push_back(samples.values(i));
    }
  }
  return count_rainflow(in_air);
}

std::pair<double, double> extremes_among(std::span<const Cycle> cycles) {
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;
  for (const Cycle& cycle : cycles) {
    least = std::min(least, cycle.peak() - cycle.range);
    greatest = std::max(greatest, cycle.peak());
  }
  return {least, greatest};
}

// One, two or five times a power of ten, which gives at most so many steps. It is 1 for no range.
double round_step(std::span<const Cycle> cycles, double steps) {
  const auto [least, greatest] = extremes_among(cycles);
  if (!(greatest > least)) {
    return 1;
  }
  const double step = (greatest - least) / steps;
  const double unit = std::pow(10, std::floor(std::log10(step)));
  return unit * (step <= 2 * unit ? 2 : (step <= 5 * unit ? 5 : 10));
}

}  // namespace

ExceedanceCounter::ExceedanceCounter(const FleetState& fleet, const JournalReader& journal,
                                     const Interrupt& interrupt)
    : fleet_(&fleet), journal_(&journal), fleet_sample_(fleet.record.model->channels.size()) {
  constexpr double kUsualSteps = 60;
  const std::vector<const TailTwin*> tails = fleet.in_service();
  const std::size_t count = std::min(tails.size(), kMostTailsOfFleet);
  for (std::size_t i = 0; i < count; ++i) {
    interrupt();
    add_flights(*tails[i * tails.size() / count],
                std::min(kMostFlightsOfFleet / count, kMostFlightsOfTail), fleet_sample_);
  }
  for (const ChannelSample& channel : fleet_sample_) {
    steps_.push_back(round_step(channel.cycles, kUsualSteps));
  }
}

ExceedanceCounter::Curves ExceedanceCounter::of_tail(const TailTwin& twin) const {
  Sample sample(steps_.size());
  add_flights(twin, kMostFlightsOfTail, sample);
  return curves_of(sample);
}

void ExceedanceCounter::add_recorded(const TailTwin& twin, std::size_t most, Sample& sample) const {
  const FleetModel& model = *twin.fleet;
  const FlightProfiles& flights = twin.loads.screening.flights();
  for (std::size_t place = flights.size(); place > 0 && most > 0; --place) {
    const std::uint32_t number = flights[place - 1].number;
    if (std::ranges::binary_search(twin.loads.excluded, number)) {
      continue;
    }
    --most;
    const FleetRecord& record = fleet_->record;
    for (const Fact& fact : journal_->current(
             record.id, {FactKind::kFlight, record.sequence, twin.tail, number, number})) {
      const v1::Flight flight = possible_loads(read_flight(fact), model, true);
      for (const v1::Channel& channel : flight.channels()) {
        if (const auto read = std::ranges::find(model.channels, channel.name());
            read != model.channels.end()) {
          ChannelSample& all = sample[read - model.channels.begin()];
          std::ranges::copy(cycles_in_air(channel), std::back_inserter(all.cycles));
          all.flights += 1;
          all.hours += flight.hours() > 0 ? flight.hours() : NAN;
        }
      }
    }
  }
}

void ExceedanceCounter::add_flights(const TailTwin& twin, std::size_t most, Sample& sample) const {
  if (twin.loads.screening.flights().size() > twin.loads.excluded.size() || !twin.service) {
    add_recorded(twin, most, sample);
    return;
  }
  std::map<const Mission*, Flying> by_mission;
  const std::uint32_t from = twin.age - std::min(twin.age, static_cast<std::uint32_t>(most));
  for (const Stretch& stretch : twin.service->stretches(from, twin.age)) {
    if (stretch.entry != nullptr && !stretch.entry->mission().empty()) {
      const Mission& mission = twin.fleet->find_mission(stretch.entry->mission(), Field("mission"));
      by_mission[&mission] += flying_of(stretch, mission);
    }
  }
  for (const auto& [mission, flown] : by_mission) {
    for (std::size_t channel = 0; channel < sample.size(); ++channel) {
      for (Cycle cycle : mission->cycles[channel]) {
        cycle.count *= flown.hours / mission->spectrum.hours;
        sample[channel].cycles.push_back(cycle);
      }
      sample[channel].flights += flown.flights;
      sample[channel].hours += flown.hours;
    }
  }
}

ExceedanceCounter::Curves ExceedanceCounter::curves_of(const Sample& sample) const {
  constexpr double kMostSteps = 400;
  Curves curves;
  for (std::size_t channel = 0; channel < sample.size(); ++channel) {
    const auto& [cycles, flights, hours] = sample[channel];
    if (cycles.empty()) {
      continue;
    }
    const auto [least, greatest] = extremes_among(cycles);
    const double step = (greatest - least) / steps_[channel] > kMostSteps
                            ? round_step(cycles, kMostSteps)
                            : steps_[channel];
    std::vector<double> levels;
    for (auto multiple = std::llround(std::floor(least / step)) + 1;
         static_cast<double>(multiple) * step <= greatest; ++multiple) {
      levels.push_back(static_cast<double>(multiple) * step);
    }
    v1::ExceedanceCurve& curve = *curves.Add();
    curve.set_channel(fleet_->record.model->channels[channel]);
    curve.set_per_flights(std::isnan(hours));
    curve.set_flights(static_cast<std::uint32_t>(flights));
    curve.mutable_levels()->Assign(levels.begin(), levels.end());
    for (const double count : count_crossings(cycles, levels)) {
      curve.add_counts(1000 * count / (curve.per_flights() ? flights : hours));
    }
  }
  return curves;
}

}  // namespace fleettwin
