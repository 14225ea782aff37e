#include "client/importers/table/formats/records.h"

#include <algorithm>
#include <array>
#include <utility>

namespace fleettwin {

const std::string& Record::text(std::size_t column) const {
  static const std::string nothing;
  return column < cells.size() ? cells[column].text : nothing;
}

std::size_t Record::filled() const {
  return std::ranges::count_if(cells, [](const Cell& cell) { return !cell.text.empty(); });
}

std::string Record::joined() const {
  std::string all;
  for (const Cell& cell : cells) {
    all += (all.empty() || cell.text.empty() ? "" : " ") + cell.text;
  }
  return all;
}

std::string_view trimmed(std::string_view text) {
  // The last four are no-break and zero-width spaces, and a byte-order mark.
  static constexpr std::array<std::string_view, 9> kSpaces{
      " ", "\t", "\n", "\r", "\x1A", "\u00A0", "\u202F", "\u200B", "\uFEFF"};
  const auto is_plain = [](unsigned char byte) { return byte > ' ' && byte < 0x80; };
  std::size_t before = 0;
  while (!text.empty() && !(is_plain(text.front()) && is_plain(text.back())) &&
         std::exchange(before, text.size()) != text.size()) {
    for (const std::string_view space : kSpaces) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

}  // namespace fleettwin
