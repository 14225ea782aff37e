#pragma once

// Facts on their way out of a journal, and into another.

#include "fleettwin/v1/fact.pb.h"
#include "server/twin/facts/draft.h"

namespace fleettwin {

/// A flight that has no body gets only its identity. Throws StoreError if the fact is damaged.
v1::Fact describe_fact(const Fact& fact);

/// Offers as many of the first facts as can share a commit, and checks each as if it were new.
/// Returns how many of those the fleet had already. Throws an Error that names a field under
/// "facts".
std::size_t offer_imported(Draft& draft, const std::string& fleet,
                           const google::protobuf::RepeatedPtrField<v1::Fact>& facts,
                           const std::string& importer);

}  // namespace fleettwin
