#include "client/importers/recorder/log_bytes.h"

#include <fmt/core.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>

#include "client/importers/table/faults.h"

namespace fleettwin {
namespace {

constexpr std::size_t kLargestLog = 512 << 20;
constexpr std::string_view kGzipMagic = "\x1F\x8B";

std::string gunzip(const std::filesystem::path& name, std::string_view bytes,
                   const FileOptions& options) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  constexpr std::size_t kPiece = 1 << 16;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> end_stream(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string text;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    const std::size_t size = text.size();
    text.resize(size + kPiece);
    stream.next_out = reinterpret_cast<Bytef*>(&text[size]);
    stream.avail_out = kPiece;
    status = inflate(&stream, Z_NO_FLUSH);
    text.resize(text.size() - stream.avail_out);
    if (text.size() > kLargestLog) {
      throw FileError(name, 0, fmt::format("unpacks to more than {} MiB", kLargestLog >> 20U));
    }
    if (status == Z_BUF_ERROR) {
      options.on_note(name, "its compressed data end early, so the log is cut short");
      break;
    }
    if (status != Z_OK && status != Z_STREAM_END) {
      throw FileError(name, 0, "its compressed data are damaged; copy it from the card again");
    }
    if (status == Z_STREAM_END &&
        bytes.substr(bytes.size() - stream.avail_in).starts_with(kGzipMagic)) {
      status = inflateReset(&stream);
    }
  }
  return text;
}

// A workbook, or UTF-16 or UTF-32, in which zero bytes are no padding.
bool has_meaningful_zeros(std::string_view bytes) {
  const bool starts_wide = bytes.size() > 3 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0;
  return bytes.starts_with("PK") || bytes.starts_with("\xFF\xFE") ||
         bytes.starts_with("\xFE\xFF") || starts_wide;
}

// A last line with no line end and fewer cells than the one before may end inside a number.
void drop_unfinished_cell(std::string& text) {
  constexpr std::string_view kDelimiters = ",;\t";
  const std::size_t last_line = text.find_last_of("\r\n") + 1;
  if (last_line < 3 || last_line == text.size()) {
    return;
  }
  const std::size_t line_before = text.find_last_of("\r\n", last_line - 3) + 1;
  const auto delimiters_in = [&](std::size_t from, std::size_t to) {
    return std::ranges::count_if(std::string_view(text).substr(from, to - from), [&](char letter) {
      return kDelimiters.find(letter) != std::string_view::npos;
    });
  };
  if (delimiters_in(last_line, text.size()) < delimiters_in(line_before, last_line)) {
    text.resize(std::max(text.find_last_of(kDelimiters) + 1, last_line));
  }
}

}  // namespace

std::string clean_log(const std::filesystem::path& name, std::string_view bytes,
                      const FileOptions& options) {
  if (bytes.size() > kLargestLog) {
    throw FileError(name, 0, fmt::format("has more than {} MiB; split it", kLargestLog >> 20U));
  }
  std::string text =
      bytes.starts_with(kGzipMagic) ? gunzip(name, bytes, options) : std::string(bytes);
  if (has_meaningful_zeros(text)) {
    return text;
  }
  // Flash memory that was never written reads as 0xFF.
  text.resize(text.find_last_not_of(std::string_view("\0\xFF\x1A", 3)) + 1);
  // Padding inside a log stands where rows were lost, so it must not join the rows around it.
  std::string joined;
  for (std::size_t from = 0; from < text.size();) {
    const std::size_t padding = std::min(text.find('\0', from), text.size());
    joined.append(text, from, padding - from);
    if (padding < text.size()) {
      joined.resize(joined.find_last_of(",;\t\r\n") + 1);
      joined += '\n';
    }
    from = text.find_first_not_of('\0', padding);
  }
  drop_unfinished_cell(joined);
  return joined;
}

}  // namespace fleettwin
