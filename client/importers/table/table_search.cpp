#include "client/importers/table/table_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "client/importers/table/faults.h"
#include "client/importers/table/formats/csv.h"
#include "client/importers/table/formats/encoding.h"
#include "client/importers/table/formats/workbook.h"
#include "client/importers/table/heading.h"
#include "client/importers/table/values/numbers.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostSearched = 100;

// One way to read the file, and how much it then looks like the table.
struct Candidate {
  FoundTable table;
  std::size_t named = 0;
  std::size_t width = 0;
  bool has_essentials = false;
  std::exception_ptr failure;
};

std::size_t count_named(const Record& row, std::span<const std::string> columns,
                        const FileOptions& options) {
  std::vector<Heading> headings;
  for (const Cell& cell : row.cells) {
    if (!cell.text.empty() && !is_number(cell.text)) {
      headings.emplace_back(cell.text);
    }
  }
  return std::ranges::count_if(columns, [&](const std::string& column) {
    const auto mapped = options.columns.find(column);
    const std::string& name = mapped == options.columns.end() ? column : mapped->second;
    return std::ranges::any_of(headings, [&](const Heading& heading) {
      return heading.is(name) || heading.unit_after(name) || heading.fallback_rank(name) > 0;
    });
  });
}

std::size_t count_numbers(const Record& row) {
  return std::ranges::count_if(row.cells, [](const Cell& cell) { return is_number(cell.text); });
}

// The widest row of words alone that comes before a row of numbers, or else the first.
std::size_t header_by_shape(std::span<const Record> rows) {
  std::size_t header = 0;
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
    if (count_numbers(rows[i]) == 0 && rows[i].filled() > rows[header].filled()) {
      header = i;
    }
    if (rows[header].filled() > 1 && 2 * count_numbers(rows[i + 1]) > rows[i + 1].filled()) {
      break;
    }
  }
  return header;
}

// A line that starts like a number is taken for a bad one, and not for a title.
bool is_title(const Record& row) {
  const std::string start = folded_name(row.text(0));
  return row.text(0).find_first_of("+-.,0123456789") != 0 && count_numbers(row) == 0 &&
         start != "nan" && start != "inf";
}

Candidate examine(RecordSource source, char delimiter, const Layout& layout,
                  const FileOptions& options) {
  Candidate candidate{{std::move(source), delimiter}};
  std::vector<Record> rows;
  try {
    const auto records = candidate.table.source();
    for (Record row; rows.size() < kMostSearched && records->next(row);) {
      rows.push_back(row);
    }
  } catch (const FileError&) {
    candidate.failure = std::current_exception();
  }
  if (rows.empty()) {
    return candidate;
  }
  std::size_t header = header_by_shape(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // Of two rows that name as many columns, the wider wins: a title such as "Stress" is narrow.
    const std::size_t named = count_named(rows[i], layout.columns, options);
    if (named > candidate.named ||
        (named > 0 && named == candidate.named && count_numbers(rows[i]) == 0 && i == header + 1 &&
         rows[i].filled() > rows[header].filled())) {
      candidate.named = named;
      header = i;
    }
  }
  if (candidate.named == 0 && layout.may_be_bare) {
    rows.erase(std::ranges::find_if_not(rows, is_title), rows.end());
    candidate.table.header = {0, {{layout.columns.front()}}};
  } else {
    candidate.table.header = rows[header];
    rows.resize(header);
  }
  candidate.width = candidate.table.header.filled();
  candidate.has_essentials =
      count_named(candidate.table.header, std::span(layout.columns).first(layout.essential),
                  options) == layout.essential;
  candidate.table.preamble = std::move(rows);
  return candidate;
}

Candidate best_of(std::vector<Candidate> candidates) {
  return std::move(*std::ranges::max_element(candidates, {}, [](const Candidate& candidate) {
    return std::pair(candidate.named, candidate.width);
  }));
}

Candidate search_text(const DiskFile& file, const Layout& layout, const FileOptions& options) {
  const DiskFile text = as_utf8(file, options);
  const auto with = [&](char delimiter) {
    return examine(csv_records(text, delimiter), delimiter, layout, options);
  };
  if (options.delimiter != 0) {
    return with(options.delimiter);
  }
  Candidate best = best_of({with(','), with(';'), with('\t'), with('|')});
  // A comma under a lone heading is in the number. With no heading, it may part two columns.
  const bool is_lone = best.table.header.cells.size() == 1 &&
                       (best.named > 0 || options.decimal != DecimalMark::kUnknown);
  return is_lone ? with('\n') : std::move(best);
}

