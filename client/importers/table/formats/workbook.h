#pragma once

#include <string>
#include <vector>

#include "client/importers/table/formats/disk_file.h"
#include "client/importers/table/formats/records.h"

namespace fleettwin {

struct Sheet {
  std::string name;
  bool is_hidden = false;
  RecordSource records;
};

bool is_workbook(const DiskFile& file);

/// The worksheets of an .xlsx file (ECMA-376). Their rows stream, and only the shared strings are
/// held in memory. A formula gives its saved value. A number that is shown as a date or a time
/// comes as that, in ISO 8601's form. Throws FileError.
std::vector<Sheet> read_workbook(const DiskFile& file);

}  // namespace fleettwin
