#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "proto/error.h"

namespace fleettwin {

/// The path of a request's field, with checks of its value. Each check returns the value, or
/// throws an Error that names the path. NaN and infinity pass none of them.
class Field {
 public:
  explicit Field(std::string path) : path_(std::move(path)) {}

  Field operator/(std::string_view child) const;
  Field operator[](std::size_t index) const;

  [[noreturn]] void refuse(std::string_view reason, Code code = Code::kInvalidArgument) const;

  void require(bool is_present) const;
  double finite(double value) const;
  double positive(double value) const;
  double within(double value, double min, double max) const;
  /// Strictly between 0 and 1.
  double share(double value) const;
  /// Free text of at most so many bytes.
  std::string text(const std::string& value, std::size_t longest) const;

  /// The ID of a fleet, tail, control point or channel.
  std::string id(const std::string& text) const;

 private:
  std::string path_;
};

}  // namespace fleettwin
