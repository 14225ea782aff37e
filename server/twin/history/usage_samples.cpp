#include "server/twin/history/usage_samples.h"

#include <algorithm>
#include <bit>

#include "models/inference/digest.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostSampledFlights = 256;
constexpr std::size_t kMostSampledTails = 32;

std::size_t sampled_of(std::size_t count) {
  return std::bit_floor(std::min(count, kMostSampledFlights));
}

UsageSample early_recorded(const TailTwin& twin) {
  const FlightProfiles& flights = twin.loads.screening.flights();
  const std::vector<std::uint32_t>& excluded = twin.loads.excluded;
  const std::size_t wanted = sampled_of(flights.size() - excluded.size());
  UsageSample sample;
  std::uint32_t last = 0;
  // It ends with a block of the load history, whose sums later flights do not touch.
  for (std::size_t place = 0, taken = 0;
       place < flights.size() && (taken < wanted || flights[place].number <= last); ++place) {
    const FlightEntry& flight = flights[place];
    if (!std::ranges::binary_search(excluded, flight.number)) {
      ++taken;
      last = (flight.number - 1) / LoadHistory::kBlockFlights * LoadHistory::kBlockFlights +
             LoadHistory::kBlockFlights;
      sample.hours += flight.hours > 0 ? flight.hours : 0;
      sample.timed_flights += flight.hours > 0 ? 1 : 0;
    }
  }
  for (std::size_t point = 0; point < twin.fleet->control_points.size(); ++point) {
    sample.loads.push_back(twin.loads.history.between(point, 0, last));
  }
  return sample;
}

UsageSample early_logged(const TailTwin& twin) {
  std::vector<const Stretch*> named;
  for (const Stretch& stretch : twin.service->stretches(0, twin.age)) {
    if (stretch.entry != nullptr && !stretch.entry->mission().empty()) {
      named.push_back(&stretch);
    }
  }
  named.resize(sampled_of(named.size()));
  std::map<const Mission*, Flying> by_mission;
  for (const Stretch* stretch : named) {
    const Mission& mission = twin.fleet->find_mission(stretch->entry->mission(), Field("mission"));
    by_mission[&mission] += flying_of(*stretch, mission);
  }
  UsageSample sample;
  for (const auto& [mission, flown] : by_mission) {
    sample += UsageSample::of(*mission, flown);
  }
  return sample;
}

}  // namespace

UsageSample early_usage(const TailTwin& twin) {
  const std::size_t used = twin.loads.screening.flights().size() - twin.loads.excluded.size();
  if (twin.service && static_cast<double>(used) < kShortHistory) {
    if (UsageSample logged = early_logged(twin); logged.timed_flights > static_cast<double>(used)) {
      return logged;
    }
  }
  return used > 0 ? early_recorded(twin) : UsageSample();
}

UsageSample baseline_usage(const FleetModel& model,
                           const std::map<std::string, std::shared_ptr<const TailTwin>>& tails) {
  if (model.usage.baseline) {
    return *model.usage.baseline;
  }
  std::vector<std::pair<std::uint64_t, const TailTwin*>> by_hash;
  by_hash.reserve(tails.size());
  for (const auto& [tail, twin] : tails) {
    by_hash.emplace_back(digest_of(tail), twin.get());
  }
  std::ranges::stable_sort(by_hash, {}, [](const auto& each) { return each.first; });
  UsageSample all;
  for (std::size_t i = 0, taken = 0; i < by_hash.size() && taken < kMostSampledTails; ++i) {
    const TailTwin& twin = *by_hash[i].second;
    const UsageSample sample = twin.service ? *twin.own_usage : early_usage(twin);
    taken += sample.loads.empty() ? 0 : 1;
    all += sample;
  }
  return all;
}

}  // namespace fleettwin
