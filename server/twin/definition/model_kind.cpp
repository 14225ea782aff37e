#include "server/twin/definition/model_kind.h"

#include <algorithm>

namespace fleettwin {

const std::string& ModelKind::key() const {
  return v1::ControlPoint::descriptor()->FindFieldByNumber(field)->name();
}

const ModelKind* model_kind_of(const v1::ControlPoint& point) {
  const std::span<const ModelKind> kinds = model_kinds();
  const auto found = std::ranges::find(kinds, point.model_case(), &ModelKind::field);
  return found == kinds.end() ? nullptr : &*found;
}

}  // namespace fleettwin
