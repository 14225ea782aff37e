#pragma once

#include <string>
#include <string_view>

#include "fleettwin/v1/loads.pb.h"

namespace fleettwin {

/// A flight's body before compression. It is lossless, and laid out to compress well.
///
/// It starts with the length and the bytes of the flight without its numbers. Then come each
/// channel's columns: its samples, or its ranges, means and counts. A column is its length, a code,
/// and its values. Under the codes 0 to 6 they are zigzag varints of the values times ten to that
/// power. Under 16 to 22 they are the same of each cycle's stress ratio, which with its range gives
/// its mean. Under 255 they are the doubles' lowest bytes, then their next, and so on.
std::string pack_flight(v1::Flight flight);

/// Throws StoreError if the body is damaged.
v1::Flight unpack_flight(std::string_view body);

}  // namespace fleettwin
