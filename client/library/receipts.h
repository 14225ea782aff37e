#pragma once

#include "fleettwin/v1/receipt.pb.h"

namespace fleettwin {

/// Adds a later request's receipt to those of the requests before it. Only the last 10,000
/// quarantined records are kept, as a gateway may run for years.
inline void add_receipt(const v1::Receipt& more, v1::Receipt& total) {
  total.set_sequence(more.sequence());
  total.set_added(total.added() + more.added());
  total.set_repeated(total.repeated() + more.repeated());
  total.set_corrected(total.corrected() + more.corrected());
  total.set_superseded(total.superseded() + more.superseded());
  constexpr int kMostQuarantined = 10'000;
  total.mutable_quarantined()->MergeFrom(more.quarantined());
  if (const int surplus = total.quarantined_size() - kMostQuarantined; surplus > 0) {
    total.mutable_quarantined()->DeleteSubrange(0, surplus);
  }
}

}  // namespace fleettwin
