#include "client/importers/table/formats/number_format.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "client/importers/table/extent.h"
#include "client/importers/table/heading.h"
#include "client/importers/table/values/bounds.h"
#include "client/importers/table/values/dates.h"
#include "client/importers/table/values/numbers.h"
#include "client/importers/table/values/units.h"

namespace fleettwin {
namespace {

using Section = NumberFormat::Section;

// Reads one section from the start of a format code, and its semicolon.
class SectionParser {
 public:
  explicit SectionParser(std::string_view& code) : code_(&code) {}

  Section parse() {
    while (!code_->empty() && !skip(";")) {
      read_token();
    }
    section_.kind = kind();
    return section_;
  }

 private:
  // In either case.
  bool skip(std::string_view token) {
    const bool is_there =
        absl::AsciiStrToLower(std::string(code_->substr(0, token.size()))) == token;
    code_->remove_prefix(is_there ? token.size() : 0);
    return is_there;
  }

  std::string_view take_until(char last) {
    const std::string_view taken = code_->substr(0, code_->find(last));
    code_->remove_prefix(std::min(taken.size() + 1, code_->size()));
    return taken;
  }

  // All the bytes of one character of UTF-8.
  std::string_view take_character() {
    std::size_t size = 1;
    while (size < code_->size() && (static_cast<unsigned char>((*code_)[size]) & 0xC0) == 0x80) {
      ++size;
    }
    const std::string_view taken = code_->substr(0, size);
    code_->remove_prefix(taken.size());
    return taken;
  }

  void skip_all(std::string_view letters) {
    code_->remove_prefix(std::min(code_->find_first_not_of(letters), code_->size()));
  }

  void add_literal(std::string_view text) {
    (has_digits_ || has_text_ ? section_.suffix : section_.prefix) += text;
  }

  void read_token() {
    if (skip("\"")) {
      add_literal(take_until('"'));
    } else if (skip("\\")) {
      add_literal(take_character());
    } else if (skip("_") || skip("*")) {
      take_character();  // Padding.
    } else if (skip("[")) {
      read_bracket(take_until(']'));
    } else if (skip("am/pm") || skip("a/p")) {
      letters_ += 'h';
    } else if (skip("@")) {
      has_text_ = true;
    } else if (skip("%")) {
      section_.is_percent = true;
    } else if (!read_placeholder()) {
      // Beside digits, a letter is no code of a date, but a unit that lacks its quotation marks.
      const std::string_view character = take_character();
      letters_ += absl::ascii_tolower(character.front());
      add_literal(character);
    }
  }

  bool read_placeholder() {
    if (!has_digits_ && (letters_.ends_with('s') || is_elapsed_) && (skip(".0") || skip(",0"))) {
      skip_all("0");
      section_.has_second_fraction = true;
    } else if (skip("general") || skip("0") || skip("#") || skip("?")) {
      // Commas between placeholders only set off thousands.
      section_.scaling_commas = is_in_fraction_ ? section_.scaling_commas : 0;
      has_digits_ = true;
    } else if (has_digits_ && skip(",")) {
      section_.scaling_commas += section_.suffix.empty() ? 1 : 0;
    } else if (has_digits_ && section_.suffix.find_first_not_of(' ') == std::string::npos &&
               skip("/")) {
      skip_all("0123456789");  // A fixed denominator.
    } else if (skip(".")) {
      is_in_fraction_ = true;
    } else {
      return has_digits_ && (skip("e+") || skip("e-"));
    }
    return true;
  }

  // A colour or a choice of numerals changes no meaning.
  void read_bracket(std::string_view inside) {
    const std::string lower = absl::AsciiStrToLower(std::string(inside));
    const std::size_t limit = std::min(inside.find_first_not_of("<>="), inside.size());
    if (inside.starts_with('$')) {
      add_literal(inside.substr(1, inside.find('-') - 1));  // After the dash comes a locale.
    } else if (limit > 0) {
      section_.condition = {
          std::string(inside.substr(0, limit)),
          read_number(trimmed(inside.substr(limit)), DecimalMark::kPoint).value_or(0)};
    } else if (lower.find_first_of("hms") == 0 &&
               lower.find_first_not_of(lower.front()) == std::string::npos) {
      is_elapsed_ = true;
    }
  }

