#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/library/client.h"

namespace fleettwin::cli {

/// The first argument with which the shells' scripts call the program back.
inline constexpr std::string_view kCompleteWord = "__complete";

struct OptionShape {
  /// Such as "--fleet", or "TAIL" for a positional one.
  std::string name;
  bool takes_value = false;
  std::vector<std::string> choices;
};

struct CommandShape {
  std::string name;
  std::vector<OptionShape> options;
  std::vector<CommandShape> commands;
};

/// Prints what the last of `words` could become, one a line. Names of fleets, tails and control
/// points come from the server, if it answers at once. Nothing is printed where a file belongs.
void print_candidates(const CommandShape& root, const std::vector<std::string>& words,
                      const ClientOptions& connection);

}  // namespace fleettwin::cli
