#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/service_history.pb.h"

namespace fleettwin {

/// Reads tails and their prior service. A tail's rows are its periods, the oldest first. The tails
/// need not be the fleet's yet.
FactFile<v1::PriorService> read_tails_file(const std::filesystem::path& file,
                                           const v1::FleetDefinition& fleet,
                                           const FileOptions& options);

}  // namespace fleettwin
