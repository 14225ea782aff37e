#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/service_history.pb.h"

namespace fleettwin {

/// Reads a logbook. Unless the file numbers a day's entries, they are numbered by their contents,
/// so that the order of its rows makes no difference.
FactFile<v1::LogbookEntry> read_logbook_file(const std::filesystem::path& file,
                                             const v1::FleetDefinition& fleet,
                                             const FileOptions& options);

}  // namespace fleettwin
