#pragma once

// The loads of one flight. Its body is packed (flight_packing.h) and then compressed.

#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// A flight with its body built. That takes time, so it is done before the write lock is taken.
struct PreparedFlight {
  /// `flight` comes from a FlightAssembler, and `path` is its place in the request.
  PreparedFlight(v1::Flight flight, Field path);

  Identity identity;
  Field field;
  std::vector<std::string> channels;
  std::string body;
};

/// Returns whether the flight changes anything. Throws an Error if it is refused.
bool offer_flight(WriteBatch& batch, const PreparedFlight& flight, bool is_correction);

/// A withdrawn flight has no channels. Throws StoreError if the fact is damaged.
v1::Flight read_flight(const Fact& stored);

}  // namespace fleettwin
