#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/inspection.pb.h"

namespace fleettwin {

/// Reads the columns tail and after_flight, at least one of crack_size and finding, and sd, method
/// and control_point if they are there. A size may be a bound: see BoundColumns. Throws FileError
/// if it cannot get as far as the rows.
FactFile<v1::Inspection> read_inspections_file(const std::filesystem::path& file,
                                               const v1::FleetDefinition& fleet = {},
                                               const FileOptions& options = {});

}  // namespace fleettwin
