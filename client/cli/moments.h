#pragma once

#include <string>
#include <string_view>

#include "fleettwin/v1/twin.pb.h"

namespace fleettwin {

// These throw std::invalid_argument, which names the flag.

/// A date alone is the start of that day in UTC.
google::protobuf::Timestamp time_in(const std::string& text, std::string_view flag);

/// A fact's number or a time. Empty text is now.
v1::AsOf moment_in(const std::string& text);

}  // namespace fleettwin
