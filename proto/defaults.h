#pragma once

#include <string>

#include "fleettwin/v1/definition.pb.h"

namespace fleettwin {

/// The load channel that a control point reads.
inline std::string channel_of(const v1::ControlPoint& point) {
  return point.stress().channel().empty() ? "stress" : point.stress().channel();
}

}  // namespace fleettwin
