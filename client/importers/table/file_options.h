#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace fleettwin {

enum class DecimalMark : std::uint8_t { kUnknown, kPoint, kComma };
enum class DateOrder : std::uint8_t { kUnknown, kDayFirst, kMonthFirst, kYearFirst };
enum class EmptySize : std::uint8_t { kRefuse, kNothingFound, kCrackFound, kSkip };

/// What a user has said about a file. Whatever is left unsaid is taken from the file if that
/// settles it, and is a fault if it does not.
struct FileOptions {
  static void ignore_note(const std::filesystem::path& /*file*/, const std::string& /*note*/) {}
  static void ignore_line(std::size_t /*line*/) {}

  /// The bytes of a file that is in memory. Its path then only names it.
  std::optional<std::string_view> contents;
  /// A name that iconv knows.
  std::string encoding;
  char delimiter = 0;
  DecimalMark decimal = DecimalMark::kUnknown;
  DateOrder dates = DateOrder::kUnknown;
  /// Of a workbook.
  std::string sheet;
  /// By a column's usual name: its heading in this file, and its unit.
  std::map<std::string, std::string> columns;
  std::map<std::string, std::string> units;
  EmptySize empty_size = EmptySize::kRefuse;

  /// Is told how the file was read, wherever a user might want to check that.
  std::function<void(const std::filesystem::path&, const std::string&)> on_note = ignore_note;
  /// Is told each row's line as it is reached.
  std::function<void(std::size_t)> on_line = ignore_line;
};

}  // namespace fleettwin
