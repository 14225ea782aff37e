#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "fleettwin/v1/backtest.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Puts the flights and inspections of different tails on one scale of time. A flight is given
/// by its count since new.
class Timeline {
 public:
  /// `tails` are those that will be asked about. Throws an Error if they lack the order's data.
  Timeline(const FleetState& fleet, const JournalReader& journal,
           v1::BacktestFleetRequest::Order order, const std::vector<const TailTwin*>& tails);

  /// Never unspecified.
  v1::BacktestFleetRequest::Order order() const { return order_; }

  double of_flight(const TailTwin& twin, std::uint32_t flight) const;
  /// Of the control point's observation after that flight, which must exist.
  double of_observation(const TailTwin& twin, const ControlPoint& point,
                        std::uint32_t flight) const;

 private:
  const FleetState* fleet_;
  const JournalReader* journal_;
  v1::BacktestFleetRequest::Order order_;
  /// For each tail, seconds by flight.
  std::map<std::string, std::map<std::uint32_t, double>> dates_;
};

}  // namespace fleettwin
