#pragma once

// What the source file of a command includes: the means to declare it, to call a server and to
// print. main.cpp needs only commands.h, which is free of protobuf.

#include <fmt/format.h>

#include "client/cli/commands.h"
#include "client/cli/options/connection_options.h"
#include "client/cli/options/file_format_options.h"
#include "client/cli/output/table.h"
#include "client/cli/output/wording.h"
#include "proto/suggestion.h"
