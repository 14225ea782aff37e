#pragma once

#include <filesystem>

namespace fleettwin {

// These throw StoreError.

/// Copies a journal as it stands at one moment, while a server may be writing to it. The copy is
/// checked and synced before it gets its name, and never replaces a file.
void copy_journal(const std::filesystem::path& from, const std::filesystem::path& to);

/// Reads every page and index of a database.
void check_integrity(const std::filesystem::path& file);

}  // namespace fleettwin
