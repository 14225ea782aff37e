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

std::uint32_t chapter_end(std::uint32_t flight) {
  return rounded_up(flight, LoadHistory::kChapterFlights);
}

}  // namespace

LoadHistory::Chapter::Chapter(Spans all) : spans(std::move(all)) {
  for (const auto& [end, span] : spans) {
    totals += *span;
  }
}

LoadHistory::Spans& LoadHistory::open(std::uint32_t flight) {
  Spans& spans = open_[chapter_end(flight)];
  if (const auto closed = chapters_.extract(chapter_end(flight))) {
    spans = closed.mapped()->spans;
  }
  return spans;
}

void LoadHistory::close() {
  for (auto& [end, spans] : open_) {
    if (!spans.empty()) {
      chapters_[end] = std::make_shared<Chapter>(std::move(spans));
    }
  }
  open_.clear();
}

void LoadHistory::forget_after(std::uint32_t flight, std::set<std::uint32_t>& disturbed) {
  while (chapters_.upper_bound(flight) != chapters_.end()) {
    Spans& spans = open(chapters_.upper_bound(flight)->first);
    for (auto span = spans.upper_bound(flight); span != spans.end(); span = spans.erase(span)) {
      disturbed.insert(span->first);
    }
  }
}

std::vector<LoadHistory::Range> LoadHistory::reopen(const std::set<std::uint32_t>& changed_flights,
                                                    std::optional<Cuts> cuts, bool has_carryover) {
  std::set<std::uint32_t> disturbed = changed_flights;
  if (cuts) {
    // Moving a cut after a flight disturbs its block just as correcting that flight would.
    std::ranges::set_symmetric_difference(*cuts_, *cuts, std::inserter(disturbed, disturbed.end()));
    cuts_ = std::make_shared<Cuts>(*std::move(cuts));
  }
  disturbed.erase(0);
  const std::uint32_t last_known = last_flight();
  if (has_carryover && !disturbed.empty()) {
    forget_after(block_end(*disturbed.begin()), disturbed);
  }

  std::vector<Range> ranges;
  for (const std::uint32_t flight : disturbed) {
    const std::uint32_t end = block_end(flight);
    if (!ranges.empty() && ranges.back().last == end) {
      continue;
    }
    Spans& spans = open(flight);
    const auto first_span = spans.upper_bound(end - kBlockFlights);
    const auto next_block = spans.upper_bound(end);
    // A cut that comes or goes beyond the block's flights may still rename its last span.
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
  const auto cut = cuts_->lower_bound(flight);
  return cut == cuts_->end() ? block_end(flight) : std::min(*cut, block_end(flight));
}

void LoadHistory::add(const FlightTotals& flight) {
  auto& span = open(flight.last_flight)[span_end(flight.last_flight)];
  auto sum = span ? std::make_shared<FlightTotals>(*span) : std::make_shared<FlightTotals>();
  *sum += flight;
  span = std::move(sum);
}

Carryovers LoadHistory::carryovers_before(std::uint32_t flight) const {
  const std::uint32_t end = chapter_end(flight - 1);
  if (!open_.contains(end) && !chapters_.contains(end)) {
    return {};
  }
  const Spans& spans = open_.contains(end) ? open_.at(end) : chapters_.at(end)->spans;
  const auto span = spans.lower_bound(flight - 1);
  return span != spans.end() && span->second->last_flight == flight - 1 ? span->second->carryovers()
                                                                        : Carryovers();
}

LoadTotals LoadHistory::between(const Spans& spans, std::size_t point, std::uint32_t after,
                                std::uint32_t until) const {
  LoadTotals totals;
  for (auto span = spans.upper_bound(after); span != spans.end(); ++span) {
    const auto next_cut = cuts_->lower_bound(span->first);
    const std::uint32_t start = std::max(block_end(span->first) - kBlockFlights,
                                         next_cut == cuts_->begin() ? 0 : *std::prev(next_cut));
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

// A chapter's part is summed by itself first, so that it rounds as the whole chapter would.
LoadTotals LoadHistory::between(std::size_t point, std::uint32_t after, std::uint32_t until) const {
  LoadTotals totals;
  for (auto entry = chapters_.upper_bound(after);
       entry != chapters_.end() && entry->first - kChapterFlights < until; ++entry) {
    const Chapter& chapter = *entry->second;
    if (entry->first - kChapterFlights >= after && chapter.totals.last_flight <= until) {
      totals += chapter.totals.loads[point];
    } else if (const LoadTotals part = between(chapter.spans, point, after, until);
               part.flights > 0) {
      totals += part;
    }
  }
  return totals;
}

FlightTimes LoadHistory::times() const {
  FlightTimes times;
  for (const auto& [end, chapter] : chapters_) {
    times += chapter->totals.times;
  }
  return times;
}

std::uint32_t LoadHistory::last_flight() const {
  return chapters_.empty() ? 0 : chapters_.rbegin()->second->totals.last_flight;
}

}  // namespace fleettwin
