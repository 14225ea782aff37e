#include "client/importers/table/formats/sheet_survey.h"

#include <algorithm>
#include <charconv>

#include "client/importers/table/faults.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostMergedRanges = 2'000'000;

std::size_t row_of(std::string_view reference) {
  reference.remove_prefix(std::min(reference.find_first_of("0123456789"), reference.size()));
  std::size_t row = 0;
  std::from_chars(reference.begin(), reference.end(), row);
  return row;
}

class SheetSurveyor final : public XmlVisitor {
 public:
  explicit SheetSurveyor(SheetSurvey& survey) : survey_(&survey) {}

  void open(std::string_view element, Attributes attributes) override {
    is_in_result_ = element == "v" && has_formula_;
    has_formula_ = element == "f";
    if (element == "sheetCalcPr") {
      survey_->asks_for_calculation = is_xml_true(attributes["fullCalcOnLoad"]);
    } else if (element == "mergeCell" && survey_->merged.size() <= kMostMergedRanges) {
      const std::string_view first = attributes["ref"];
      const std::string_view last = first.substr(first.find(':') + 1);
      const MergedRange range{row_of(first), row_of(last), column_of(first), column_of(last)};
      if (range.first_column > 0 && range.first_column <= Records::kMostColumns) {
        survey_->merged.push_back(range);
      }
    }
  }

  void text(std::string_view piece) override {
    if (is_in_result_ && piece.find_first_not_of("0. \t\r\n") != std::string_view::npos) {
      survey_->has_results = true;
    }
  }

 private:
  SheetSurvey* survey_;
  bool has_formula_ = false;
  bool is_in_result_ = false;
};

}  // namespace

std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, std::min<std::size_t>(reference.find(':'), 4))) {
    column = letter >= 'A' && letter <= 'Z' ? 26 * column + (letter - 'A' + 1) : column;
  }
  return column;
}

SheetSurvey survey_sheet(const Package& package, const std::string& part) {
  SheetSurvey survey;
  try {
    SheetSurveyor surveyor(survey);
    package.read(part, surveyor);
  } catch (const FileError&) {
    return {};
  }
  if (survey.merged.size() > kMostMergedRanges) {
    package.refuse("it has too many merged cells");
  }
  std::ranges::sort(survey.merged, {}, &MergedRange::first_row);
  return survey;
}

std::size_t MergedCells::fill(Record& row) {
  for (; next_ < ranges_->size() && (*ranges_)[next_].first_row <= row.line; ++next_) {
    const MergedRange& range = (*ranges_)[next_];
    const bool has_value = range.first_row == row.line && range.first_column <= row.cells.size();
    open_[range.first_column] = {range, has_value ? row.cells[range.first_column - 1] : Cell()};
  }
  std::erase_if(open_, [&](const auto& entry) { return entry.second.range.last_row < row.line; });
  std::size_t added = 0;
  std::size_t column = 0;
  for (const auto& [first, open] : open_) {
    // LibreOffice can keep the values that a merged cell covers.
    for (column = std::max(column, first);
         column <= std::min(open.range.last_column, row.cells.size()); ++column) {
      Cell& cell = row.cells[column - 1];
      if (!cell.text.empty() && cell.text != open.value.text) {
        cell.caveat = Cell::Caveat::kCovered;
      }
    }
    const std::string& own = row.text(first - 1);
    if (row.line > open.range.first_row && !open.value.text.empty() &&
        (own.empty() || own == open.value.text)) {
      row.cells.resize(std::max(row.cells.size(), first));
      row.cells[first - 1] = open.value;
      row.cells[first - 1].is_from_above = true;
      added += open.value.text.size();
    }
  }
  return added;
}

}  // namespace fleettwin
