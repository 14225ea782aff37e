#pragma once

#include "client/importers/table/file_options.h"
#include "client/importers/table/formats/disk_file.h"

namespace fleettwin {

/// The file as valid UTF-8: itself if it is that, and else a converted copy. Without an encoding in
/// the options, UTF-16 and UTF-32 are known by their first bytes, and what is not UTF-8 is taken as
/// Windows-1252, with a note. Throws FileError.
DiskFile as_utf8(const DiskFile& file, const FileOptions& options);

}  // namespace fleettwin
