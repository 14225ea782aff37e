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
  bool counts_from_1904 = false;
  /// Whether a conditional format of the workbook, which is not evaluated, strikes cells out.
  bool has_conditional_strike = false;
};

bool is_workbook(const DiskFile& file);

/// The worksheets of an .xlsx file (ECMA-376). Their rows stream, and only the shared strings are
/// held in memory. A formula gives its saved value, a number comes as NumberFormat shows it, and a
/// merged range fills its first column on each row that has a cell of its own. Throws FileError.
std::vector<Sheet> read_workbook(const DiskFile& file);

}  // namespace fleettwin
