#pragma once

// Private to workbook.cpp.

#include <cstdint>
#include <deque>

#include "client/importers/table/formats/package.h"
#include "client/importers/table/formats/records.h"

namespace fleettwin {

/// How a cell's style displays its number.
enum class NumberFormat : std::uint8_t { kNumber, kDate, kTime };

struct Style {
  NumberFormat format = NumberFormat::kNumber;
  /// One that the format writes after the number, as 0.00" in" does.
  std::string unit;
};

/// What a workbook's sheets share.
struct Workbook {
  Package package;
  std::deque<std::string> strings;
  std::vector<Style> styles;
  bool counts_from_1904 = false;
};

/// Tells a string's own text from its markup and its phonetic guide.
class TextRuns {
 public:
  void open(std::string_view element) { mark(element, true); }
  void close(std::string_view element) { mark(element, false); }
  bool is_in_text() const { return is_in_run_ && !is_in_guide_; }

 private:
  void mark(std::string_view element, bool is_inside) {
    is_in_run_ = is_inside && (element == "t" || element == "v");
    is_in_guide_ = element == "rPh" ? is_inside : is_in_guide_;
  }

  bool is_in_run_ = false;
  bool is_in_guide_ = false;
};

std::unique_ptr<Records> read_worksheet(std::shared_ptr<const Workbook> workbook,
                                        const std::string& part);

}  // namespace fleettwin
