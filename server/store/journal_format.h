#pragma once

#include <cstdint>
#include <filesystem>

#include "server/store/sqlite.h"

namespace fleettwin {

inline constexpr std::int64_t kJournalFormat = 3;

// These throw StoreError.

/// A journal's format, or 0 for a file that is absent or has no tables. It throws for a newer
/// format or another program's file, and writes to neither.
std::int64_t journal_format_of(const std::filesystem::path& file);

/// Brings a journal from that format to the present one, wholly or not at all.
void migrate_journal(Database& journal, std::int64_t format);

}  // namespace fleettwin
