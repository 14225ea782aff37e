#include "proto/suggestion.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <vector>

namespace fleettwin {
namespace {

constexpr std::size_t kLongestQuote = 140;
constexpr std::size_t kLongestList = 12;

// Damerau-Levenshtein distance (optimal string alignment), ignoring case. Each edit costs two, but
// inserting or deleting a zero only one, so that "T9" is nearer to "T09" than to "T1".
std::size_t distance(std::string_view from, std::string_view to) {
  const auto gap = [](char letter) -> std::size_t { return letter == '0' ? 1 : 2; };
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(from[i])) ==
           std::tolower(static_cast<unsigned char>(to[j]));
  };
  std::vector<std::size_t> row(to.size() + 1);
  for (std::size_t j = 0; j < to.size(); ++j) {
    row[j + 1] = row[j] + gap(to[j]);
  }
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 0; i < from.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = above[0] + gap(from[i]);
    for (std::size_t j = 0; j < to.size(); ++j) {
      row[j + 1] = std::min(
          {above[j] + (same(i, j) ? 0 : 2), row[j] + gap(to[j]), above[j + 1] + gap(from[i])});
      if (i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j)) {
        row[j + 1] = std::min(row[j + 1], two_above[j - 1] + 2);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string quote(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool continues_a_character = (byte & 0xC0U) == 0x80;
    if (quoted.size() > kLongestQuote + (continues_a_character ? 3 : 0)) {
      quoted += "...";
      break;
    }
    if (std::iscntrl(byte) != 0) {
      quoted += fmt::format("\\x{:02x}", byte);
    } else {
      quoted += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
    }
  }
  return quoted + '"';
}

std::string suggest(std::string_view unknown, std::span<const std::string> known) {
  unknown = unknown.substr(0, kLongestQuote);
  const std::string* nearest = nullptr;
  std::size_t least = 2 * std::max<std::size_t>(1, (unknown.size() + 1) / 3) + 1;
  for (const std::string& name : known) {
    if (const std::size_t apart = distance(unknown, name); apart < least) {
      least = apart;
      nearest = &name;
    }
  }
  if (nearest != nullptr) {
    return fmt::format("; did you mean {}?", quote(*nearest));
  }
  if (known.empty() || known.size() > kLongestList) {
    return "";
  }
  return std::accumulate(
      known.begin() + 1, known.end(), "; known: " + quote(known.front()),
      [](const std::string& list, const std::string& name) { return list + ", " + quote(name); });
}

}  // namespace fleettwin
