#include "client/importers/table/formats/worksheet.h"

#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include <algorithm>
#include <optional>

namespace fleettwin {
namespace {

std::optional<std::size_t> index_of(std::string_view text) {
  std::size_t index = 0;
  return absl::SimpleAtoi(absl::string_view(text.data(), text.size()), &index)
             ? std::optional(index)
             : std::nullopt;
}

class Worksheet final : public Records, private XmlVisitor {
 public:
  Worksheet(std::shared_ptr<const Workbook> workbook, const std::string& part,
            std::shared_ptr<const SheetSurvey> survey)
      : workbook_(std::move(workbook)),
        survey_(std::move(survey)),
        merged_(survey_->merged),
        reader_(workbook_->package, part, *this) {}

  bool next(Record& record) override {
    while (ready_.empty() && reader_.read_more()) {
    }
    if (ready_.empty()) {
      return false;
    }
    record = std::move(ready_.front());
    ready_.pop_front();
    return true;
  }

 private:
  void open(std::string_view element, Attributes attributes) override {
    runs_.open(element, attributes);
    if (element == "row") {
      row_ = {index_of(attributes["r"]).value_or(row_.line + 1)};
      column_ = length_ = 0;
      is_row_struck_ = !attributes["s"].empty() && style_at(attributes["s"]).is_struck_out;
    } else if (element == "c") {
      const std::size_t named = column_of(attributes["r"]);
      column_ = named > 0 ? named : column_ + 1;
      type_ = attributes["t"];
      const Style& style = style_at(attributes["s"]);
      format_ = style.format.get();
      is_struck_ = style.is_struck_out || is_row_struck_;
      value_.clear();
      has_formula_ = has_value_ = false;
    }
    has_formula_ = has_formula_ || element == "f";
    has_value_ = has_value_ || element == "v" || element == "is";
  }

  void text(std::string_view piece) override {
    if (runs_.is_in_text()) {
      spend(piece.size());
      value_ += piece;
      is_struck_ = is_struck_ || runs_.is_struck_out(piece);
    }
  }

  void close(std::string_view element) override {
    runs_.close(element);
    if (element == "row" && row_.filled() > 0) {
      spend(merged_.fill(row_));
      ready_.push_back({row_.line, std::move(row_.cells)});
    }
    if (Cell cell = element == "c" ? finish_cell() : Cell(); !cell.text.empty()) {
      if (column_ == 0 || column_ > kMostColumns) {
        workbook_->package.refuse("a cell lies beyond the last column");
      }
      spend(cell.text.size());
      cell.is_struck_out = cell.is_struck_out || is_struck_;
      row_.cells.resize(std::max(row_.cells.size(), column_));
      row_.cells[column_ - 1] = std::move(cell);
    }
  }

  static const Style& plain_style() {
    static const Style plain{std::make_shared<NumberFormat>()};
    return plain;
  }

  const Style& style_at(std::string_view attribute) const {
    const std::size_t index = index_of(attribute).value_or(0);
    return index < workbook_->styles.size() ? workbook_->styles[index] : plain_style();
  }

  void spend(std::size_t bytes) {
    if (length_ += bytes; length_ > kLongestRecord) {
      workbook_->package.refuse(fmt::format("row {} is longer than 1 MiB", row_.line));
    }
  }

  bool lacks_result() const {
    using enum SavedResults;
    const SavedResults results = workbook_->results;
    if (!has_value_ || (value_.empty() && type_ != "str") || results == kStale) {
      return true;
    }
    const bool may_be_placeholder = results == kMayBePlaceholders ||
                                    survey_->asks_for_calculation ||
                                    (results == kUnsaid && !survey_->has_results);
    return may_be_placeholder && type_ != "s" &&
           value_.find_first_not_of("0.") == std::string::npos;
  }

  Cell finish_cell() const {
    // Left empty, it could pass for a cell that the user left empty.
    if (has_formula_ && lacks_result()) {
      return {"a formula that was never computed", false, Cell::Caveat::kUncomputed};
    }
    if (value_.empty()) {
      return {};
    }
    if (type_ == "s") {
      const std::size_t index = index_of(value_).value_or(SIZE_MAX);
      if (index >= workbook_->strings.size()) {
        workbook_->package.refuse(fmt::format("row {} has lost its text", row_.line));
      }
      const auto& [shared, is_struck_out] = workbook_->strings[index];
      return {.text = format_->show(shared), .is_struck_out = is_struck_out};
    }
    if (type_ == "b") {
      return {value_ == "0" || value_ == "false" ? "FALSE" : "TRUE"};
    }
    double number = 0;
    if ((type_.empty() || type_ == "n") && absl::SimpleAtod(value_, &number)) {
      return format_->show(number, workbook_->counts_from_1904);
    }
    return {format_->show(std::string(trimmed(value_)))};
  }

  std::shared_ptr<const Workbook> workbook_;
  std::shared_ptr<const SheetSurvey> survey_;
  MergedCells merged_;
  PartReader reader_;
  std::deque<Record> ready_;
  Record row_;
  std::size_t length_ = 0;
  bool is_row_struck_ = false;
  TextRuns runs_;

  // The cell that is being read.
  std::size_t column_ = 0;
  std::string type_;
  const NumberFormat* format_ = plain_style().format.get();
  std::string value_;
  bool has_formula_ = false;
  bool has_value_ = false;
  bool is_struck_ = false;
};

}  // namespace

std::unique_ptr<Records> read_worksheet(std::shared_ptr<const Workbook> workbook,
                                        const std::string& part,
                                        std::shared_ptr<const SheetSurvey> survey) {
  return std::make_unique<Worksheet>(std::move(workbook), part, std::move(survey));
}

}  // namespace fleettwin
