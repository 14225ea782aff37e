#pragma once

#include <fmt/core.h>

#include "client/cli/options/command_line.h"
#include "client/importers/table/file_options.h"
#include "proto/suggestion.h"

namespace fleettwin::cli {

/// Prints an importer's note on standard error.
inline void print_note(const std::filesystem::path& file, const std::string& note) {
  fmt::print(stderr, "{}: note: {}\n", file.string(), note);
}

/// For any text, such as a definition.
struct TextFormat : Options {
  explicit TextFormat(const Options& command)
      : Options(command, "How to read a file, where it does not say") {}

  const std::string& encoding = optional("--encoding", "Such as ISO-8859-2 or Shift_JIS");
  const char& delimiter =
      choice<char>("--delimiter", "What parts the columns",
                   {{"auto", 0}, {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"bar", '|'}});
  const DecimalMark& decimal =
      choice<DecimalMark>("--decimal", "The decimal mark: with point, 1,234 is over a thousand",
                          {{"auto", DecimalMark::kUnknown},
                           {"point", DecimalMark::kPoint},
                           {"comma", DecimalMark::kComma}});

  FileOptions parsed() const {
    return {
        .encoding = encoding, .delimiter = delimiter, .decimal = decimal, .on_note = print_note};
  }
};

struct TableFormat : TextFormat {
  using TextFormat::TextFormat;

  const DateOrder& dates = choice<DateOrder>("--dates", "The order of a date such as 03/04/2026",
                                             {{"auto", DateOrder::kUnknown},
                                              {"dmy", DateOrder::kDayFirst},
                                              {"mdy", DateOrder::kMonthFirst},
                                              {"ymd", DateOrder::kYearFirst}});
  const std::string& sheet = optional("--sheet", "The sheet of an .xlsx workbook");
  const Words& columns = repeated("--column", "NAME=HEADING", "A column's heading in this file");
  const Words& units =
      repeated("--unit", "NAME=UNIT", "A column's unit, or none to take its numbers as they are");

  FileOptions parsed() const {
    FileOptions options = TextFormat::parsed();
    options.dates = dates;
    options.sheet = sheet;
    options.columns = pairs_in(columns, "--column NAME=HEADING");
    options.units = pairs_in(units, "--unit NAME=UNIT");
    return options;
  }

 private:
  static std::map<std::string, std::string> pairs_in(const std::vector<std::string>& given,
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
};

}  // namespace fleettwin::cli
