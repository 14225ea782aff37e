#include "client/importers/inspections_file.h"

#include <set>

#include "client/importers/bound_columns.h"
#include "client/importers/finding_words.h"
#include "client/importers/point_fact_rows.h"
#include "client/importers/table/values/numbers.h"
#include "client/importers/work_columns.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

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
    table.set_size_meaning(size_meaning_of(fleet));
    crack_size_ = finding_ ? table.find("crack_size", size) : table.require("crack_size", size);
    sd_ = table.find_like("sd", crack_size_);
    if (crack_size_) {
      bounds_.emplace(table, *crack_size_);
    }
  }

  // Returns false for a row to skip.
  bool read(InputTable& table, v1::Inspection& inspection) const {
    const v1::UnsizedFinding said = finding_named_by(table.text(finding_));
    const bool says_sized = table.word(finding_) == "sized";
    if (said == kUnsaid && !says_sized && !table.text(finding_).empty()) {
      table.refuse(*finding_, "must be sized, nothing or found");
    }
    const v1::UnsizedFinding in_place = finding_named_by(table.text(crack_size_));
    if (in_place != kUnsaid) {
      if (says_sized || (said != kUnsaid && said != in_place)) {
        table.refuse(*crack_size_, "must agree with the finding");
      }
      inspection.set_unsized(in_place);
    } else if (!table.text(crack_size_).empty()) {
      read_size(table, inspection);
      if (said == v1::NOTHING_FOUND && inspection.size_bound() != v1::LESS_THAN) {
        table.refuse(*crack_size_, "must be empty where nothing was found");
      }
    } else if (said != kUnsaid) {
      inspection.set_unsized(said);
    } else if (!table.text(finding_).empty()) {
      if (says_sized) {
        table.refuse_row("crack_size is empty, but the finding is sized");
      }
    } else if (!read_empty(table, inspection)) {
      return false;
    }
    if (inspection.unsized() == v1::NOTHING_FOUND) {
      check_nothing_found(table);
    }
    // A sheet's sd is often filled down, whatever was found.
    if (!table.text(sd_).empty() && inspection.unsized() != v1::NOTHING_FOUND) {
      inspection.set_sd(table.number(*sd_));
    }
    return true;
  }

 private:
  static constexpr auto kUnsaid = v1::UNSIZED_FINDING_UNSPECIFIED;

  void check_nothing_found(InputTable& table) const {
    if (bounds_ && bounds_->read_beside(table) == Bound::kGreaterThan) {
      table.refuse_row("this row says that nothing was found, but also that a size was exceeded");
    }
    for (InputTable::Column column = 0; column < table.width(); ++column) {
      if (!table.is_read(column) && contradicts_nothing_found(table.text(column))) {
        table.refuse_row(
            fmt::format("this row says that nothing was found, but also {}; if that is "
                        "about something else, say --column unused=HEADING",
                        quote(table.text(column))),
            "finding in doubt");
      }
    }
  }

  void read_size(InputTable& table, v1::Inspection& inspection) const {
    const InputTable::Column column = crack_size_.value();
    if (!is_number(split_unit(split_bound(table.text(column)).second).first)) {
      table.refuse(column, "must be a finite number, ND or found");
    } else if (sd_ == column + 1 && table.may_be_split(column)) {
      table.refuse_row(fmt::format("\"{},{}\" may be one size with a decimal comma; put that in "
                                   "quotes, or say --decimal point",
                                   table.text(column), table.text(sd_)),
                       "split size");
    }
    const auto [bound, size] = bounds_.value().read_size(table);
    inspection.set_crack_size(size);
    if (bound != Bound::kNone) {
      inspection.set_size_bound(bound == Bound::kLessThan ? v1::LESS_THAN : v1::GREATER_THAN);
    }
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
  std::optional<BoundColumns> bounds_;
  EmptySize empty_size_;
};

}  // namespace

FactFile<v1::Inspection> read_inspections_file(const std::filesystem::path& file,
                                               const v1::FleetDefinition& fleet,
                                               const FileOptions& options) {
  InputTable table(file, WorkColumns::layout({"crack_size", "sd", "finding", "method"}), options,
                   units_of(fleet));
  const auto method = table.find("method");
  const FindingColumns findings(table, fleet, options.empty_size);
  const WorkColumns work(table, true);
  const auto repeat = table.find("repeat", Quantity::kCount);
  return read_point_facts<v1::Inspection>(table, fleet, work.after_flight(),
                                          [&](v1::Inspection& inspection) {
                                            work.read(table, inspection);
                                            if (!table.text(repeat).empty()) {
                                              inspection.set_repeat(table.whole_number(*repeat, 1));
                                            }
                                            inspection.set_method(table.name(method));
                                            return findings.read(table, inspection);
                                          });
}

}  // namespace fleettwin
