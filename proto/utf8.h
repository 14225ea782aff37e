#pragma once

#include <google/protobuf/stubs/common.h>

#include <string>

namespace fleettwin {

/// Bytes that are not UTF-8 become question marks, as a message's strings must be UTF-8.
inline std::string valid_utf8(std::string text) {
  google::protobuf::internal::UTF8CoerceToStructurallyValid(text, text.data(), '?');
  return text;
}

}  // namespace fleettwin
