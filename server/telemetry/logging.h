#pragma once

#include <string>

namespace fleettwin {

/// Sends spdlog's messages to standard error, as text or as one JSON object a line.
void start_logging(const std::string& level, bool as_json);

}  // namespace fleettwin
