#include "client/importers/loads/flight_joiner.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>

namespace fleettwin {
namespace {

constexpr std::size_t kRowsInMemory = 20'000;
// No server takes a larger one, even after it has dropped all but the peaks and valleys.
constexpr std::size_t kLargestFlightBytes = 1 << 30;

using Refuse = std::function<void(std::size_t line, const std::string& reason)>;

void append(const v1::Flight& part, std::size_t line, const Refuse& refuse, v1::Flight& flight) {
  if ((part.has_hours() && flight.has_hours() && part.hours() != flight.hours()) ||
      (part.has_start_time() && flight.has_start_time() &&
       part.start_time() != flight.start_time())) {
    refuse(line, "from here on, this flight has another date or other hours than on earlier rows");
  }
  v1::Flight header = part;
  header.clear_channels();
  flight.MergeFrom(header);
  for (const v1::Channel& channel : part.channels()) {
    channel_in(flight, channel.name()).MergeFrom(channel);
  }
}

void join(ExternalSorter& parts, const Refuse& refuse, const FactFile<v1::Flight>::Visit& visit) {
  ExternalSorter::Entry first;
  v1::Flight flight;
  std::size_t bytes = 0;
  const auto finish = [&] {
    if (bytes > kLargestFlightBytes) {
      refuse(first.line, "this flight has more than 1 GiB of loads");
    } else if (first.line > 0 && !flight.continues()) {
      visit(std::move(flight), first.line);
    }
  };
  parts.for_each([&](const ExternalSorter::Entry& entry) {
    if (entry.key != first.key) {
      finish();
      first = {entry.key, entry.line};
      bytes = entry.bytes.size();
      flight.ParseFromString(entry.bytes);
    } else if (bytes += entry.bytes.size(); bytes <= kLargestFlightBytes) {
      v1::Flight part;
      part.ParseFromString(entry.bytes);
      append(part, entry.line, refuse, flight);
    }
  });
  finish();
}

}  // namespace

v1::Channel& channel_in(v1::Flight& flight, const std::string& name) {
  auto& channels = *flight.mutable_channels();
  const auto found = std::ranges::find(channels, name, &v1::Channel::name);
  if (found != channels.end()) {
    return *found;
  }
  channels.Add()->set_name(name);
  return *channels.rbegin();
}

v1::Flight& FlightJoiner::part_for(const std::string& tail, std::uint32_t number,
                                   std::size_t line) {
  if (++rows_ % kRowsInMemory == 0) {
    flush();
  }
  if (last_ == nullptr || last_->number() != number || last_->tail() != tail) {
    last_ = &open_.try_emplace({tail, number}, Part{{}, line}).first->second.flight;
    last_->set_tail(tail);
    last_->set_number(number);
  }
  return *last_;
}

void FlightJoiner::flush() {
  for (const auto& [identity, part] : open_) {
    parts_->add({fmt::format("{}\t{:010}", identity.first, identity.second), part.line,
                 part.flight.SerializeAsString()});
  }
  open_.clear();
  last_ = nullptr;
}

FactFile<v1::Flight> FlightJoiner::finish(Faults faults) {
  flush();
  std::size_t count = 0;
  join(
      *parts_, [&](std::size_t line, const std::string& reason) { faults.add(line, reason); },
      [&](const v1::Flight& /*flight*/, std::size_t /*line*/) { ++count; });
  return {std::move(faults), count, [parts = parts_](const FactFile<v1::Flight>::Visit& visit) {
            join(*parts, [](std::size_t /*line*/, const std::string& /*reason*/) {}, visit);
          }};
}

}  // namespace fleettwin
