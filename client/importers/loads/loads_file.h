#pragma once

#include <filesystem>
#include <functional>

#include "client/importers/fact_file.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/loads.pb.h"

namespace fleettwin {

/// Reads whole flights, whose rows need not be adjacent. Throws FileError if it cannot get as far
/// as the rows.
///
/// Counted cycles have the columns tail, flight, cycles, stress_range, and stress_ratio or
/// stress_mean, with channel if the fleet reads several. Raw samples have tail, flight and a
/// column for each channel, and may have on_ground and time. Both may have date and hours.
FactFile<v1::Flight> read_loads(const std::filesystem::path& file, const v1::FleetDefinition& fleet,
                                const FileOptions& options = {});

/// The same with no need of a tail column, nor of a flight column if there is only one flight.
/// Throws FileError.
Imported<v1::Flight> read_spectrum(const std::filesystem::path& file,
                                   const v1::FleetDefinition& fleet,
                                   const FileOptions& options = {});

/// Gives each value of one load history to `take`: one a line, or the column "stress" of a table.
/// They are not converted. Throws FileError.
void read_history(const std::filesystem::path& file, const FileOptions& options,
                  const std::function<void(double)>& take);

}  // namespace fleettwin
