#include "server/store/journal.h"

#include <chrono>

namespace fleettwin {

std::int64_t microseconds_now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(now).count();
}

Fact deletion_notice(const FleetHead& fleet, const std::string& sender, Sequence sequence) {
  return {{FactKind::kDeletion, fleet.name, 0, std::to_string(fleet.id)},
          "",
          sequence,
          microseconds_now(),
          sender};
}

}  // namespace fleettwin
