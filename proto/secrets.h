#pragma once

#include <string>

namespace fleettwin {

/// A new token's secret: 256 random bits, after a prefix that scanners can look for.
std::string new_secret();

/// The whole of a key, a certificate or a token's file, or nothing for an empty path. Throws
/// std::runtime_error if it cannot be read or is empty.
std::string read_credential(const std::string& file);

}  // namespace fleettwin
