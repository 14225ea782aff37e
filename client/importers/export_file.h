#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/fact.pb.h"

namespace fleettwin {

inline constexpr std::uint32_t kExportFormat = 1;

struct ExportFile {
  v1::ExportHeader header;
  FactFile<v1::Fact> facts;
};

/// Reads what `fleettwin export` wrote, and checks that no fact is missing or malformed. Throws
/// FileError if it is no export.
ExportFile read_export_file(const std::filesystem::path& file, const FileOptions& options = {});

}  // namespace fleettwin
