#pragma once

#include <string>
#include <string_view>

#include "client/importers/table/file_options.h"

namespace fleettwin {

/// A log as a table reader can take it: unpacked if it is gzip, and without the padding and the
/// unfinished last cell that a recorder leaves when its power goes. Throws FileError.
std::string clean_log(const std::filesystem::path& name, std::string_view bytes,
                      const FileOptions& options);

}  // namespace fleettwin
