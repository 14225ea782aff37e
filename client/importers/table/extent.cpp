#include "client/importers/table/extent.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include <algorithm>
#include <array>
#include <vector>

#include "client/importers/table/formats/records.h"
#include "client/importers/table/heading.h"

namespace fleettwin {
namespace {

// The text's words with a space on each side of each. "TotalLength" and "size2a" are two words.
std::string spaced_words(std::string_view text) {
  std::string parted;
  for (const char letter : text) {
    const bool follows_lower = !parted.empty() && parted.back() >= 'a' && parted.back() <= 'z';
    if (follows_lower && ((letter >= 'A' && letter <= 'Z') || letter == '2')) {
      parted += ' ';
    }
    parted += letter;
  }
  parted = absl::StrReplaceAll(parted, {{"±", " amplitude "},
                                        {"+/-", " amplitude "},
                                        {"½", " half "},
                                        {"/2", " half "},
                                        {"·", " "},
                                        {"×", " x "},
                                        {"–", " "},
                                        {"Δ", " delta "},
                                        {"σ", " s "}});
  return " " + absl::StrJoin(words_in(parted), " ") + " ";
}

bool has_phrase(const std::string& spaced, std::initializer_list<std::string_view> phrases) {
  return std::ranges::any_of(phrases, [&](std::string_view phrase) {
    return spaced.find(std::string(" ").append(phrase).append(" ")) != std::string::npos;
  });
}

bool names_a_range(const std::string& words) {
  return has_phrase(words, {"double amplitude", "peak to peak", "peak peak", "pk pk", "p p", "pp",
                            "peak to valley", "2 x amplitude", "2 amplitude", "twice", "2 s a",
                            "2 sa", "2sa", "constant amplitude", "variable amplitude"});
}

}  // namespace

Extent length_extent_in(std::string_view heading) {
  const std::string words = spaced_words(heading);
  const bool says_half = has_phrase(words, {"half", "halflength", "semi"});
  if (says_half) {
    return Extent::kHalfLength;
  }
  if (has_phrase(words, {"2a", "2c", "2 a", "2 c", "2 x a", "2 x c", "2xa", "2xc", "tip to tip",
                         "tip tip", "tiptotip", "end to end", "both tips"})) {
    return Extent::kTipToTip;
  }
  return has_phrase(words, {"total", "tot", "totallength", "overall", "full", "whole", "entire"})
             ? Extent::kTotalLength
             : Extent::kUnsaid;
}

bool speaks_of_total_length(std::string_view text) {
  const std::string words = spaced_words(text);
  return text == "2a" || text == "2c" ||
         has_phrase(words, {"tip to tip", "total length", "total lengths", "total crack length",
                            "total crack lengths", "overall length"}) ||
         (has_phrase(words, {"2a", "2c"}) &&
          has_phrase(words, {"size", "sizes", "length", "lengths"}));
}

bool speaks_of_half_length(std::string_view text) {
  return has_phrase(spaced_words(text),
                    {"half length", "half lengths", "half crack", "crack half"});
}

bool speaks_of_amplitude(std::string_view text) {
  // Among other words, the sign is more often a tolerance.
  const std::string words =
      spaced_words(absl::StrReplaceAll(std::string(text), {{"±", " "}, {"+/-", " "}}));
  return text == "±" || text == "+/-" ||
         (!names_a_range(words) &&
          has_phrase(words, {"amplitude", "amplitudes", "half range", "half ranges", "semi range",
                             "alternating stress"}));
}

Extent load_extent_in(std::string_view heading) {
  const std::string words = spaced_words(heading);
  const bool is_half = has_phrase(
      words, {"amplitude", "amplitudes", "stressamplitude", "ampl", "amp", "half", "halfrange",
              "semi", "alternating", "alt", "salt", "sa", "s a", "sigma a", "stress a"});
  return is_half && !names_a_range(words) ? Extent::kAmplitude : Extent::kUnsaid;
}

std::string unit_beside_extent(std::string_view heading) {
  static constexpr std::array kOfExtents{
      "2a",    "2c",   "a",     "c",     "tip",    "to",      "end",
      "total", "full", "whole", "half",  "semi",   "overall", "amplitude",
      "ampl",  "amp",  "range", "crack", "length", "±",       "alternating"};
  std::string unit;
  for (std::size_t start = heading.find_first_of("(["); start != std::string_view::npos;) {
    const std::size_t end = heading.find_first_of(")]", start);
    std::vector<std::string> words =
        absl::StrSplit(absl::StrReplaceAll(std::string(heading.substr(start + 1, end - start - 1)),
                                           {{"±", " "}, {"+/-", " "}}),
                       absl::ByAnyChar(" ,;-"), absl::SkipEmpty());
    std::erase_if(words, [](const std::string& word) {
      return std::ranges::count(kOfExtents, folded_name(word)) > 0;
    });
    if (words.size() == 2 && words.front() == "in") {
      words.erase(words.begin());
    }
    unit = words.empty() ? unit : absl::StrJoin(words, " ");
    start = heading.find_first_of("([", end);
  }
  return unit;
}

GivenUnit::GivenUnit(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, double>, 3> kWords{
      {{"halved", 0.5}, {"doubled", 2}, {"as-is", 1}}};
  for (const auto& [word, factor] : kWords) {
    if (!scale && text.ends_with(word)) {
      scale = factor;
      text = trimmed(text.substr(0, text.size() - word.size()));
      text.remove_suffix(text.ends_with(',') ? 1 : 0);
    }
  }
  unit = text;
}

}  // namespace fleettwin
