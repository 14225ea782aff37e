#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/importers/table/formats/records.h"

namespace fleettwin {

/// What a workbook's number format says that a number means (ECMA-376 Part 1, 18.8.30 and
/// 18.8.31). Its rounding, padding and colours are not applied.
class NumberFormat {
 public:
  /// The part of a format between semicolons.
  struct Section {
    enum class Kind : std::uint8_t { kWords, kNumber, kText, kDate, kTimeOfDay, kElapsed };
    struct Condition {
      /// Such as "<=".
      std::string comparison;
      double limit = 0;
    };

    Kind kind = Kind::kWords;
    std::optional<Condition> condition;
    /// The literal text before the first placeholder, and the rest of it.
    std::string prefix;
    std::string suffix;
    /// Each divides the number by 1,000.
    int scaling_commas = 0;
    bool is_percent = false;
    bool has_second_fraction = false;
  };

  explicit NumberFormat(std::string_view code = "General");
  /// One that a workbook names by its ID alone.
  static NumberFormat built_in(std::size_t id);

  /// A date comes as 2026-03-04T09:30:00, a time of day as 09:30:00, and elapsed time as 26:30:00.
  /// A number comes with any unit or bound that the format writes beside it.
  Cell show(double number, bool counts_from_1904) const;
  /// A cell's text, with what the format writes beside text.
  std::string show(const std::string& text) const;

 private:
  const Section& section_for(double number) const;

  /// Never empty.
  std::vector<Section> sections_;
  Section for_text_;
};

}  // namespace fleettwin
