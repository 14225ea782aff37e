#include "client/importers/bound_columns.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "client/importers/table/values/numbers.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

bool has_word_among(const Heading& heading, const std::set<std::string>& words) {
  return std::ranges::any_of(words_in(heading.text),
                             [&](const std::string& word) { return words.contains(word); });
}

bool names_only_a_sign(const Heading& heading) {
  static const std::set<std::string> words{"op",   "operator", "sign",     "symbol", "relation",
                                           "flag", "prefix",   "modifier", "size",   "crack"};
  return std::ranges::all_of(words_in(heading.text),
                             [](const std::string& word) { return words.contains(word); });
}

bool says_no_bound(const std::string& cell) {
  static const std::set<std::string> signs{"=", "==", "-", "–", "—", "~", "≈"};
  static const std::set<std::string> words{
      "0",  "no",       "n",      "false",  "none",  "eq",    "equal",      "equals",     "exact",
      "na", "measured", "actual", "approx", "about", "sized", "uncensored", "unspecified"};
  return signs.contains(cell) || words.contains(folded_name(cell));
}

// The rest of a remark after such words as "actual crack size is".
std::string_view after_words_for_size(std::string_view remark) {
  static const std::set<std::string> words{"crack", "size", "length", "actual",   "true",  "real",
                                           "the",   "is",   "was",    "probably", "likely"};
  while (true) {
    const std::string_view word =
        remark.substr(0, std::ranges::find_if_not(remark, absl::ascii_isalpha) - remark.begin());
    if (!words.contains(folded_name(word))) {
      return remark;
    }
    remark = trimmed(remark.substr(word.size()));
  }
}

// As "> probe range" and "crack > 3 mm" do, or ">2.1" beside a size of 2.1. "> 100 h" is about
// something else.
bool remarks_on_longer_crack(const std::string& cell, const std::string& size) {
  const std::string_view remark = after_words_for_size(cell);
  if (remark.size() < cell.size()) {
    return split_bound(remark).first == Bound::kGreaterThan;
  }
  const auto [bound, rest] = split_bound(remark);
  if (bound != Bound::kGreaterThan || !remark.ends_with(rest) ||
      is_ambiguous_bound(remark.substr(0, remark.size() - rest.size()))) {
    return false;
  }
  const auto number_at_start = [](std::string_view text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.,"));
    return read_number(digits, mark_shown_by(digits));
  };
  return !number_at_start(rest) || number_at_start(rest) == number_at_start(size);
}

std::string heading_at(const InputTable& table, InputTable::Column column) {
  const bool has_heading =
      column < table.headings().size() && !table.headings()[column].text.empty();
  return has_heading ? "the column " + quote(table.headings()[column].text)
                     : fmt::format("column {}", column + 1);
}

}  // namespace

BoundColumns::BoundColumns(InputTable& table, InputTable::Column size)
    : size_(size), roles_(table.headings().size()) {
  static const std::set<std::string> of_bounds{"qualifier",  "qual",      "bound",
                                               "censored",   "censoring", "comparator",
                                               "inequality", "comparison"};
  static const std::set<std::string> of_places_or_people{
      "side",      "location",   "loc",  "position", "pos",         "zone",
      "area",      "edge",       "wing", "surface",  "orientation", "direction",
      "inspector", "technician", "by",   "initials", "name",        "engine"};
  const auto named = table.find("size_bound");
  for (InputTable::Column column = 0; column < roles_.size(); ++column) {
    const Heading& heading = table.headings()[column];
    const std::vector<std::string> words = words_in(heading.text);
    const bool is_of_size = std::ranges::all_of(words, [](const std::string& word) {
      return of_bounds.contains(word) || word == "size" || word == "crack" || word == "is";
    });
    if (column == named ||
        (!named && !table.is_read(column) && is_of_size && has_word_among(heading, of_bounds))) {
      roles_[column] = Role::kBounds;
      table.claim(column, "size_bound");
    } else if (has_word_among(heading, of_places_or_people)) {
      roles_[column] = Role::kPlacesOrPeople;
    }
  }
  if (size < roles_.size()) {
    const Heading& heading = table.headings()[size];
    const std::string lower = absl::AsciiStrToLower(heading.text);
    const auto is_in_heading = [&](const char* sign) {
      return lower.find(sign) != std::string::npos;
    };
    if (std::ranges::any_of(std::array{">", "≥", "at least"}, is_in_heading)) {
      table.refuse_row(
          fmt::format("the heading {} may say that its sizes are lower bounds; write "
                      "the sign in each such cell instead, as in >3",
                      quote(heading.text)));
    }
  }
}

Bound BoundColumns::read_cell(InputTable& table, InputTable::Column column) const {
  const std::string& cell = table.text(column);
  const Role role = column < roles_.size() ? roles_[column] : Role::kUnknown;
  if (cell.empty() || (role != Role::kBounds && table.is_read(column))) {
    return Bound::kNone;
  }
  const Bound bound = bound_named_by(cell);
  if (role == Role::kBounds) {
    if (bound == Bound::kNone && !says_no_bound(cell)) {
      table.refuse(column, "must be >, <, = or empty");
    }
    return bound;
  }
  const bool is_ambiguous = is_ambiguous_bound(cell);
  if (is_ambiguous && role == Role::kPlacesOrPeople) {
    return Bound::kNone;
  }
  const bool is_of_size = (column + 1 == size_ || column == size_ + 1) &&
                          (column >= roles_.size() || names_only_a_sign(table.headings()[column]));
  bool is_in_doubt = false;
  if (bound == Bound::kNone) {
    // `inspection list` gives the server's doubts under "reason".
    const bool is_reason = column < roles_.size() && table.headings()[column].is("reason");
    is_in_doubt = !is_reason && split_bound(table.text(size_)).first == Bound::kNone &&
                  (remarks_on_longer_crack(cell, table.text(size_)) ||
                   (cell == "+" && is_of_size && is_number(table.text(size_))));
  } else {
    const bool precedes_other_number =
        !table.is_read(column + 1) && is_number(table.text(column + 1));
    // An upper bound lengthens a life, so it must be plain, and plainly of the size.
    is_in_doubt =
        precedes_other_number || (bound == Bound::kLessThan && (is_ambiguous || !is_of_size));
  }
  if (is_in_doubt) {
    table.refuse_row(
        fmt::format("{} in {} may make the size a bound; say --column size_bound=HEADING if it "
                    "does, and --column unused=HEADING if not",
                    quote(cell), heading_at(table, column)),
        "bound in doubt");
  }
  return bound;
}

Bound BoundColumns::read_beside(InputTable& table) const {
  Bound found = Bound::kNone;
  for (InputTable::Column column = 0; column < table.width(); ++column) {
    if (const Bound bound = read_cell(table, column); bound != Bound::kNone) {
      if (found != Bound::kNone && found != bound) {
        table.refuse_row("this row says both that the size is more and that it is less");
      }
      found = bound;
      const std::string heading = heading_at(table, column);
      table.note_once(
          heading,
          fmt::format("{} in {} makes the size on line {} a bound, as does any later sign there",
                      quote(table.text(column)), heading, table.line()));
    }
  }
  return found;
}

std::pair<Bound, double> BoundColumns::read_size(InputTable& table) const {
  const auto [own, size] = table.size(size_);
  const Bound beside = read_beside(table);
  if (own != Bound::kNone && beside != Bound::kNone && own != beside) {
    table.refuse(size_, "must agree with the sign beside it");
  }
  return {own == Bound::kNone ? beside : own, size};
}

}  // namespace fleettwin
