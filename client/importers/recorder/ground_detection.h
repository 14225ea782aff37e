#pragma once

#include <span>
#include <vector>

#include "client/importers/recorder/recorder_log.h"

namespace fleettwin {

/// Consecutive rows, all on the ground or all in the air.
struct Spell {
  std::size_t first = 0;
  std::size_t end = 0;
  bool is_on_ground = false;
};

/// Parts a log's rows into spells, by the recorder's own marks or else by speed and altitude. Empty
/// if it has neither marks nor speeds. `elapsed` has each row's seconds, and one more for the end.
std::vector<Spell> find_spells(std::span<const RecorderLog::Row> rows,
                               std::span<const double> elapsed, double airborne_speed);

}  // namespace fleettwin
