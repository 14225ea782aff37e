#include "server/twin/facts/flight_packing.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <span>
#include <vector>

#include "models/loads/cycle.h"
#include "server/store/store_error.h"

namespace fleettwin {
namespace {

using Numbers = google::protobuf::RepeatedField<double>;

constexpr std::array kScales{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
constexpr std::uint64_t kByRatio = 16;
constexpr std::uint64_t kByteplanes = 255;

std::vector<Numbers*> columns_of(v1::Channel& channel) {
  if (channel.has_samples()) {
    return {channel.mutable_samples()->mutable_values()};
  }
  v1::Cycles& cycles = *channel.mutable_cycles();
  return {cycles.mutable_ranges(), cycles.mutable_means(), cycles.mutable_counts()};
}

// `ranges` is empty unless the column holds means that are stored as stress ratios.
double value_of(std::int64_t whole, std::size_t decimals, std::span<const double> ranges,
                std::size_t row) {
  const double decimal = static_cast<double>(whole) / kScales[decimals];
  return ranges.empty() ? decimal : Cycle::from_ratio(ranges[row], decimal, 1).mean;
}

constexpr std::size_t kLongestVarint = 10;

char* write_varint(std::uint64_t value, char* next) {
  for (; value >= 128; value >>= 7U) {
    *next++ = static_cast<char>(value | 128U);
  }
  *next = static_cast<char>(value);
  return next + 1;
}

void put_varint(std::uint64_t value, std::string& body) {
  std::array<char, kLongestVarint> bytes{};
  body.append(bytes.data(), write_varint(value, bytes.data()));
}

// Leaves the body as it was if some value would not come back exactly.
bool put_decimals(std::span<const double> values, std::span<const double> ranges,
                  std::string& body) {
  const std::size_t start = body.size();
  body.resize(start + kLongestVarint * (values.size() + 1));
  for (std::size_t decimals = 0; decimals < kScales.size(); ++decimals) {
    char* next = write_varint(decimals + (ranges.empty() ? 0 : kByRatio), &body[start]);
    std::size_t row = 0;
    for (; row < values.size(); ++row) {
      const double plain =
          ranges.empty() ? values[row] : 1 - ranges[row] / (values[row] + ranges[row] / 2);
      const double scaled = plain * kScales[decimals];
      const auto whole = std::abs(scaled) < 1e15
                             ? static_cast<std::int64_t>(scaled + std::copysign(0.5, scaled))
                             : 0;
      if (std::bit_cast<std::uint64_t>(value_of(whole, decimals, ranges, row)) !=
          std::bit_cast<std::uint64_t>(values[row])) {
        break;
      }
      next = write_varint(whole < 0 ? -2 * whole - 1 : 2 * whole, next);
    }
    if (row == values.size()) {
      body.resize(next - body.data());
      return true;
    }
  }
  body.resize(start);
  return false;
}

void put_byteplanes(std::span<const double> values, std::string& body) {
  put_varint(kByteplanes, body);
  const std::size_t start = body.size();
  body.resize(start + values.size_bytes());
  for (std::size_t plane = 0; plane < sizeof(double); ++plane) {
    std::ranges::transform(values, &body[start + plane * values.size()], [plane](double value) {
      return static_cast<char>(std::bit_cast<std::uint64_t>(value) >> (8 * plane));
    });
  }
}

class Unpacker {
 public:
  explicit Unpacker(std::string_view body) : rest_(body) {}

  static void check(bool is_sound) {
    if (!is_sound) {
      throw StoreError("a flight in the journal is damaged", true);
    }
  }

  std::string_view take(std::uint64_t count) {
    check(count <= rest_.size());
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      check(shift < 64);
      const auto byte = static_cast<unsigned char>(take(1)[0]);
      value |= static_cast<std::uint64_t>(byte & 127U) << shift;
      if (byte < 128) {
        return value;
      }
    }
  }

  void fill(Numbers& column, const Numbers& ranges) {
    const std::uint64_t rows = varint();
    const std::uint64_t code = varint();
    check(rows <= rest_.size());
    column.Resize(static_cast<int>(rows), 0);
    const std::span values(column.mutable_data(), rows);
    if (code == kByteplanes) {
      const std::string_view planes = take(values.size_bytes());
      for (std::size_t row = 0; row < rows; ++row) {
        std::uint64_t bits = 0;
        for (std::size_t plane = 0; plane < sizeof(double); ++plane) {
          bits |= std::uint64_t{static_cast<unsigned char>(planes[plane * rows + row])}
                  << (8 * plane);
        }
        values[row] = std::bit_cast<double>(bits);
      }
      return;
    }
    check(code < 2 * kByRatio && code % kByRatio < kScales.size() &&
          ranges.size() == column.size());
    const std::span by(ranges.data(), code < kByRatio ? 0 : rows);
    for (std::size_t row = 0; row < rows; ++row) {
      const std::uint64_t zigzag = varint();
      const auto half = static_cast<std::int64_t>(zigzag / 2);
      values[row] = value_of(zigzag % 2 == 0 ? half : -half - 1, code % kByRatio, by, row);
    }
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::string pack_flight(v1::Flight flight) {
  std::string numbers;
  for (v1::Channel& channel : *flight.mutable_channels()) {
    const std::vector<Numbers*> columns = columns_of(channel);
    const auto view = [&](std::size_t column) {
      return std::span(columns[column]->data(), columns[column]->size());
    };
    for (std::size_t column = 0; column < columns.size(); ++column) {
      put_varint(view(column).size(), numbers);
      if (!put_decimals(view(column), {}, numbers) &&
          !(column == 1 && put_decimals(view(1), view(0), numbers))) {
        put_byteplanes(view(column), numbers);
      }
    }
    std::ranges::for_each(columns, &Numbers::Clear);
  }
  std::string body;
  put_varint(flight.ByteSizeLong(), body);
  return body + flight.SerializeAsString() + numbers;
}

v1::Flight unpack_flight(std::string_view body) {
  Unpacker unpacker(body);
  v1::Flight flight;
  const std::string_view outline = unpacker.take(unpacker.varint());
  Unpacker::check(flight.ParseFromArray(outline.data(), static_cast<int>(outline.size())));
  for (v1::Channel& channel : *flight.mutable_channels()) {
    const std::vector<Numbers*> columns = columns_of(channel);
    for (Numbers* column : columns) {
      unpacker.fill(*column, *columns.front());
      Unpacker::check(column->size() == columns.front()->size());
    }
  }
  return flight;
}

}  // namespace fleettwin
