#include "server/twin/definition/field.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "proto/suggestion.h"

namespace fleettwin {

Field Field::operator/(std::string_view child) const {
  return Field(fmt::format("{}.{}", path_, child));
}

Field Field::operator[](std::size_t index) const {
  return Field(fmt::format("{}[{}]", path_, index));
}

void Field::refuse(std::string_view reason, Code code) const {
  throw Error(code, path_, reason);
}

void Field::require(bool is_present) const {
  if (!is_present) {
    refuse("is required");
  }
}

double Field::finite(double value) const {
  if (!std::isfinite(value)) {
    refuse(fmt::format("must be a finite number, not {}", value));
  }
  return value;
}

double Field::positive(double value) const {
  if (finite(value) <= 0) {
    refuse(fmt::format("must be positive, not {}", value));
  }
  return value;
}

double Field::within(double value, double min, double max) const {
  if (finite(value) < min || value > max) {
    refuse(fmt::format("must be from {} to {}, not {}", min, max, value));
  }
  return value;
}

double Field::share(double value) const {
  if (finite(value) <= 0 || value >= 1) {
    refuse(fmt::format("must be between 0 and 1, not {}", value));
  }
  return value;
}

std::string Field::text(const std::string& value, std::size_t longest) const {
  if (value.size() > longest) {
    refuse(fmt::format("may have {} bytes", longest));
  }
  return value;
}

std::string Field::id(const std::string& text) const {
  constexpr std::size_t kLongest = 128;
  require(!text.empty());
  if (text.size() > kLongest) {
    refuse(fmt::format("{} is longer than {} bytes", quote(text), kLongest));
  }
  if (std::ranges::any_of(text, [](unsigned char byte) { return std::iscntrl(byte) != 0; })) {
    refuse(fmt::format("{} holds a control character", quote(text)));
  }
  if (text.front() == ' ' || text.back() == ' ') {
    refuse(fmt::format("{} starts or ends with a space", quote(text)));
  }
  return text;
}

}  // namespace fleettwin
