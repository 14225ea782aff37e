#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/repair.pb.h"

namespace fleettwin {

/// Reads the columns tail and after_flight, and kind and control_point if they are there. Throws
/// FileError if it cannot get as far as the rows.
FactFile<v1::Repair> read_repairs_file(const std::filesystem::path& file,
                                       const v1::FleetDefinition& fleet = {},
                                       const FileOptions& options = {});

}  // namespace fleettwin
