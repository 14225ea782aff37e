#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/reading.pb.h"

namespace fleettwin {

/// Reads the columns tail, after_flight and perhaps control_point, and those of any sensors: one
/// with its name, and perhaps one with "_sd" after that. An empty cell was not read. Throws
/// FileError if it cannot get as far as the rows.
FactFile<v1::Reading> read_readings_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet = {},
                                         const FileOptions& options = {});

}  // namespace fleettwin
