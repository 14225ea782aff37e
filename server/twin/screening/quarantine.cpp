#include "server/twin/screening/quarantine.h"

#include <algorithm>

namespace fleettwin {
namespace {

double mean_damage(const Usage& usage) {
  return usage.known() ? usage.totals.damage_index() / usage.totals.flights : 0;
}

// Each of the flights keeps its mean, and gains the variance and the skew of one of `usual`.
void add_scatter_of(const LoadTotals& usual, LoadTotals& flights) {
  const double mean = usual.severity / usual.flights;
  const double variance = std::max(usual.squared_severity / usual.flights - mean * mean, 0.0);
  const double third = usual.cubed_severity / usual.flights - mean * (3 * variance + mean * mean);
  flights.squared_severity += flights.flights * variance;
  flights.cubed_severity += 3 * flights.severity * variance + flights.flights * third;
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
  for (const Flight& flight : flights) {
    if (const LoadTotals& loads = flight.recorded->loads[point]; loads.damage_index() > mean) {
      total += loads;
    }
  }
  if (total.flights > 0 && usage.known()) {
    add_scatter_of(usage.totals, total);
  }
  return total;
}

void Quarantine::raise_peaks(std::size_t point, const Usage& usage, LoadTotals& totals) const {
  const LoadTotals& usual = usage.totals;
  const double mean = flights.empty() ? 0 : mean_damage(usage);
  for (const Flight& flight : flights) {
    const LoadTotals& loads = flight.recorded->loads[point];
    if (loads.damage_index() <= mean && loads.largest_peak > usual.largest_peak) {
      totals.peak += loads.peak - usual.peak / usual.flights;
      totals.squared_peak += loads.squared_peak - usual.squared_peak / usual.flights;
      totals.largest_peak = std::max(totals.largest_peak, loads.largest_peak);
    }
  }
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
