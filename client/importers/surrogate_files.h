#pragma once

// The files from which a surrogate is made, and the one that holds it. Readers throw FileError.

#include <filesystem>
#include <string>
#include <vector>

#include "client/importers/table/file_options.h"
#include "models/surrogate/gaussian_process.h"

namespace fleettwin {

struct InputRange {
  std::string name;
  double min = 0;
  double max = 0;
};

/// A table with the columns name, min and max.
std::vector<InputRange> read_ranges_file(const std::filesystem::path& file,
                                         const FileOptions& options = {});

/// Runs of a structural model.
struct Runs {
  std::vector<std::string> names;
  Columns inputs;
  std::string response;
  std::vector<double> outputs;
  /// The line of each run.
  std::vector<std::size_t> lines;
};

/// A table with a column for each input and one for the response, which is the last unless it is
/// named. The `ignored` columns are left out. Runs that could not be fitted are refused.
Runs read_runs_file(const std::filesystem::path& file, const std::string& response,
                    const std::vector<std::string>& ignored, const FileOptions& options = {});

/// A Surrogate message as TOML, exact to the last digit.
std::string surrogate_toml(const Runs& runs, const Hyperparameters& settings);

}  // namespace fleettwin
