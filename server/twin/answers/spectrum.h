#pragma once

#include <optional>

#include "fleettwin/v1/loads.pb.h"
#include "server/twin/facts/flight_totals.h"

namespace fleettwin {

/// The future flights that a request prescribes, if any.
class Spectrum {
 public:
  /// Throws an Error that names "spectrum" or "spectrum_weights", after `prefix`.
  Spectrum(const google::protobuf::RepeatedPtrField<v1::Flight>& flights,
           const google::protobuf::RepeatedField<double>& weights, const FleetModel& model,
           const std::string& prefix = "options.");

  /// At one control point. It is not known if each tail flies as it has flown.
  Usage at(std::size_t point) const;
  /// The spectrum's durations, or else `flown`.
  const FlightTimes& times_or(const FlightTimes& flown) const {
    return totals_ ? totals_->times : flown;
  }

 private:
  std::optional<FlightTotals> totals_;
};

}  // namespace fleettwin
