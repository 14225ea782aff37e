#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/service_history.pb.h"

namespace fleettwin {

/// Reads parts' serial numbers and their fittings.
FactFile<v1::PartChange> read_parts_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet,
                                         const FileOptions& options);

}  // namespace fleettwin
