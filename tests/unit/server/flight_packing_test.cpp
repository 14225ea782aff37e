#include "server/twin/facts/flight_packing.h"

#include <gtest/gtest.h>

#include "server/store/compression.h"
#include "server/store/sqlite.h"
#include "tests/support/cracks.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

// Its channels hold decimals, means from ratios, and numbers that use every bit.
v1::Flight mixed_flight(RandomStream random) {
  auto flight = parse<v1::Flight>(
      "tail: 'T1' number: 7 hours: 1.5 channels { name: 'a' } channels { name: 'b' } channels { "
      "name: 'c' }");
  for (const Cycle& cycle : varied_flight(200, 30, random)) {
    const double range = std::round(100 * cycle.range) / 100;
    v1::Cycles& counted = *flight.mutable_channels(0)->mutable_cycles();
    counted.add_ranges(range);
    counted.add_means(
        Cycle::from_ratio(range, std::round(-30 + 99 * random.uniform()) / 100, 1).mean);
    counted.add_counts(random.uniform() < 0.1 ? 0.5 : 1);
    flight.mutable_channels(1)->mutable_samples()->add_values(std::round(1000 * cycle.mean) / 1000);
    flight.mutable_channels(2)->mutable_samples()->add_values(
        cycle.mean * std::pow(10, 600 * random.uniform() - 305));
  }
  return flight;
}

TEST(FlightPacking, LosesNoBit) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    const v1::Flight flight = mixed_flight(test_stream(seed));
    ASSERT_EQ(unpack_flight(decompress(compress(pack_flight(flight)))).SerializeAsString(),
              flight.SerializeAsString());
  }
}

TEST(FlightPacking, StoresACountedCycleInUnderFiveBytes) {
  v1::Flight flight = mixed_flight(test_stream());
  flight.mutable_channels()->DeleteSubrange(1, 2);
  EXPECT_LT(compress(pack_flight(flight)).size(), 5 * 200);
}

TEST(FlightPacking, ADamagedBodyIsRefused) {
  const std::string body = pack_flight(mixed_flight(test_stream()));
  for (std::size_t length = 0; length < body.size(); length += 7) {
    EXPECT_THROW(unpack_flight(std::string_view(body).substr(0, length)), StoreError) << length;
  }
  std::string frame = compress(body);
  frame[frame.size() / 2] ^= 1;
  EXPECT_THROW(decompress(frame), StoreError);
}

}  // namespace
}  // namespace fleettwin
