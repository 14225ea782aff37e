#include "server/twin/screening/quarantine.h"

#include <algorithm>

namespace fleettwin {
namespace {

double mean_damage(const Usage& usage) {
  return usage.known() ? usage.totals.damage_index() / usage.totals.flights : 0;
}

}  // namespace

std::uint32_t Quarantine::count(std::size_t point) const {
  return static_cast<std::uint32_t>(std::ranges::count_if(flights, [point](const Flight& flight) {
    return flight.recorded->loads[point].flights > 0;
  }));
}

LoadTotals Quarantine::excess(std::size_t point, std::uint32_t after, std::uint32_t until,
                              const Usage& usage) const {
  LoadTotals total;
  const double mean = flights.empty() ? 0 : mean_damage(usage);
  for (const Flight& flight : flights) {
    const LoadTotals& loads = flight.recorded->loads[point];
    if (const double damage = loads.damage_index();
        flight.number > after && flight.number <= until && damage > mean) {
      total += loads.share(damage - mean, damage);
    }
  }
  return total;
}

LoadTotals Quarantine::harder_than(std::size_t point, const Usage& usage) const {
  LoadTotals total;
  const double mean = flights.empty() ? 0 : mean_damage(usage);
  // A high peak can break a part without adding much to its growth.
  for (const Flight& flight : flights) {
    const LoadTotals& loads = flight.recorded->loads[point];
    if (loads.damage_index() > mean || loads.largest_peak > usage.totals.largest_peak) {
      total += loads;
    }
  }
  return total;
}

LoadTotals Quarantine::sound_loads(std::size_t point, std::uint32_t until) const {
  constexpr Checks kLeaveLoadsSound{Check::kHours, Check::kDate, Check::kMissingValues};
  LoadTotals total;
  for (const Flight& flight : flights) {
    if (flight.number <= until && flight.failed.without(kLeaveLoadsSound).empty()) {
      total += flight.recorded->loads[point];
    }
  }
  return total;
}

void Quarantine::add_times(FlightTimes& times) const {
  const bool lacks_hours = times.timed_flights == 0;
  for (const Flight& flight : flights) {
    const FlightTimes& own = flight.recorded->times;
    if (own.first && !flight.failed.has(Check::kDate)) {
      times.first = !times.first || flight.number < times.first->flight ? own.first : times.first;
      times.last = !times.last || flight.number > times.last->flight ? own.first : times.last;
    }
    if (lacks_hours && !flight.failed.has_any({Check::kHours, Check::kThinned, Check::kCutShort})) {
      times.hours += own.hours;
      times.timed_flights += own.timed_flights;
    }
  }
}

}  // namespace fleettwin
