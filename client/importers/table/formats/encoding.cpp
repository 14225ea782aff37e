#include "client/importers/table/formats/encoding.h"

#include <fmt/core.h>
#include <google/protobuf/stubs/common.h>
#include <google/protobuf/stubs/stringpiece.h>
#include <iconv.h>

#include <algorithm>
#include <optional>

#include "client/importers/table/faults.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kChunk = 1 << 18;
constexpr std::size_t kLongestLetter = 4;

std::string marked_encoding(const DiskFile& file) {
  const std::string start = file.read(0, 4);
  for (const auto& [mark, kind] : {std::pair{"\xD0\xCF\x11\xE0"sv, "an .xls or a locked workbook"},
                                   {"\x1F\x8B"sv, "compressed"},
                                   {"PK\x03\x04"sv, "an archive"},
                                   {"%PDF"sv, "a PDF"}}) {
    if (start.starts_with(mark)) {
      throw FileError(file.name(), 0, fmt::format("is {}; save it as CSV or .xlsx", kind));
    }
  }
  if (start == "\xFF\xFE\0\0"sv || start == "\0\0\xFE\xFF"sv) {
    return "UTF-32";
  }
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
    return "UTF-16";
  }
  if (start.size() == 4 && (start[0] == 0) != (start[1] == 0)) {
    return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return "";
}

std::size_t line_at(const DiskFile& file, std::size_t end) {
  std::size_t feeds = 0;
  std::size_t returns = 0;
  for (std::size_t offset = 0; offset < end; offset += kChunk) {
    const std::string bytes = file.read(offset, std::min(kChunk, end - offset));
    feeds += std::ranges::count(bytes, '\n');
    returns += std::ranges::count(bytes, '\r');
  }
  return std::max(feeds, returns) + 1;
}

// Throws if only some of the letters beyond ASCII are UTF-8.
bool is_utf8(const DiskFile& file) {
  std::optional<std::size_t> first_fault;
  bool has_wide_letter = false;
  for (std::size_t offset = 0; offset < file.size();) {
    const std::string bytes = file.read(offset, kChunk);
    const std::size_t sure = bytes.size() - (bytes.size() == kChunk ? kLongestLetter : 0);
    std::size_t done = 0;
    while (done < sure) {
      const std::string_view rest = std::string_view(bytes).substr(done);
      const std::size_t valid = google::protobuf::internal::UTF8SpnStructurallyValid(
          google::protobuf::StringPiece(rest.data(), rest.size()));
      has_wide_letter =
          has_wide_letter || std::ranges::any_of(rest.substr(0, valid), [](char byte) {
            return static_cast<unsigned char>(byte) > 0x7F;
          });
      if (done += valid; done < sure) {
        first_fault = first_fault.value_or(offset + done);
        ++done;
      }
    }
    offset += done;
  }
  if (first_fault && has_wide_letter) {
    throw FileError(file.name(), line_at(file, *first_fault),
                    "this is not UTF-8, as other text in the file is; save it again, or name its "
                    "encoding with --encoding");
  }
  return !first_fault;
}

DiskFile convert(const DiskFile& file, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw FileError(
        file.name(), 0,
        fmt::format("--encoding {} is unknown; `iconv -l` lists them", quote(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  DiskFile converted = DiskFile::scratch(file.name());
  std::string text(kLongestLetter * std::min(kChunk, file.size()), '\0');
  for (std::size_t offset = 0; offset < file.size();) {
    std::string bytes = file.read(offset, kChunk);
    char* from = bytes.data();
    char* to = text.data();
    std::size_t left = bytes.size();
    std::size_t room = text.size();
    iconv(converter.get(), &from, &left, &to, &room);
    if (left == bytes.size()) {
      throw FileError(
          file.name(), line_at(converted, converted.size()),
          fmt::format("this is not {} text; name its encoding with --encoding", encoding));
    }
    converted.append({text.data(), text.size() - room});
    offset += bytes.size() - left;
  }
  return converted;
}

}  // namespace

DiskFile as_utf8(const DiskFile& file, const FileOptions& options) {
  const std::string marked = marked_encoding(file);
  if (const std::string& known = options.encoding.empty() ? marked : options.encoding;
      !known.empty()) {
    return convert(file, known);
  }
  if (is_utf8(file)) {
    return file;
  }
  DiskFile converted = convert(file, "Windows-1252");
  options.on_note(file.name(), "it is not UTF-8, so it is read as Windows-1252 (see --encoding)");
  return converted;
}

}  // namespace fleettwin
