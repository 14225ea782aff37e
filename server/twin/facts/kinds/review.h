#pragma once

// A person's decision to release or void a flight. Its body names the version of the flight that
// was reviewed, so that it lapses when the flight is corrected.

#include "fleettwin/v1/screening.pb.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// Throws an Error that names a field under `field`.
void offer_review(WriteBatch& batch, v1::FlightReview review, const Field& field);

}  // namespace fleettwin
