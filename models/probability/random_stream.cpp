#include "models/probability/random_stream.h"

#include <Random123/philox.h>
#include <xxhash.h>

#include <algorithm>

#include "models/probability/vector_math_kernel.h"

namespace fleettwin {

StreamKey StreamKey::of(std::uint64_t seed, std::string_view tail, std::string_view control_point) {
  const std::uint64_t of_tail = XXH3_64bits(tail.data(), tail.size());
  return {seed, XXH3_64bits_withSeed(control_point.data(), control_point.size(), of_tail)};
}

std::array<double, 4> RandomStream::next_block() {
  const r123::Philox4x64::ctr_type counter{
      {block_++, flight_, static_cast<std::uint64_t>(purpose_), branch_}};
  const auto bits = r123::Philox4x64()(counter, {{key_.seed, key_.names}});
  std::array<double, 4> block{};
  std::ranges::transform(bits.v, block.begin(), [](std::uint64_t word) {
    return (static_cast<double>(static_cast<std::int64_t>(word >> 12U)) + 0.5) * 0x1p-52;
  });
  return block;
}

RandomStream RandomStream::branch(std::uint64_t index) const {
  RandomStream branched(key_, flight_, purpose_);
  branched.branch_ = XXH3_64bits_withSeed(&index, sizeof index, branch_);
  return branched;
}

double RandomStream::uniform() {
  return next_block()[0];
}

void RandomStream::fill_uniform(std::span<double> values) {
  while (!values.empty()) {
    const auto block = next_block();
    const std::size_t count = std::min(block.size(), values.size());
    std::copy_n(block.begin(), count, values.begin());
    values = values.subspan(count);
  }
}

Columns RandomStream::normal_columns(std::size_t rows, std::size_t columns) {
  Columns scores(rows, columns);
  for (std::size_t column = 0; column < columns; ++column) {
    fill_normal(scores[column]);
  }
  return scores;
}

void RandomStream::fill_normal(std::span<double> values) {
  const std::size_t pairs = values.size() / 2;
  fill_uniform(values);
  box_muller(values.first(pairs), values.subspan(pairs, pairs));
  if (values.size() % 2 == 1) {
    double partner = uniform();
    box_muller(values.last(1), {&partner, 1});
  }
}

}  // namespace fleettwin
