#pragma once

#include "client/importers/table/formats/disk_file.h"
#include "client/importers/table/formats/records.h"

namespace fleettwin {

/// The records of UTF-8 text by RFC 4180, with any delimiter and any line ends. A delimiter of '\n'
/// makes each line one cell.
RecordSource csv_records(DiskFile text, char delimiter);

}  // namespace fleettwin
