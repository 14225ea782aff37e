#pragma once

#include <xxhash.h>

#include <cstdint>
#include <span>
#include <string_view>

namespace fleettwin {

struct LoadRun;
struct Observation;
struct FlightInterval;

/// Folds more bytes into a digest, which names all that some result was computed from.
inline std::uint64_t digest_of(std::string_view bytes, std::uint64_t before = 0) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), before);
}

inline std::uint64_t digest_of(std::span<const double> numbers, std::uint64_t before) {
  return XXH3_64bits_withSeed(numbers.data(), numbers.size_bytes(), before);
}

std::uint64_t digest_of(std::span<const LoadRun> series, std::uint64_t before);
std::uint64_t digest_of(const FlightInterval& interval, std::uint64_t before);
std::uint64_t digest_of(const Observation& observation, std::uint64_t before);

}  // namespace fleettwin