Candidate search_workbook(const DiskFile& file, const Layout& layout, const FileOptions& options) {
  std::vector<std::string> names;
  std::vector<std::string> fitting;
  std::vector<Candidate> candidates;
  bool has_conditional_strike = false;
  for (const Sheet& sheet : read_workbook(file)) {
    names.push_back(sheet.name);
    if (options.sheet.empty() ? !sheet.is_hidden : sheet.name == options.sheet) {
      candidates.push_back(examine(sheet.records, 0, layout, options));
      candidates.back().table.counts_from_1904 = sheet.counts_from_1904;
      has_conditional_strike = sheet.has_conditional_strike;
      if (candidates.back().has_essentials) {
        fitting.push_back(quote(sheet.name));
      }
    }
  }
  if (candidates.empty()) {
    throw FileError(
        file.name(), 0,
        fmt::format("has no sheet {}{}", quote(options.sheet), suggest(options.sheet, names)));
  }
  if (fitting.size() > 1) {
    throw FileError(file.name(), 0,
                    fmt::format("the sheets {} all have these columns; choose one with --sheet",
                                fmt::join(fitting, ", ")));
  }
  if (fitting.empty() && !layout.alternatives.empty()) {
    Layout other = layout;
    other.columns[other.essential - 1] = other.alternatives.back();
    other.alternatives.pop_back();
    return search_workbook(file, other, options);
  }
  if (has_conditional_strike) {
    options.on_note(file.name(),
                    "it has a conditional format that strikes cells out, but such cells are read");
  }
  if (fitting.empty()) {
    return best_of(std::move(candidates));
  }
  if (names.size() > 1 && options.sheet.empty()) {
    options.on_note(file.name(), fmt::format("only the sheet {} is read", fitting.front()));
  }
  return std::move(*std::ranges::find_if(candidates, &Candidate::has_essentials));
}

// Either mostly numbers, or one where the last essential column, such as a flight's, has them.
bool looks_like_data(const Record& row, const Candidate& found, const Layout& layout,
                     const FileOptions& options) {
  if (found.named < 2 || row.filled() < std::min<std::size_t>(found.named, 3)) {
    return false;
  }
  Record numbered = found.table.header;
  for (std::size_t column = 0; column < numbered.cells.size(); ++column) {
    if (!is_number(row.text(column))) {
      numbered.cells[column].text.clear();
    }
  }
  const auto essential = std::span(layout.columns).first(layout.essential);
  return 2 * count_named(numbered, layout.columns, options) > found.named ||
         count_named(numbered, essential.last(essential.empty() ? 0 : 1), options) > 0;
}

}  // namespace

std::unique_ptr<Records> FoundTable::rows() const {
  std::unique_ptr<Records> records = source();
  Record passed;
  for (std::size_t i = 0; i < preamble.size() + (header.line > 0 ? 1 : 0); ++i) {
    records->next(passed);
  }
  return records;
}

FoundTable find_table(const std::filesystem::path& path, const Layout& layout,
                      const FileOptions& options) {
  DiskFile file = options.contents ? DiskFile::scratch(path) : DiskFile::open(path);
  if (options.contents) {
    file.append(*options.contents);
  }
  if (!options.sheet.empty() && !is_workbook(file)) {
    throw FileError(path, 0, "is not an .xlsx workbook, so --sheet does not apply");
  }
  Candidate best = is_workbook(file) ? search_workbook(file, layout, options)
                                     : search_text(file, layout, options);
  if (best.failure && best.named == 0) {
    std::rethrow_exception(best.failure);
  }
  if (best.width == 0) {
    throw FileError(path, 0, "is empty");
  }
  // Sorting a sheet can move its header down among the data.
  for (const Record& row : best.table.preamble) {
    if (looks_like_data(row, best, layout, options)) {
      throw FileError(path, row.line,
                      fmt::format("this looks like data, but it is above the header on line {}",
                                  best.table.header.line));
    }
  }
  return std::move(best.table);
}

}  // namespace fleettwin
