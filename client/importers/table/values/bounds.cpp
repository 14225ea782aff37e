#include "client/importers/table/values/bounds.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "client/importers/table/formats/records.h"

namespace fleettwin {
namespace {

struct BoundSpelling {
  enum class Place : std::uint8_t { kBefore, kAfter, kEither };

  std::string_view text;
  Bound bound;
  Place place;
  bool is_ambiguous;
};

// The longest come first, so that ">=" is not taken for ">".
std::span<const BoundSpelling> bound_spellings() {
  static const auto spellings = [] {
    using enum Bound;
    using enum BoundSpelling::Place;
    std::vector<BoundSpelling> all;
    const auto add = [&](Bound bound, BoundSpelling::Place place, bool is_ambiguous,
                         std::initializer_list<std::string_view> texts) {
      for (const std::string_view text : texts) {
        all.push_back({text, bound, place, is_ambiguous});
      }
    };
    add(kGreaterThan, kBefore, false,
        {">",
         ">>",
         ">=",
         "=>",
         ">/=",
         "≥",
         "≧",
         "⩾",
         "＞",
         "&gt;",
         "at least",
         "greater",
         "greater than",
         "greater than or equal",
         "greater than or equal to",
         "greater_than",
         "more than",
         "longer than",
         "larger than",
         "bigger than",
         "exceeds",
         "in excess of",
         "no less than",
         "not less than",
         "lower bound",
         "right censored",
         "right-censored"});
    add(kLessThan, kBefore, false,
        {"<",
         "<<",
         "<=",
         "=<",
         "</=",
         "≤",
         "≦",
         "⩽",
         "＜",
         "&lt;",
         "at most",
         "less",
         "less than",
         "less than or equal",
         "less than or equal to",
         "less_than",
         "shorter than",
         "smaller than",
         "up to",
         "no more than",
         "not more than",
         "upper bound",
         "left censored",
         "left-censored"});
    add(kGreaterThan, kBefore, true, {"gt", "g.t.", "ge", "gte", "geq", "over", "above", "more"});
    add(kLessThan, kBefore, true, {"lt", "l.t.", "le", "lte", "leq", "under", "below"});
    // "3 max" is not here, as it may be the longest of several cracks.
    add(kGreaterThan, kEither, true, {"min", "min.", "minimum"});
    add(kGreaterThan, kAfter, false, {"or more", "or greater", "or longer", "or larger"});
    add(kLessThan, kAfter, false, {"or less", "or smaller", "or shorter"});
    add(kGreaterThan, kAfter, true, {"+"});
    std::ranges::stable_sort(all, std::greater(), [](const auto& one) { return one.text.size(); });
    return all;
  }();
  return spellings;
}

const BoundSpelling* find_bound_spelling(std::string_view text) {
  text = trimmed(text);
  if (text.size() > 2 && (text.starts_with('(') || text.starts_with('[')) &&
      (text.ends_with(')') || text.ends_with(']'))) {
    text = trimmed(text.substr(1, text.size() - 2));
  }
  const std::string lower = absl::AsciiStrToLower(std::string(text));
  const auto all = bound_spellings();
  const auto found = std::ranges::find(all, lower, &BoundSpelling::text);
  // Alone, that is a sign or a hit.
  return found == all.end() || lower == "+" ? nullptr : &*found;
}

}  // namespace

Bound bound_named_by(std::string_view text) {
  const BoundSpelling* spelling = find_bound_spelling(text);
  return spelling == nullptr ? Bound::kNone : spelling->bound;
}

bool is_ambiguous_bound(std::string_view text) {
  const BoundSpelling* spelling = find_bound_spelling(text);
  return spelling != nullptr && spelling->is_ambiguous;
}

std::pair<Bound, std::string_view> split_bound(std::string_view text) {
  using enum BoundSpelling::Place;
  if (text.empty() || (absl::ascii_isdigit(text.front()) && absl::ascii_isdigit(text.back()))) {
    return {Bound::kNone, text};
  }
  const std::string lower = absl::AsciiStrToLower(std::string(text));
  const auto is_inside_word = [&](std::size_t cut) {
    return absl::ascii_isalpha(text[cut - 1]) && absl::ascii_isalpha(text[cut]);
  };
  for (const BoundSpelling& spelling : bound_spellings()) {
    const std::size_t size = spelling.text.size();
    // The point of "min.5" belongs to the number.
    if (size >= text.size() || (spelling.text.ends_with('.') && absl::ascii_isdigit(text[size]))) {
      continue;
    }
    if (spelling.place != kAfter && lower.starts_with(spelling.text) && !is_inside_word(size)) {
      return {spelling.bound, trimmed(text.substr(size))};
    }
    if (spelling.place != kBefore && lower.ends_with(spelling.text) &&
        !is_inside_word(text.size() - size)) {
      return {spelling.bound, trimmed(text.substr(0, text.size() - size))};
    }
  }
  return {Bound::kNone, text};
}

}  // namespace fleettwin
