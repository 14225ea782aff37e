#pragma once

#include "server/program/settings.h"

namespace fleettwin {

/// Until SIGTERM or SIGINT. Throws if it cannot start, or may not as it is set up.
void serve(const Settings& settings);

}  // namespace fleettwin
