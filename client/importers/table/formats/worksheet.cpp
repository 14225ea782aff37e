#include "client/importers/table/formats/worksheet.h"

#include <absl/strings/numbers.h>
#include <absl/time/civil_time.h>
#include <fmt/core.h>

#include <cmath>
#include <optional>

namespace fleettwin {
namespace {

constexpr double kSecondsInDay = 86'400;
constexpr double kLastDay = 2'958'465;  // 31 December 9999

std::optional<std::size_t> index_of(std::string_view text) {
  std::size_t index = 0;
  return absl::SimpleAtoi(absl::string_view(text.data(), text.size()), &index)
             ? std::optional(index)
             : std::nullopt;
}

// From 1 for "A7". 0 if there is no reference.
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, 4)) {
    column = letter >= 'A' && letter <= 'Z' ? 26 * column + (letter - 'A' + 1) : column;
  }
  return column;
}

class Worksheet final : public Records, private XmlVisitor {
 public:
  Worksheet(std::shared_ptr<const Workbook> workbook, const std::string& part)
      : workbook_(std::move(workbook)), reader_(workbook_->package, part, *this) {}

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
    runs_.open(element);
    if (element == "row") {
      row_ = {index_of(attributes["r"]).value_or(row_.line + 1)};
      column_ = length_ = 0;
    } else if (element == "c") {
      const std::size_t named = column_of(attributes["r"]);
      column_ = named > 0 ? named : column_ + 1;
      type_ = attributes["t"];
      const std::size_t style = index_of(attributes["s"]).value_or(0);
      style_ = style < workbook_->styles.size() ? workbook_->styles[style] : Style();
      value_.clear();
      has_formula_ = false;
    }
    has_formula_ = has_formula_ || element == "f";
  }

  void text(std::string_view piece) override {
    if (runs_.is_in_text()) {
      spend(piece.size());
      value_ += piece;
    }
  }

  void close(std::string_view element) override {
    runs_.close(element);
    if (element == "row" && row_.filled() > 0) {
      ready_.push_back({row_.line, std::move(row_.cells)});
    }
    if (Cell cell = element == "c" ? finish_cell() : Cell(); !cell.text.empty()) {
      if (column_ == 0 || column_ > kMostColumns) {
        workbook_->package.refuse("a cell lies beyond the last column");
      }
      spend(cell.text.size());
      row_.cells.resize(std::max(row_.cells.size(), column_));
      row_.cells[column_ - 1] = std::move(cell);
    }
  }

  void spend(std::size_t bytes) {
    if (length_ += bytes; length_ > kLongestRecord) {
      workbook_->package.refuse(fmt::format("row {} is longer than 1 MiB", row_.line));
    }
  }

  Cell finish_cell() const {
    // Left empty, it could pass for a cell that the user left empty.
    if (has_formula_ && value_.empty() && type_ != "str") {
      return {"a formula with no saved value"};
    }
    if (type_ == "s" && !value_.empty()) {
      const std::size_t index = index_of(value_).value_or(SIZE_MAX);
      if (index >= workbook_->strings.size()) {
        workbook_->package.refuse(fmt::format("row {} has lost its text", row_.line));
      }
      return {workbook_->strings[index]};
    }
    if (type_ == "b") {
      return {value_ == "0" ? "FALSE" : "TRUE"};
    }
    double number = 0;
    if ((type_.empty() || type_ == "n") && absl::SimpleAtod(value_, &number)) {
      return show(number);
    }
    return {std::string(trimmed(value_))};
  }

  Cell show(double number) const {
    if (style_.format == NumberFormat::kNumber || !(number >= 0 && number <= kLastDay)) {
      return {fmt::format("{}{}", number, style_.unit), true};
    }
    const std::int64_t seconds = std::llround(number * kSecondsInDay);
    if (style_.format == NumberFormat::kTime) {
      return {fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)};
    }
    // Excel counts a 29 February 1900, so this is its day 0 for all later dates.
    const absl::CivilSecond start = workbook_->counts_from_1904 ? absl::CivilSecond(1904, 1, 1)
                                                                : absl::CivilSecond(1899, 12, 30);
    return {absl::FormatCivilTime(start + seconds)};
  }

  std::shared_ptr<const Workbook> workbook_;
  PartReader reader_;
  std::deque<Record> ready_;
  Record row_;
  std::size_t length_ = 0;
  TextRuns runs_;

  // The cell that is being read.
  std::size_t column_ = 0;
  std::string type_;
  Style style_;
  std::string value_;
  bool has_formula_ = false;
};

}  // namespace

std::unique_ptr<Records> read_worksheet(std::shared_ptr<const Workbook> workbook,
                                        const std::string& part) {
  return std::make_unique<Worksheet>(std::move(workbook), part);
}

}  // namespace fleettwin
