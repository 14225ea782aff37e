#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "client/importers/table/file_options.h"
#include "client/importers/table/formats/records.h"

namespace fleettwin {

/// What a kind of file is known by.
struct Layout {
  /// The names of its columns. With none, the header is the last row before the numbers.
  std::vector<std::string> columns;
  /// How many of the first of those a workbook's sheet must have.
  std::size_t essential = 0;
  /// Whether it may be one value a line with no header. That is then the first column.
  bool may_be_bare = false;
  /// Columns that may stand for the last essential one, if no sheet has that.
  std::vector<std::string> alternatives;
};

/// Where a table lies in its file.
struct FoundTable {
  RecordSource source;
  /// 0 in a workbook, and '\n' for a single column.
  char delimiter = 0;
  /// Its line is 0 if there is none.
  Record header;
  /// The rows above the header and the data, such as a title.
  std::vector<Record> preamble;
  /// Whether it is in a workbook whose day 0 is 1 January 1904.
  bool counts_from_1904 = false;

  /// The rows under the header.
  std::unique_ptr<Records> rows() const;
};

/// Works out the file's format, encoding, sheet and delimiter, and finds the header among its first
/// hundred rows. Throws FileError.
FoundTable find_table(const std::filesystem::path& path, const Layout& layout,
                      const FileOptions& options);

}  // namespace fleettwin
