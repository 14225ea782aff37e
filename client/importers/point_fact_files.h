#pragma once

// Files of point facts. Each has the columns tail and after_flight, and perhaps control_point. A
// reader throws FileError if it cannot get as far as the rows.

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/inspection.pb.h"
#include "fleettwin/v1/reading.pb.h"
#include "fleettwin/v1/repair.pb.h"

namespace fleettwin {

/// Reads at least one of crack_size and finding, and sd and method if they are there.
FactFile<v1::Inspection> read_inspections_file(const std::filesystem::path& file,
                                               const v1::FleetDefinition& fleet = {},
                                               const FileOptions& options = {});

/// Reads the column kind if it is there.
FactFile<v1::Repair> read_repairs_file(const std::filesystem::path& file,
                                       const v1::FleetDefinition& fleet = {},
                                       const FileOptions& options = {});

/// Reads the columns of any sensors: one with its name, and perhaps one with "_sd" after that. An
/// empty cell was not read.
FactFile<v1::Reading> read_readings_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet = {},
                                         const FileOptions& options = {});

}  // namespace fleettwin
