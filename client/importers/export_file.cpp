#include "client/importers/export_file.h"

#include <fmt/core.h>

#include "client/importers/external_sorter.h"
#include "client/importers/table/formats/encoding.h"
#include "client/importers/table/formats/records.h"
#include "proto/error.h"
#include "proto/json.h"

namespace fleettwin {
namespace {

constexpr std::size_t kExportChunk = 1 << 16;
constexpr std::size_t kLongestLine = 256 << 20;

void for_each_line(const DiskFile& file,
                   const std::function<void(std::size_t, std::string)>& visit) {
  std::string line;
  std::size_t number = 1;
  const auto finish = [&] {
    if (!trimmed(line).empty()) {
      visit(number, std::string(trimmed(line)));
    }
    line.clear();
    ++number;
  };
  for (std::size_t offset = 0; offset < file.size(); offset += kExportChunk) {
    for (const char letter : file.read(offset, kExportChunk)) {
      letter == '\n' ? finish() : line.push_back(letter);
    }
    if (line.size() > kLongestLine) {
      throw FileError(file.name(), number, "this line is longer than any fact");
    }
  }
  finish();
}

v1::ExportHeader read_header(const std::filesystem::path& file, const std::string& line) {
  v1::ExportHeader header;
  try {
    header.ParseFromString(bytes_of_json(line, *v1::ExportHeader::descriptor()));
  } catch (const Error&) {
    header.Clear();
  }
  if (header.fleettwin_export() != kExportFormat) {
    throw FileError(file, 0, "was not written by `fleettwin export` of this or an earlier release");
  }
  return header;
}

}  // namespace

ExportFile read_export_file(const std::filesystem::path& file, const FileOptions& options) {
  const auto sorter = std::make_shared<ExternalSorter>(file);
  ExportFile read{{}, {Faults(file), 0, in_line_order<v1::Fact>(sorter)}};
  Faults& faults = read.facts.faults;
  std::size_t& count = read.facts.count;
  std::uint64_t last = 0;
  for_each_line(as_utf8(DiskFile::open(file), options), [&](std::size_t line,
                                                            const std::string& text) {
    options.on_line(line);
    if (read.header.fleettwin_export() == 0) {
      read.header = read_header(file, text);
      return;
    }
    ++count;
    ++last;
    try {
      std::string bytes = bytes_of_json(text, *v1::Fact::descriptor());
      if (v1::Fact fact; fact.ParseFromString(bytes) && fact.sequence() != last) {
        faults.add(line, fmt::format("fact {} should come here, not {}", last, fact.sequence()));
        last = fact.sequence();
      }
      sorter->add({"", line, std::move(bytes)});
    } catch (const Error& error) {
      faults.add(line, error.what());
    }
  });
  if (count == 0 || count != read.header.fact_count()) {
    faults.add(0, fmt::format("has {} of its {} facts", count, read.header.fact_count()));
  }
  return read;
}

}  // namespace fleettwin
