#pragma once

#include <map>
#include <string>

#include "server/twin/screening/tail_screening.h"

namespace fleettwin {

/// The facts that give some of a tail's stored flights higher numbers. All else that is recorded
/// of a flight or after it moves along, and so keeps its place in the history.
struct Renumbering {
  /// Offers them as corrections, with the flights of `arrivals`. Throws an Error that names `field`
  /// if a number would be too high.
  void offer(WriteBatch& batch, const std::string& recorded_by, const Field& field) const;

  struct Arrival {
    std::string body;
    std::shared_ptr<const FlightProfile> profile;
  };

  std::string tail;
  /// Of the tail as it is stored.
  const TailScreening* stored;
  /// The new number of each flight that moves, by its old one. They keep their order.
  std::map<std::uint32_t, std::uint32_t> moves;
  /// New flights, by their numbers. One may replace a flight that moves there.
  std::map<std::uint32_t, Arrival> arrivals;
};

}  // namespace fleettwin
