#include "client/cli/file_notes.h"

#include <fmt/core.h>

#include "client/cli/commands.h"
#include "proto/suggestion.h"

namespace fleettwin {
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

FileOptions Arguments::file_options() const {
  return {.encoding = encoding,
          .delimiter = delimiter,
          .decimal = decimal,
          .dates = dates,
          .sheet = sheet,
          .columns = pairs_in(columns, "--column NAME=HEADING"),
          .units = pairs_in(units, "--unit NAME=UNIT"),
          .empty_size = empty_size,
          .on_note = [](const std::filesystem::path& source, const std::string& note) {
            fmt::print(stderr, "{}: note: {}\n", source.string(), note);
          }};
}

std::string reason_of(const Error& refusal) {
  const std::string_view path = refusal.field();
  const std::size_t dot = path.find('.');
  const bool names_a_field = dot != std::string_view::npos && refusal.code() != Code::kNotFound;
  return fmt::format("{}{}{}{}", names_a_field ? path.substr(dot + 1) : "",
                     names_a_field ? ": " : "", refusal.reason(),
                     refusal.code() == Code::kAlreadyExists ? " (--correct)" : "");
}

}  // namespace fleettwin
