#include "client/importers/table/formats/csv.h"

#include "client/importers/table/faults.h"

namespace fleettwin {
namespace {

constexpr int kEnd = -1;
constexpr std::size_t kCsvChunk = 1 << 16;

class CsvRecords final : public Records {
 public:
  CsvRecords(DiskFile text, char delimiter) : text_(std::move(text)), delimiter_(delimiter) {}

  bool next(Record& record) override {
    while (peek() != kEnd) {
      read_record(record);
      if (record.filled() > 0) {
        return true;
      }
    }
    return false;
  }

 private:
  int peek() {
    if (place_ == buffer_.size()) {
      offset_ += buffer_.size();
      buffer_ = text_.read(offset_, kCsvChunk);
      place_ = 0;
    }
    return buffer_.empty() ? kEnd : static_cast<unsigned char>(buffer_[place_]);
  }

  // The next character, with every kind of line end as '\n'.
  int take() {
    int letter = peek();
    place_ += letter == kEnd ? 0 : 1;
    if (letter == '\r') {
      place_ += peek() == '\n' ? 1 : 0;
      letter = '\n';
    }
    next_line_ += letter == '\n' ? 1 : 0;
    if (letter == 0) {
      refuse("this is not text; save the file as CSV or .xlsx");
    }
    if (++length_ > kLongestRecord) {
      refuse("this row is longer than 1 MiB; is a quotation mark never closed?");
    }
    return letter;
  }

  void read_record(Record& record) {
    record.line = line_ = next_line_;
    length_ = 0;
    std::size_t count = 0;
    for (bool has_more = true; has_more; ++count) {
      if (count == kMostColumns) {
        refuse("this row has more than 16,384 cells");
      }
      if (count == record.cells.size()) {
        record.cells.emplace_back();
      }
      has_more = read_cell(record.cells[count].text);
    }
    record.cells.resize(count);
  }

  // Returns whether another follows in the row.
  bool read_cell(std::string& cell) {
    cell.clear();
    bool spans_lines = false;
    int letter = take();
    for (; letter != '\n' && letter != kEnd && letter != delimiter_; letter = take()) {
      if (letter == '"' && trimmed(cell).empty()) {
        spans_lines = read_quoted(cell);
      } else if (spans_lines && letter != ' ') {
        // It ran on to the start of some later quoted cell, and swallowed the rows between.
        refuse("a quotation mark is never closed");
      } else {
        cell += static_cast<char>(letter);
      }
    }
    if (const std::string_view text = trimmed(cell); text.size() != cell.size()) {
      cell = std::string(text);
    }
    return letter != '\n' && letter != kEnd;
  }

  // Returns whether it held a line end.
  bool read_quoted(std::string& cell) {
    const std::size_t first_line = next_line_;
    for (int letter = take(); letter != '"' || peek() == '"'; letter = take()) {
      if (letter == kEnd) {
        refuse("a quotation mark is never closed");
      }
      cell += static_cast<char>(letter == '"' ? take() : letter);
    }
    return next_line_ != first_line;
  }

  [[noreturn]] void refuse(std::string_view reason) const {
    throw FileError(text_.name(), line_, reason);
  }

  DiskFile text_;
  char delimiter_;
  std::string buffer_;
  /// Of the buffer in the file, and of the next character in the buffer.
  std::size_t offset_ = 0;
  std::size_t place_ = 0;
  std::size_t length_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
};

}  // namespace

RecordSource csv_records(DiskFile text, char delimiter) {
  return
      [text = std::move(text), delimiter] { return std::make_unique<CsvRecords>(text, delimiter); };
}

}  // namespace fleettwin
