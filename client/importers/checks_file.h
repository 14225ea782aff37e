#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/risk.pb.h"

namespace fleettwin {

/// Reads the checks that tails are booked for.
FactFile<v1::Scheduling::BookedCheck> read_checks_file(const std::filesystem::path& file,
                                                       const v1::FleetDefinition& fleet,
                                                       const FileOptions& options);

}  // namespace fleettwin
