#pragma once

// The encoding of snapshots: values in this machine's own form, one after another. A type lists its
// fields once, in an overload of `code_fields`, for both directions.

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "models/probability/columns.h"

namespace fleettwin {

/// `Value` with the constness that the encoder or the decoder needs.
template <class Codec, class Value>
using Coded = std::conditional_t<Codec::kDecodes, Value, const Value>;

class SnapshotEncoder {
 public:
  static constexpr bool kDecodes = false;

  template <class... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }

  std::string bytes;

 private:
  template <class Value>
  void put(const Value& value) {
    if constexpr (std::is_arithmetic_v<Value> || std::is_enum_v<Value>) {
      put_all(std::span(&value, 1));
    } else {
      code_fields(*this, value);
    }
  }

  template <class Value>
  void put(const std::vector<Value>& values) {
    put(values.size());
    if constexpr (std::is_arithmetic_v<Value>) {
      put_all(std::span(values));
    } else {
      for (const Value& value : values) {
        put(value);
      }
    }
  }

  template <class Value>
  void put(const std::optional<Value>& value) {
    put(value.has_value());
    if (value) {
      put(*value);
    }
  }

  void put(const Columns& table) {
    (*this)(table.rows(), table.columns());
    put_all(table.values());
  }

  template <class Value>
  void put_all(std::span<const Value> values) {
    bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }
};

/// It never reads past its bytes, nor makes anything much larger than they are.
class SnapshotDecoder {
 public:
  static constexpr bool kDecodes = true;

  explicit SnapshotDecoder(std::string_view bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

  /// Whether all that was read was there, and nothing else is.
  bool is_done() const { return is_sound_ && rest_.empty(); }

 private:
  template <class Value>
  void get(Value& value) {
    if constexpr (std::is_arithmetic_v<Value> || std::is_enum_v<Value>) {
      get_all(std::span(&value, 1));
    } else {
      code_fields(*this, value);
    }
  }

  void get(bool& value) {
    std::uint8_t byte = 0;
    get(byte);
    value = byte != 0;
  }

  template <class Value>
  void get(std::vector<Value>& values) {
    values.resize(get_count(1));
    if constexpr (std::is_arithmetic_v<Value>) {
      get_all(std::span(values));
    } else {
      for (Value& value : values) {
        get(value);
      }
    }
  }

  template <class Value>
  void get(std::optional<Value>& value) {
    bool is_there = false;
    get(is_there);
    if (is_there) {
      value = Value();
      get(*value);
    }
  }

  void get(Columns& table) {
    std::size_t rows = 0;
    get(rows);
    table = Columns(rows, get_count(rows));
    get_all(table.values());
  }

  // Of things that each take this many bytes at least.
  std::size_t get_count(std::size_t bytes) {
    std::size_t count = 0;
    get(count);
    is_sound_ = is_sound_ && (bytes == 0 || count <= rest_.size() / bytes);
    return is_sound_ ? count : 0;
  }

  template <class Value>
  void get_all(std::span<Value> values) {
    is_sound_ = is_sound_ && values.size_bytes() <= rest_.size();
    if (is_sound_ && !values.empty()) {
      std::memcpy(values.data(), rest_.data(), values.size_bytes());
      rest_.remove_prefix(values.size_bytes());
    }
  }

  std::string_view rest_;
  bool is_sound_ = true;
};

template <class... Values>
std::string encode(const Values&... values) {
  SnapshotEncoder codec;
  codec(values...);
  return std::move(codec.bytes);
}

/// Returns whether the body held just such values.
template <class... Values>
bool decode(const std::optional<std::string>& body, Values&... values) {
  SnapshotDecoder codec(body ? std::string_view(*body) : "");
  codec.operator()(values...);
  return codec.is_done();
}

}  // namespace fleettwin
