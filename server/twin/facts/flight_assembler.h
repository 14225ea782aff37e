#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "fleettwin/v1/loads.pb.h"
#include "models/loads/rainflow.h"
#include "models/screening/sample_statistics.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

inline constexpr std::uint32_t kLastFlightNumber = 10'000'000;

/// Microseconds since 1970. Throws an Error that names `field` if it is not a time.
std::int64_t microseconds_of(const google::protobuf::Timestamp& time, const Field& field);

/// Checks the parts of one flight and joins them into its stored form, which is the same however
/// the flight was cut: channels are named and in order, samples are reduced to their statistics and
/// to the peaks and valleys of each spell on the ground or in the air, and every cycle has a count.
class FlightBuilder {
 public:
  /// Throws an Error that names a field under `field`.
  void add(const v1::Flight& part, const FleetModel& model, const Field& field);
  /// Throws if the flight has no loads. The result has no tail or number.
  v1::Flight finish(const Field& field);

  /// How many numbers it holds.
  std::size_t size() const;

 private:
  struct ChannelLoads {
    void add_samples(const v1::Samples& given, const Field& field);
    void end_spell();
    v1::Samples finish_samples();

    bool is_raw = false;
    std::size_t samples = 0;
    ReversalFilter filter;
    std::vector<double> reversals;
    SampleAccumulator in_air;
    std::optional<std::uint64_t> lost;
    bool has_marks = false;
    bool is_on_ground = false;
    /// For each reversal of the spells that have ended.
    std::vector<bool> on_ground;
    v1::Cycles cycles;
  };

  std::map<std::string, ChannelLoads> channels_;
  v1::Flight flight_;
};

/// The flights of one load stream, which may arrive in interleaved parts.
class FlightAssembler {
 public:
  /// Returns the whole flight if this was its last part. Throws as FlightBuilder does.
  std::optional<v1::Flight> add(const v1::Flight& part, const FleetModel& model,
                                const Field& field);
  /// Throws if a flight is still waiting for its last part.
  void finish() const;

 private:
  std::map<std::pair<std::string, std::uint32_t>, FlightBuilder> unfinished_;
  std::size_t held_ = 0;
};

}  // namespace fleettwin
