#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>

#include "client/importers/table/faults.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "proto/error.h"

namespace fleettwin {

/// A fleet definition, read from TOML whose keys are the fields of FleetDefinition.
///
/// Enum values are written in lower case. A bare number stands for a fixed prior. A table of
/// numbers may be `{ file = "name.csv" }`, relative to the definition, with a column for each of
/// its fields. Any table may be `{ file = "name.toml" }`. Rows that repeat a size are merged, as
/// merge_repeated_rows() says, with a note.
struct DefinitionFile {
  struct Place {
    std::filesystem::path file;
    std::size_t line = 0;
  };

  /// Throws FileError for bad TOML, or with every unknown key and value of the wrong type. Whether
  /// the values make sense is for FleetModel to say.
  explicit DefinitionFile(const std::filesystem::path& file, const FileOptions& options = {});

  /// Where a field was written, or else the nearest table around it.
  const Place& place_of(std::string path) const;

  /// The server's refusal of a field, at the line that it came from.
  FileError locate(const Error& refusal) const;

  v1::FleetDefinition definition;
  /// By field path, such as "control_points[0].name". The empty path is the whole file.
  std::map<std::string, Place> places;
};

}  // namespace fleettwin
