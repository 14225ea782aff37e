#include "server/twin/state/load_history.h"

#include <algorithm>
#include <iterator>

namespace fleettwin {
namespace {

std::uint32_t rounded_up(std::uint32_t flight, std::uint32_t size) {
  return (flight + size - 1) / size * size;
}

std::uint32_t block_end(std::uint32_t flight) {
  return rounded_up(flight, LoadHistory::kBlockFlights);
}

std::uint32_t segment_end(std::uint32_t flight) {
  return rounded_up(flight, LoadHistory::kSegmentFlights);
}

}  // namespace

LoadHistory::Segment::Segment(Spans all) : spans(std::move(all)) {
  for (const auto& [end, span] : spans) {
    totals += *span;
  }
}

LoadHistory::Spans& LoadHistory::open(std::uint32_t flight) {
  Spans& spans = open_[segment_end(flight)];
  if (const auto closed = segments_.extract(segment_end(flight))) {
    spans = closed.mapped()->spans;
  }
  return spans;
}

void LoadHistory::close() {
  for (auto& [end, spans] : open_) {
    if (!spans.empty()) {
      segments_[end] = std::make_shared<Segment>(std::move(spans));
    }
  }
  open_.clear();
}

void LoadHistory::forget_after(std::uint32_t flight, std::set<std::uint32_t>& affected) {
  while (segments_.upper_bound(flight) != segments_.end()) {
    Spans& spans = open(segments_.upper_bound(flight)->first);
    for (auto span = spans.upper_bound(flight); span != spans.end(); span = spans.erase(span)) {
      affected.insert(span->first);
    }
  }
}

std::vector<LoadHistory::Range> LoadHistory::reopen(const std::set<std::uint32_t>& changed_flights,
                                                    std::optional<Boundaries> boundaries,
                                                    bool has_carryover) {
  std::set<std::uint32_t> affected = changed_flights;
  if (boundaries) {
    // Moving a boundary after a flight disturbs its block just as correcting that flight would.
    std::ranges::set_symmetric_difference(*boundaries_, *boundaries,
                                          std::inserter(affected, affected.end()));
    boundaries_ = std::make_shared<Boundaries>(*std::move(boundaries));
  }
  affected.erase(0);
  const std::uint32_t last_known = last_flight();
  if (has_carryover && !affected.empty()) {
    forget_after(block_end(*affected.begin()), affected);
  }

  std::vector<Range> ranges;
  for (const std::uint32_t flight : affected) {
    const std::uint32_t end = block_end(flight);
    if (!ranges.empty() && ranges.back().last == end) {
      continue;
    }
    Spans& spans = open(flight);
    const auto first_span = spans.upper_bound(end - kBlockFlights);
    const auto next_block = spans.upper_bound(end);
    // A boundary that comes or goes beyond the block's flights may still rename its last span.
    const bool only_appends =
        changed_flights.contains(flight) && first_span != next_block &&
        std::prev(next_block)->second->last_flight < flight &&
        std::prev(next_block)->first == span_end(std::prev(next_block)->second->last_flight);
    if (only_appends) {
      ranges.push_back({flight, end, true});
    } else {
      ranges.push_back({end - kBlockFlights + 1, end, last_known <= end - kBlockFlights});
      spans.erase(first_span, next_block);
    }
  }
  return ranges;
}

std::uint32_t LoadHistory::span_end(std::uint32_t flight) const {
  const auto boundary = boundaries_->lower_bound(flight);
  return boundary == boundaries_->end() ? block_end(flight)
                                        : std::min(*boundary, block_end(flight));
}

void LoadHistory::add(const FlightTotals& flight) {
  auto& span = open(flight.last_flight)[span_end(flight.last_flight)];
  auto sum = span ? std::make_shared<FlightTotals>(*span) : std::make_shared<FlightTotals>();
  *sum += flight;
  span = std::move(sum);
}

Carryovers LoadHistory::carryovers_before(std::uint32_t flight) const {
  const std::uint32_t end = segment_end(flight - 1);
  if (!open_.contains(end) && !segments_.contains(end)) {
    return {};
  }
  const Spans& spans = open_.contains(end) ? open_.at(end) : segments_.at(end)->spans;
  const auto span = spans.lower_bound(flight - 1);
  return span != spans.end() && span->second->last_flight == flight - 1 ? span->second->carryovers()
                                                                        : Carryovers();
}

LoadTotals LoadHistory::between(const Spans& spans, std::size_t point, std::uint32_t after,
                                std::uint32_t until) const {
  LoadTotals totals;
  for (auto span = spans.upper_bound(after); span != spans.end(); ++span) {
    const auto next_boundary = boundaries_->lower_bound(span->first);
    const std::uint32_t start =
        std::max(block_end(span->first) - kBlockFlights,
                 next_boundary == boundaries_->begin() ? 0 : *std::prev(next_boundary));
    const std::uint32_t end = span->second->last_flight;
    if (start >= until) {
      break;
    }
    if (start >= after && end <= until) {
      totals += span->second->loads[point];
    } else if (std::max(start, after) < std::min(end, until)) {
      totals += span->second->loads[point].share(std::min(end, until) - std::max(start, after),
                                                 end - start);
    }
  }
  return totals;
}

// A segment's part is summed by itself first, so that it rounds as the whole segment would.
LoadTotals LoadHistory::between(std::size_t point, std::uint32_t after, std::uint32_t until) const {
  LoadTotals totals;
  for (auto entry = segments_.upper_bound(after);
       entry != segments_.end() && entry->first - kSegmentFlights < until; ++entry) {
    const Segment& segment = *entry->second;
    if (entry->first - kSegmentFlights >= after && segment.totals.last_flight <= until) {
      totals += segment.totals.loads[point];
    } else if (const LoadTotals part = between(segment.spans, point, after, until);
               part.flights > 0) {
      totals += part;
    }
  }
  return totals;
}

FlightTimes LoadHistory::times() const {
  FlightTimes times;
  for (const auto& [end, segment] : segments_) {
    times += segment->totals.times;
  }
  return times;
}

std::uint32_t LoadHistory::last_flight() const {
  return segments_.empty() ? 0 : segments_.rbegin()->second->totals.last_flight;
}

}  // namespace fleettwin
