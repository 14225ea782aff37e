#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace fleettwin {

/// gRPC's status codes, by their numbers. Others may arrive from the transport.
enum class Code : std::uint8_t {
  kCancelled = 1,
  kInvalidArgument = 3,
  kDeadlineExceeded = 4,
  kNotFound = 5,
  kAlreadyExists = 6,
  kPermissionDenied = 7,
  kResourceExhausted = 8,
  kFailedPrecondition = 9,
  kAborted = 10,
  kUnimplemented = 12,
  kInternal = 13,
  kUnavailable = 14,
  kDataLoss = 15,
  kUnauthenticated = 16,
};

/// A refused or failed request. Where one field is at fault, the message is "path: reason".
class Error : public std::runtime_error {
 public:
  Error(Code code, const std::string& message) : std::runtime_error(message), code_(code) {}
  Error(Code code, std::string_view field, std::string_view reason)
      : Error(code, std::string(field).append(": ").append(reason)) {}

  Code code() const { return code_; }

  /// The path of the field at fault, such as "flights[2].number", or nothing.
  std::string_view field() const {
    const std::string_view message = what();
    const auto end = message.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.[]");
    const bool has_path = end != std::string_view::npos && message.substr(end).starts_with(": ");
    return has_path ? message.substr(0, end) : std::string_view();
  }

  /// The index of the item at fault, if the field lies in the repeated field `list`.
  std::optional<std::size_t> index_in(const std::string& list) const {
    if (!field().starts_with(list + "[")) {
      return std::nullopt;
    }
    return std::stoul(std::string(field().substr(list.size() + 1)));
  }

  /// The message without the field's path.
  std::string_view reason() const {
    return std::string_view(what()).substr(field().empty() ? 0 : field().size() + 2);
  }

 private:
  Code code_;
};

}  // namespace fleettwin
