#include "client/cli/options/file_format_options.h"

#include <fmt/core.h>

#include "proto/suggestion.h"

namespace fleettwin::cli {
namespace {

std::map<std::string, std::string> pairs_in(const std::vector<std::string>& given,
                                            std::string_view form) {
  std::map<std::string, std::string> pairs;
  for (const std::string& pair : given) {
    const std::size_t sign = pair.find('=');
    if (sign == std::string::npos || sign == 0 || sign + 1 == pair.size() ||
        !pairs.emplace(pair.substr(0, sign), pair.substr(sign + 1)).second) {
      throw std::invalid_argument(
          fmt::format("write {} once for each name, not {}", form, quote(pair)));
    }
  }
  return pairs;
}

}  // namespace

void print_note(const std::filesystem::path& file, const std::string& note) {
  fmt::print(stderr, "{}: note: {}\n", file.string(), note);
}

FileOptions TableFormat::parsed() const {
  FileOptions options = TextFormat::parsed();
  options.dates = dates;
  options.sheet = sheet;
  options.columns = pairs_in(columns, "--column NAME=HEADING");
  options.units = pairs_in(units, "--unit NAME=UNIT");
  return options;
}

}  // namespace fleettwin::cli
