#pragma once

#include <set>

#include "fleettwin/v1/twin.pb.h"
#include "server/twin/state/tail_twin.h"

namespace fleettwin {

using Flags = std::set<v1::Flag>;

Flags flags_of(const Diagnosis& diagnosis);
Flags flags_of(const PartRecord& record);

/// What a tail's own observations at one control point give cause to flag.
Flags observation_flags(const TailTwin& twin, std::size_t index);

/// Adds a flag to an answer's, which stay in order.
template <class Answer>
void add_flag(v1::Flag flag, Answer& answer) {
  std::set<int> flags(answer.flags().begin(), answer.flags().end());
  flags.insert(flag);
  answer.mutable_flags()->Assign(flags.begin(), flags.end());
}

}  // namespace fleettwin
