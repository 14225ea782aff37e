#pragma once

#include <vector>

#include "fleettwin/v1/usage.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Counts exceedance curves from the stored flights. It refers to its arguments.
class ExceedanceCounter {
 public:
  using Curves = google::protobuf::RepeatedPtrField<v1::ExceedanceCurve>;

  /// Reads a sample of the fleet's flights, which sets the step between levels.
  ExceedanceCounter(const FleetState& fleet, const JournalReader& journal,
                    const Interrupt& interrupt);

  Curves of_fleet() const { return curves_of(fleet_sample_); }
  Curves of_tail(const TailTwin& twin) const;

 private:
  struct ChannelSample {
    std::vector<Cycle> cycles;
    double flights = 0;
    /// NaN if some flight has none.
    double hours = 0;
  };
  /// One for each of the fleet's channels.
  using Sample = std::vector<ChannelSample>;

  void add_recorded(const TailTwin& twin, std::size_t most, Sample& sample) const;
  void add_flights(const TailTwin& twin, std::size_t most, Sample& sample) const;
  Curves curves_of(const Sample& sample) const;

  const FleetState* fleet_;
  const JournalReader* journal_;
  Sample fleet_sample_;
  std::vector<double> steps_;
};

}  // namespace fleettwin
