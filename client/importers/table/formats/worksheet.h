#pragma once

// Private to workbook.cpp.

#include <cstdint>
#include <deque>

#include "client/importers/table/formats/number_format.h"
#include "client/importers/table/formats/package.h"
#include "client/importers/table/formats/records.h"
#include "client/importers/table/formats/sheet_survey.h"

namespace fleettwin {

struct Style {
  /// Styles share their formats. Never null.
  std::shared_ptr<const NumberFormat> format;
  bool is_struck_out = false;
};

/// What a workbook says of the values that are saved with its formulas.
enum class SavedResults : std::uint8_t {
  /// It has no calculation properties, which a spreadsheet would have written.
  kUnsaid,
  kComputed,
  /// It asks to be calculated when it is opened. Libraries that compute nothing write that, and
  /// save 0 for each formula.
  kMayBePlaceholders,
  /// It was saved without being calculated.
  kStale,
};

/// What a workbook's sheets share.
struct Workbook {
  struct SharedString {
    std::string text;
    bool is_struck_out = false;
  };

  Package package;
  std::deque<SharedString> strings;
  std::vector<Style> styles;
  bool counts_from_1904 = false;
  bool has_conditional_strike = false;
  SavedResults results = SavedResults::kUnsaid;
};

/// Whether the element is a font's strike-through, which is on unless it says otherwise.
inline bool is_strike(std::string_view element, XmlVisitor::Attributes attributes) {
  return element == "strike" && (attributes["val"].empty() || is_xml_true(attributes["val"]));
}

/// Tells a string's own text from its markup and its phonetic guide.
class TextRuns {
 public:
  void open(std::string_view element, XmlVisitor::Attributes attributes) {
    mark(element, true);
    is_struck_ = is_struck_ || is_strike(element, attributes);
  }
  void close(std::string_view element) {
    mark(element, false);
    is_struck_ = is_struck_ && element != "r";
  }
  bool is_in_text() const { return is_in_run_ && !is_in_guide_; }
  bool is_struck_out(std::string_view piece) const { return is_struck_ && !trimmed(piece).empty(); }

 private:
  void mark(std::string_view element, bool is_inside) {
    is_in_run_ = is_inside && (element == "t" || element == "v");
    is_in_guide_ = element == "rPh" ? is_inside : is_in_guide_;
  }

  bool is_in_run_ = false;
  bool is_in_guide_ = false;
  bool is_struck_ = false;
};

std::unique_ptr<Records> read_worksheet(std::shared_ptr<const Workbook> workbook,
                                        const std::string& part,
                                        std::shared_ptr<const SheetSurvey> survey);

}  // namespace fleettwin