  Section::Kind kind() const {
    using enum Section::Kind;
    const auto has = [&](const char* any) {
      return letters_.find_first_of(any) != std::string::npos;
    };
    if (is_elapsed_) {
      return kElapsed;
    }
    if (has_digits_ || has_text_) {
      return has_digits_ ? kNumber : kText;
    }
    // An "m" is the minute only beside hours or seconds.
    if (has("dy") || (has("m") && !has("hs"))) {
      return kDate;
    }
    return has("hs") ? kTimeOfDay : kWords;
  }

  std::string_view* code_;
  Section section_;
  /// What is neither quoted nor escaped, in lower case.
  std::string letters_;
  bool has_digits_ = false;
  bool has_text_ = false;
  bool is_in_fraction_ = false;
  bool is_elapsed_ = false;
};

bool is_met(const Section::Condition& condition, double number) {
  const char outcome = number < condition.limit ? '<' : (number > condition.limit ? '>' : '=');
  return condition.comparison.find(outcome) != std::string::npos;
}

// Without the marks of a negative number.
std::string words_of(std::string literal) {
  std::erase_if(literal, [](char letter) { return letter == '(' || letter == ')'; });
  const std::string_view words = trimmed(literal);
  return words == "-" ? "" : std::string(words);
}

Cell show_time(double days, const Section& section) {
  constexpr std::int64_t kDay = 86'400'000;
  const std::int64_t step = section.has_second_fraction ? 1 : 1000;
  const std::int64_t steps_in_day = kDay / step;
  const std::int64_t all = step * std::llround(std::abs(days) * static_cast<double>(steps_in_day));
  const bool is_elapsed = section.kind == Section::Kind::kElapsed;
  const std::int64_t shown = is_elapsed ? all : all % kDay;
  return {fmt::format("{}{:0{}}:{:02}:{:02}{}", days < 0 ? "-" : "", shown / 3'600'000,
                      is_elapsed ? 1 : 2, shown / 60'000 % 60, shown / 1000 % 60,
                      shown % 1000 == 0 ? "" : fmt::format(".{:03}", shown % 1000)),
          false, shown == all ? Cell::Caveat::kNone : Cell::Caveat::kHidesDays};
}

Cell show_number(double number, const Section& section) {
  Cell cell{"", true, section.is_percent ? Cell::Caveat::kPercent : Cell::Caveat::kNone};
  if (section.prefix.empty() && section.suffix.empty() && section.scaling_commas == 0) {
    cell.text = fmt::format("{}", number);
    return cell;
  }
  const std::string prefix = section.prefix == "+" ? "" : words_of(section.prefix);
  const std::string suffix = words_of(section.suffix);
  const bool is_bound = bound_named_by(prefix) != Bound::kNone;
  std::string words = is_bound ? suffix : prefix + suffix;
  // "12k" and "1.2M" show the stored number, where "8.3 ksi" shows another.
  const std::string lower = absl::AsciiStrToLower(words);
  if ((section.scaling_commas == 1 && lower == "k") ||
      (section.scaling_commas == 2 && lower == "m")) {
    words.clear();
  } else if (section.scaling_commas > 0) {
    number = without_rounding_noise(number / std::pow(1000, section.scaling_commas));
    cell.caveat = is_unit(words) ? cell.caveat : Cell::Caveat::kScaled;
  }
  if (!words.empty() && words.find_first_not_of("0123456789.,") == std::string::npos) {
    return {"a number to which its format adds digits"};
  }
  // Other words, such as "cycles" or "$", are labels. These would change what the number means.
  const bool has_meaning = is_unit(words) || words == "%" || words == "k" ||
                           load_extent_in(words) == Extent::kAmplitude ||
                           std::ranges::any_of(words_in(words), is_unit) ||
                           split_bound("0 " + words).first != Bound::kNone;
  cell.text = fmt::format("{}{}{}{}", is_bound ? prefix : "", number,
                          has_meaning && !is_unit(words) ? " " : "", has_meaning ? words : "");
  return cell;
}

}  // namespace

NumberFormat::NumberFormat(std::string_view code) {
  constexpr std::size_t kLongestCode = 1024;  // Excel takes 255 characters.
  code = code.substr(0, kLongestCode);
  for (std::size_t count = 0; !code.empty() && count < 4; ++count) {
    const Section section = SectionParser(code).parse();
    if (section.kind == Section::Kind::kText) {
      for_text_ = section;
    } else if (count < 3) {
      sections_.push_back(section);
    }
  }
  if (sections_.empty()) {
    sections_.push_back(for_text_);
    sections_.back().kind = Section::Kind::kNumber;
  }
}

// Only the kind of each matters here. From 27 to 36 and from 50 to 58 they are East Asian, and
// from 59 to 81 Thai. Some of those are a date in one language and a time in another.
NumberFormat NumberFormat::built_in(std::size_t id) {
  const auto is_among = [id](std::initializer_list<std::size_t> ids) {
    return std::ranges::count(ids, id) > 0;
  };
  if (is_among({9, 10, 67, 68})) {
    return NumberFormat("0%");
  }
  if (is_among({14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74})) {
    return NumberFormat("yyyy-mm-dd");
  }
  if (is_among({18, 19, 20, 21, 32, 33, 45, 76, 78})) {
    return NumberFormat("h:mm:ss");
  }
  if (is_among({34, 35, 52, 53, 55, 56, 75, 77, 81})) {
    return NumberFormat("[<1]h:mm:ss;yyyy-mm-dd");
  }
  if (is_among({46, 79})) {
    return NumberFormat("[h]:mm:ss");
  }
  return NumberFormat(is_among({47, 80}) ? "mm:ss.0" : "General");
}

// With no conditions, the sections are for positive numbers, negative ones and zero.
const Section& NumberFormat::section_for(double number) const {
  const Section& first = sections_.front();
  if (sections_.size() == 1 ||
      (first.condition ? is_met(*first.condition, number)
                       : number > 0 || (number == 0 && sections_.size() == 2))) {
    return first;
  }
  const Section& second = sections_[1];
  const bool is_second = second.condition ? is_met(*second.condition, number) : number < 0;
  return is_second ? second : sections_.back();
}

Cell NumberFormat::show(double number, bool counts_from_1904) const {
  using enum Section::Kind;
  constexpr double kLastDay = 2'958'465;  // 31 December 9999
  const Section& section = section_for(number);
  if (section.kind == kNumber) {
    return show_number(number, section);
  }
  if (section.kind == kWords) {
    // A blank or a dash only hides the number, where "ND" or "<0.5" stands for it.
    const std::string_view words = trimmed(section.prefix);
    return std::ranges::any_of(words, absl::ascii_isalnum) ? Cell{std::string(words)}
                                                           : Cell{fmt::format("{}", number), true};
  }
  if (!(std::abs(number) <= kLastDay) || (section.kind == kDate && number < 0)) {
    return {"########"};
  }
  return section.kind == kDate ? Cell{serial_date_text(number, counts_from_1904)}
                               : show_time(number, section);
}

std::string NumberFormat::show(const std::string& text) const {
  const bool has_unit = !for_text_.suffix.empty() && is_unit(for_text_.suffix) && is_number(text);
  return has_unit ? text + std::string(trimmed(for_text_.suffix)) : text;
}

}  // namespace fleettwin
