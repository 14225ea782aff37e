#include "client/importers/inspections_file.h"

#include <set>

#include "client/importers/point_fact_rows.h"
#include "client/importers/table/values/numbers.h"

namespace fleettwin {
namespace {

// "N/A" and "-" are not here, as they may mean that no one looked.
v1::UnsizedFinding unsized_by(const std::string& word) {
  static const std::set<std::string> nothing{
      "nd",          "ndd",          "ncf",          "nff",           "nofaultfound",
      "nil",         "none",         "miss",         "nothing",       "nothingfound",
      "nocrack",     "nocracks",     "nocrackfound", "nocracksfound", "nocrackdetected",
      "notdetected", "nonedetected", "nodefect",     "nodefectfound", "nodefectdetected",
      "noindication"};
  static const std::set<std::string> found{"found", "crack", "crackfound", "hit", "detected"};
  if (nothing.contains(word)) {
    return v1::NOTHING_FOUND;
  }
  return found.contains(word) ? v1::CRACK_FOUND : v1::UNSIZED_FINDING_UNSPECIFIED;
}

// A length, unless every control point measures its damage in the same other dimension.
Quantity quantity_of_sizes(const v1::FleetDefinition& fleet) {
  std::set<Dimension> dimensions;
  for (const v1::ControlPoint& point : fleet.control_points()) {
    const ModelKind* kind = model_kind_of(point);
    dimensions.insert(kind == nullptr ? Dimension::kLength : kind->size.dimension);
  }
  return dimensions.size() == 1 ? quantity_of(*dimensions.begin()) : Quantity::kLength;
}

class FindingColumns {
 public:
  FindingColumns(InputTable& table, const v1::FleetDefinition& fleet, EmptySize empty_size)
      : finding_(table.find("finding")), empty_size_(empty_size) {
    const Quantity size = quantity_of_sizes(fleet);
    crack_size_ = finding_ ? table.find("crack_size", size) : table.require("crack_size", size);
    sd_ = table.find_like("sd", crack_size_);
  }

  // Returns false for a row to skip.
  bool read(InputTable& table, v1::Inspection& inspection) const {
    const v1::UnsizedFinding said = unsized_by(table.word(finding_));
    const bool says_sized = table.word(finding_) == "sized";
    if (said == kUnsaid && !says_sized && !table.text(finding_).empty()) {
      table.refuse(*finding_, "must be sized, nothing or found");
    }
    const v1::UnsizedFinding in_place = unsized_by(table.word(crack_size_));
    if (in_place != kUnsaid) {
      if (says_sized || (said != kUnsaid && said != in_place)) {
        table.refuse(*crack_size_, "must agree with the finding");
      }
      inspection.set_unsized(in_place);
    } else if (!table.text(crack_size_).empty()) {
      if (said == v1::NOTHING_FOUND) {
        table.refuse(*crack_size_, "must be empty where nothing was found");
      }
      inspection.set_crack_size(read_size(table));
    } else if (said != kUnsaid) {
      inspection.set_unsized(said);
    } else if (!table.text(finding_).empty()) {
      if (says_sized) {
        table.refuse_row("crack_size is empty, but the finding is sized");
      }
    } else if (!read_empty(table, inspection)) {
      return false;
    }
    // A sheet's sd is often filled down, whatever was found.
    if (!table.text(sd_).empty() && inspection.unsized() != v1::NOTHING_FOUND) {
      inspection.set_sd(table.number(*sd_));
    }
    return true;
  }

 private:
  static constexpr auto kUnsaid = v1::UNSIZED_FINDING_UNSPECIFIED;

  double read_size(InputTable& table) const {
    const InputTable::Column column = crack_size_.value();
    if (!is_number(split_unit(table.text(column)).first)) {
      table.refuse(column, "must be a finite number, ND or found");
    } else if (sd_ == column + 1 && table.may_be_split(column)) {
      table.refuse_row(fmt::format("\"{},{}\" may be one size with a decimal comma; put that in "
                                   "quotes, or say --decimal point",
                                   table.text(column), table.text(sd_)),
                       "split size");
    }
    return table.number(column);
  }

  // An empty size means "nothing found" only if the user says so, as that lengthens a life.
  bool read_empty(InputTable& table, v1::Inspection& inspection) const {
    if (empty_size_ == EmptySize::kRefuse) {
      table.refuse_row(
          "crack_size is empty; write a size, ND or found, or say what that means with "
          "--empty-size nothing, found or skip");
    }
    inspection.set_unsized(empty_size_ == EmptySize::kNothingFound ? v1::NOTHING_FOUND
                                                                   : v1::CRACK_FOUND);
    return empty_size_ != EmptySize::kSkip;
  }

  std::optional<InputTable::Column> finding_;
  std::optional<InputTable::Column> crack_size_;
  std::optional<InputTable::Column> sd_;
  EmptySize empty_size_;
};

}  // namespace

FactFile<v1::Inspection> read_inspections_file(const std::filesystem::path& file,
                                               const v1::FleetDefinition& fleet,
                                               const FileOptions& options) {
  InputTable table(file, point_fact_layout({"crack_size", "sd", "finding", "method"}), options,
                   units_of(fleet));
  const FindingColumns findings(table, fleet, options.empty_size);
  const auto method = table.find("method");
  return read_point_facts<v1::Inspection>(table, fleet, [&](v1::Inspection& inspection) {
    inspection.set_method(table.name(method));
    return findings.read(table, inspection);
  });
}

}  // namespace fleettwin
