#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace fleettwin {

/// Random numbers for the many small draws of a long run, with one stream for each particle.
///
/// A particle's stream follows from one of its scores alone, so its run can be repeated. Draws are
/// SplitMix64 (Steele et al. 2014) of the stream and a counter, which costs a nanosecond.
class ParticleNoise {
 public:
  explicit ParticleNoise(std::span<const double> scores);

  std::size_t rows() const { return keys_.size(); }

  /// Moves every stream on by one draw.
  void advance() { counter_ += 0x9E3779B97F4A7C15; }
  /// The particle's current draw, on (0, 1).
  double uniform(std::size_t row) const {
    return (static_cast<double>(static_cast<std::int64_t>(bits(row) >> 12U)) + 0.5) * 0x1p-52;
  }
  /// Advances, and gives every particle one of 16,384 equally likely normal scores, within ±4.
  void fill_normal(std::span<double> scores);

 private:
  std::uint64_t bits(std::size_t row) const {
    std::uint64_t word = keys_[row] + counter_;
    word = (word ^ (word >> 30U)) * 0xBF58476D1CE4E5B9;
    word = (word ^ (word >> 27U)) * 0x94D049BB133111EB;
    return word ^ (word >> 31U);
  }

  std::vector<std::uint64_t> keys_;
  std::uint64_t counter_ = 0;
};

}  // namespace fleettwin
