#pragma once

#include <filesystem>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/backtest.pb.h"

namespace fleettwin {

/// Reads the columns tail and failure_flight, and control_point if it is there. Throws FileError.
Imported<v1::BacktestFleetRequest::Failure> read_failures_file(const std::filesystem::path& file,
                                                               const FileOptions& options = {});

}  // namespace fleettwin
