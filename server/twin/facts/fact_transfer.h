#pragma once

// Exporting facts from a journal, and importing them into another.

#include "fleettwin/v1/fact.pb.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// A fact of an unknown kind gets no body. Throws StoreError if the fact is damaged.
v1::Fact export_fact(const Fact& fact);

/// Offers as many of the first facts as can share a commit, and checks each as if it were new.
/// Returns how many of those the fleet had already. Throws an Error that names a field under
/// "facts".
std::size_t offer_imported(WriteBatch& batch, const std::string& fleet,
                           const google::protobuf::RepeatedPtrField<v1::Fact>& facts,
                           const std::string& importer);

}  // namespace fleettwin
