#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>
#include <string_view>

#include "models/probability/columns.h"

namespace fleettwin {

/// Names the random numbers of one control point of one tail.
struct StreamKey {
  std::uint64_t seed = 0;
  std::uint64_t names = 0;

  static StreamKey of(std::uint64_t seed, std::string_view tail, std::string_view control_point);

  auto operator<=>(const StreamKey&) const = default;
};

/// What a stream is drawn for. The numbers are part of every answer: never reuse or change one.
enum class Purpose : std::uint8_t {
  kPrior = 1,
  kDiagnosis = 2,
  kRestart = 3,
  kCoupling = 4,
  kPrognosis = 5,
  kForecast = 6,
  kMessage = 7,
  kPairwise = 8,
  kPairwiseAnswer = 9,
  kBacktest = 10,
  kRenewal = 11,
  kRisk = 12,
  kSlopePoints = 13,
  kSensitivity = 14,
  kDesign = 15,
};

/// Counter-based random numbers (Philox, Salmon et al. 2011). A stream depends on its key, flight
/// and purpose alone, so no answer depends on threads, batches or what was drawn before.
class RandomStream {
 public:
  RandomStream(StreamKey key, std::uint32_t flight, Purpose purpose)
      : key_(key), flight_(flight), purpose_(purpose) {}

  /// An independent stream, the same for the same `index` whatever has been drawn from this one.
  RandomStream branch(std::uint64_t index) const;

  /// Uniform on the open interval (0, 1).
  double uniform();
  void fill_uniform(std::span<double> values);
  void fill_normal(std::span<double> values);
  /// Standard normal scores. A column does not depend on how many follow it.
  Columns normal_columns(std::size_t rows, std::size_t columns);

 private:
  std::array<double, 4> next_block();

  StreamKey key_;
  std::uint32_t flight_;
  Purpose purpose_;
  std::uint64_t branch_ = 0;
  std::uint64_t block_ = 0;
};

}  // namespace fleettwin
