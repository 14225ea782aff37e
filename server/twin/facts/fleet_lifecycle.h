#pragma once

// Creating, redefining and deleting fleets. These throw as JournalWriter does.

#include "server/twin/facts/journal_writer.h"

namespace fleettwin {

v1::ApplyFleetResponse apply_fleet(JournalWriter& writer, const v1::ApplyFleetRequest& request,
                                   const std::string& recorded_by = kAnonymous);

/// A fleet that has measurements needs `force`.
void delete_fleet(JournalWriter& writer, const std::string& name, bool force,
                  const std::string& recorded_by = kAnonymous);

}  // namespace fleettwin
