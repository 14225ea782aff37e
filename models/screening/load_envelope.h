#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "models/screening/sample_statistics.h"
#include "models/screening/screening_options.h"

namespace fleettwin {

/// Whether recorders write this value in place of a sample that they lack, as −9999.
bool is_missing_value_code(double load);

/// Tells a flight's outlying peaks and valleys from the rest.
///
/// The envelope spans the stresses without the outer 2% on each side, and its scale is the larger
/// of its width and its furthest stress. An outlier is measured by its distance from the envelope,
/// in scales. A hard manoeuvre takes several samples to build, and is no outlier.
class LoadEnvelope {
 public:
  enum class Load : std::uint8_t { kOrdinary, kSpike, kImpossible, kMissingValue };

  /// `raw` is absent if only the peaks and valleys are known.
  LoadEnvelope(std::span<const double> reversals, const std::optional<SampleStatistics>& raw,
               const ChannelPhysics& physics);

  /// If true, there is no need to classify.
  bool is_all_ordinary() const { return is_all_ordinary_; }
  Load classify(double load) const;

 private:
  const ChannelPhysics* physics_;
  bool is_all_ordinary_ = true;
  /// Whether there were enough peaks and valleys to leave the outer ones out.
  bool is_trimmed_ = false;
  /// These are stresses.
  std::optional<double> largest_step_;
  double low_ = 0;
  double high_ = 0;
};

/// Whether a counted cycle reaches a stress that no part can have borne.
bool is_impossible(const Cycle& load, const ChannelPhysics& physics);

}  // namespace fleettwin
