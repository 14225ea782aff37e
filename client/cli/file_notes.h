#pragma once

#include <string>

#include "proto/error.h"

namespace fleettwin {

/// The server's refusal of an item in a list, in words for the item's line of a file.
std::string reason_of(const Error& refusal);

}  // namespace fleettwin
