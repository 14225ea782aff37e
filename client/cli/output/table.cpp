#include "client/cli/output/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

namespace fleettwin::cli {
namespace {

std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0U) != 0x80; });
}

std::string csv_cell(std::string cell, bool is_text) {
  // An importer takes one apostrophe off again, so a name that starts with some gets another.
  const std::size_t start = cell.find_first_not_of("' \t\r");
  if (is_text && start < cell.size() && cell.find_first_of("=+-@") == start) {
    cell.insert(cell.begin(), '\'');
  }
  if (cell.find_first_of(",;\t\r\n\"") == std::string::npos) {
    return cell;
  }
  std::string quoted = "\"";
  for (const char letter : cell) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

}  // namespace

std::string Table::aligned() const {
  std::vector<std::string> lines(rows_.size() + 1);
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    std::size_t width = 0;
    for (const auto& row : rows_) {
      width = std::max(width, width_of(row[column]));
    }
    if (width == 0 && !rows_.empty()) {
      continue;
    }
    width = std::max(width, width_of(headings_[column].name));
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const std::string& cell = line == 0 ? headings_[column].name : rows_[line - 1][column];
      const std::string padding(width - width_of(cell), ' ');
      lines[line] += headings_[column].is_text ? cell + padding : padding + cell;
      lines[line] += "  ";
    }
  }
  std::string text;
  for (const std::string& line : lines) {
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string Table::csv() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    const auto is_used = [column](const auto& row) { return !row[column].empty(); };
    if (column < always_ || std::ranges::any_of(rows_, is_used)) {
      columns.push_back(column);
    }
  }
  std::string text;
  for (std::size_t line = 0; line <= rows_.size(); ++line) {
    for (const std::size_t column : columns) {
      const auto& [name, is_text] = headings_[column];
      text += line == 0 ? csv_cell(name, true) : csv_cell(rows_[line - 1][column], is_text);
      text += column != columns.back() ? ',' : '\n';
    }
  }
  return text;
}

void print(Format format, const Table& table, const google::protobuf::Message& message) {
  if (format == Format::kJson) {
    fmt::print("{}", to_json(message));
  } else {
    fmt::print("{}", format == Format::kCsv ? table.csv() : table.aligned());
  }
}

void write_file(const std::filesystem::path& file, const std::string& text) {
  std::ofstream output(file);
  if (!(output << text << std::flush)) {
    throw std::runtime_error(fmt::format("{}: cannot be written", file.string()));
  }
}

}  // namespace fleettwin::cli
