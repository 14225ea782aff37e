#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "server/store/journal_reader.h"

namespace fleettwin {

struct Verification {
  std::size_t facts = 0;
  std::size_t tails = 0;
  /// Snapshots that stood in for a replay.
  std::size_t snapshots = 0;
  /// What deleting the snapshots would mend.
  std::vector<std::string> snapshot_faults;
};

/// Reads every fact of a journal, replays each tail from the journal alone, and compares
/// that to the last bit with the twin that the snapshots give. It writes nothing, and a server may
/// be using both. Throws StoreError if the journal is damaged.
Verification verify(const JournalReader& journal, const std::filesystem::path& snapshot_file,
                    std::size_t threads);

}  // namespace fleettwin
