#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fleettwin {

/// The text's words in lower case. Any ASCII but letters and digits parts them.
std::vector<std::string> words_in(std::string_view text);
/// Those words end to end, so that "Crack Size", "crack_size" and "CrackSize" are alike.
std::string folded_name(std::string_view text);

/// A cell of the header row, such as "Crack size (in)".
struct Heading {
  explicit Heading(std::string cell);

  /// Whether it stands for the column of this name, or for a usual other name of it.
  bool is(std::string_view column) const;
  /// From 1 for the likeliest, if it stands for that column in a file that has no better heading,
  /// as "Aircraft" does for "tail". Else 0.
  int fallback_rank(std::string_view column) const;
  /// The unit, if it is such a name and then a unit with no brackets, as "crack_size_mm" is.
  std::optional<std::string> unit_after(std::string_view column) const;

  std::string text;
  /// Without what is in brackets.
  std::string name;
  /// What is in the last brackets.
  std::string unit;

 private:
  std::string folded_;
  /// If the name's last word is a unit: that word, and the folded name before it.
  std::string last_word_;
  std::string folded_start_;
};

}  // namespace fleettwin
