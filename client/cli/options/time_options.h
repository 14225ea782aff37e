#pragma once

#include <string>
#include <string_view>

#include "fleettwin/v1/twin.pb.h"

namespace fleettwin::cli {

/// A date alone is the start of that day in UTC. Throws std::invalid_argument, which names `flag`.
google::protobuf::Timestamp parse_time(const std::string& text, std::string_view flag);

/// A fact's number or a time. Empty text is now.
v1::AsOf parse_as_of(const std::string& text);

}  // namespace fleettwin::cli
