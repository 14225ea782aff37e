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

  /// From LifeOptions or RiskOptions, whose mission mix may take the place of those.
  template <class Options>
  static Spectrum of(const Options& options, const FleetModel& model) {
    Spectrum spectrum(options.spectrum(), options.spectrum_weights(), model);
    spectrum.prescribe({options.mission_mix(), model, Field("options.mission_mix")},
                       model.usage.stated_severity_sd);
    return spectrum;
  }

  /// At one control point. It is not known if each tail flies as it has flown. It has doubts
  /// only if it is of missions.
  Usage at(std::size_t point) const;
  /// Its durations. Null if it prescribes nothing.
  const FlightTimes* times() const { return totals_ ? &totals_->times : nullptr; }

 private:
  void prescribe(const MissionMix& mix, double log_sd);

  std::optional<FlightTotals> totals_;
  SeverityDoubts doubts_;
};

}  // namespace fleettwin
