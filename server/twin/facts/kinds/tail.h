#pragma once

// A tail's membership of its fleet. Retiring or reinstating it is a correction.

#include <span>

#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// Returns the tails that were added or reinstated. Throws an Error that names `field`.
std::vector<std::string> offer_tails(WriteBatch& batch, std::span<const std::string> tails,
                                     bool reinstate, const Field& field);
void offer_retirement(WriteBatch& batch, const std::string& tail, const Field& field);

}  // namespace fleettwin
