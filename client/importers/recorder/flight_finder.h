#pragma once

#include "client/importers/recorder/recorder_log.h"
#include "fleettwin/v1/loads.pb.h"

namespace fleettwin {

/// The flights of a log, each with its start, its airborne hours and its samples, but with no tail
/// or number. Throws FileError if one has no time.
std::vector<v1::Flight> find_flights(const std::filesystem::path& name, const RecorderLog& log,
                                     const RecorderOptions& options);

}  // namespace fleettwin
