#include <algorithm>

#include "client/cli/facts/file_import.h"
#include "client/cli/facts/point_facts.h"
#include "client/importers/inspections_file.h"

namespace fleettwin::cli {
namespace {

struct InspectionId : Options {
  WorkOptions work{*this};
  const std::string& control_point = optional("--control-point", "Needed if the fleet has several");
  const std::string& method =
      optional("--method", "The inspection method, if the fleet has several");
  const std::uint32_t& repeat =
      optional<std::uint32_t>("--repeat", "From 2, for one that repeats another in all else");

  template <class Request>
  void fill(Request& request, v1::Inspection& inspection) const {
    work.fill(request, inspection);
    inspection.set_control_point(control_point);
    inspection.set_method(method);
    inspection.set_repeat(repeat);
  }
};

// Whether it is at the place of `named`, and has each detail that that gives.
bool is_named_by(const v1::Inspection& named, const v1::Inspection& stored) {
  const auto fits = [](const std::string& given, const std::string& own) {
    return given.empty() || given == own;
  };
  return stored.tail() == named.tail() && place_of(stored) == place_of(named) &&
         fits(named.control_point(), stored.control_point()) &&
         fits(named.method(), stored.method()) &&
         std::max(named.repeat(), 1U) == std::max(stored.repeat(), 1U) &&
         (!named.has_date() || named.date().seconds() == stored.date().seconds()) &&
         fits(named.inspector(), stored.inspector()) &&
         fits(named.work_order(), stored.work_order());
}

struct FindingOptions : Options {
  InspectionId id{*this};
  const std::optional<double>& crack_size =
      optional<std::optional<double>>("--crack-size", "In the fleet's unit of length");
  const double& sd =
      optional<double>("--sd", "Standard deviation of the measurement, unless its method has one");
  const v1::UnsizedFinding& unsized = choice<v1::UnsizedFinding>(
      "--finding", "A measured crack, no crack, or a crack that was not measured",
      {{"sized", v1::UNSIZED_FINDING_UNSPECIFIED},
       {"nothing", v1::NOTHING_FOUND},
       {"found", v1::CRACK_FOUND}});
  const v1::SizeBound& bound = choice<v1::SizeBound>(
      "--bound", "Whether the crack is of that size, or only known to be less or greater",
      {{"exact", v1::SIZE_BOUND_UNSPECIFIED},
       {"less", v1::LESS_THAN},
       {"greater", v1::GREATER_THAN}});

  template <class Request>
  void fill(Request& request, v1::Inspection& inspection) const {
    id.fill(request, inspection);
    if (crack_size && unsized == v1::NOTHING_FOUND) {
      throw std::runtime_error("--finding nothing cannot have a --crack-size");
    }
    if (crack_size) {
      inspection.set_crack_size(*crack_size);
    } else if (unsized != v1::UNSIZED_FINDING_UNSPECIFIED) {
      inspection.set_unsized(unsized);
    }
    inspection.set_sd(sd);
    inspection.set_size_bound(bound);
  }
};

// Shows the finding beside its forecast, so that the inspector notices a typing error at once.
void report_assessment(const std::string& fleet, const v1::Inspection& named,
                       const ConnectionOptions& connection) {
  v1::GetTwinRequest request;
  request.set_name(tail_name(fleet, named.tail()));
  const v1::Twin twin = connection.client().get_twin(request);
  for (const v1::ControlPointTwin& point : twin.control_points()) {
    for (const auto& assessment : point.inspections()) {
      if (!is_named_by(named, assessment.record())) {
        continue;
      }
      if (assessment.use() == v1::ControlPointTwin::Assessment::REPEATED ||
          assessment.use() == v1::ControlPointTwin::Assessment::PART_REMOVED) {
        fmt::print("It is {}.\n", words_for(assessment.use()));
      }
      if (assessment.unsized() != v1::UNSIZED_FINDING_UNSPECIFIED &&
          assessment.has_detection_probability()) {
        fmt::print("The tail's own earlier evidence gave a {:.3g}% chance of finding a crack.\n",
                   100 * assessment.detection_probability());
      } else if (const auto& band = assessment.forecast(); !band.empty()) {
        fmt::print("Measured {}{} {}; the tail's own earlier evidence gave {} to {} (90% band).\n",
                   sign_of(assessment.size_bound()), assessment.crack_size(), point.damage().unit(),
                   rounded(band.begin()->value()), rounded(band.rbegin()->value()));
      }
      fmt::print("{}", explain({assessment.flags().begin(), assessment.flags().end()}));
    }
  }
}

struct ImportInspections : Options {
  ImportOptions import{
      *this,
      "CSV or .xlsx: tail,after_flight,crack_size,sd and perhaps control_point, method and "
      "finding (nothing or found). airframe_hours or date may stand for after_flight"};
  const EmptySize& empty_size =
      choice<EmptySize>("--empty-size", "What a row with no size and no finding means",
                        {{"refuse", EmptySize::kRefuse},
                         {"nothing", EmptySize::kNothingFound},
                         {"found", EmptySize::kCrackFound},
                         {"skip", EmptySize::kSkip}});

  void run(const ConnectionOptions& connection) const {
    const auto read = [&](const Path& file, const v1::FleetDefinition& fleet, FileOptions options) {
      options.empty_size = empty_size;
      return read_inspections_file(file, fleet, options);
    };
    import_records(import, connection, read, "inspection", "inspections",
                   &v1::RecordInspectionsRequest::mutable_inspections, &Client::record_inspections);
  }
};

struct RecordInspection : Options {
  FindingOptions finding{*this};

  void run(const ConnectionOptions& connection) const {
    v1::RecordInspectionsRequest request;
    finding.fill(request, *request.add_inspections());
    const v1::Receipt receipt = connection.client().record_inspections(request).receipt();
    if (receipt.superseded() > 0) {
      throw std::runtime_error(
          "this finding was corrected or withdrawn; \"inspection correct\" restores it");
    }
    fmt::print("{}.\n", describe(receipt, "inspection"));
    report_assessment(finding.id.work.fleet, request.inspections(0), connection);
    static_cast<void>(std::fflush(stdout));
    warn_of_quarantine(receipt.quarantined(), finding.id.work.fleet, false);
  }
};

struct ReleaseInspection : Options {
  InspectionId id{*this};

  void run(const ConnectionOptions& connection) const {
    v1::ListInspectionsRequest question;
    v1::Inspection named;
    id.fill(question, named);
    question.set_tail(named.tail());
    const v1::ListInspectionsResponse stored = connection.client().list_inspections(question);
    std::vector<v1::Inspection> matches;
    std::ranges::copy_if(stored.inspections(), std::back_inserter(matches),
                         [&](const auto& each) { return is_named_by(named, each); });
    if (matches.size() != 1) {
      throw std::runtime_error(fmt::format(
          "tail {} has {} {}{}", quote(named.tail()),
          matches.empty() ? "no such inspection" : "several inspections", place_of(named),
          matches.empty() ? "" : "; give --control-point, --method or what else tells them apart"));
    }
    v1::CorrectInspectionRequest request;
    request.set_parent(question.parent());
    (*request.mutable_inspection() = matches.front()).set_released(true);
    report_change("Inspection", connection.client().correct_inspection(request), "released");
    report_assessment(id.work.fleet, named, connection);
  }
};

struct CorrectInspection : Options {
  FindingOptions finding{*this};

  void run(const ConnectionOptions& connection) const {
    v1::CorrectInspectionRequest request;
    finding.fill(request, *request.mutable_inspection());
    const v1::Inspection corrected = connection.client().correct_inspection(request);
    report_change("Inspection", corrected, "corrected");
    report_assessment(finding.id.work.fleet, corrected, connection);
  }
};

struct WithdrawInspection : Options {
  InspectionId id{*this};

  void run(const ConnectionOptions& connection) const {
    v1::WithdrawInspectionRequest request;
    id.fill(request, *request.mutable_inspection());
    report_change("Inspection", connection.client().withdraw_inspection(request), "withdrawn");
  }
};

// Empty unless screening has doubted it.
std::string status_of(const v1::Inspection& inspection) {
  if (inspection.doubts().empty()) {
    return "";
  }
  return inspection.released() ? "released" : "quarantined";
}

struct ListInspections : Options {
  PointFactList list{*this};

  void run(const ConnectionOptions& connection) const {
    const auto response =
        connection.client().list_inspections(list.request<v1::ListInspectionsRequest>());
    const auto cells = [](const v1::Inspection& inspection) -> std::vector<std::string> {
      const bool is_sized = inspection.has_crack_size();
      return {sign_of(inspection.size_bound()) + if_given(is_sized, inspection.crack_size()),
              if_given(is_sized, inspection.sd()),
              name_of(inspection.unsized()),
              inspection.method(),
              status_of(inspection),
              reasons_of(inspection.doubts()),
              if_given(inspection.repeat() > 1, inspection.repeat())};
    };
    const Table table =
        list.table(response.inspections(),
                   {"crack_size", "sd", text_column("finding"), text_column("method"),
                    text_column("status"), text_column("reason")},
                   cells, {"repeat"});
    print(list.format, table, response);
  }
};

void add_inspection_commands(CommandGroup root, CommandGroup import) {
  import.add<ImportInspections>(
      "inspections", "Import inspections. A bad file changes nothing",
      {"import inspections client/examples/inspections.csv --fleet demo"});
  const CommandGroup group =
      root.group("inspection", "Record, correct, release, withdraw and list findings");
  group.add<RecordInspection>(
      "record", "Record what an inspection found",
      {"inspection record A2 --fleet demo --after-flight 40 --crack-size 3.4 --sd 0.1",
       "inspection record A3 --fleet demo --after-flight 40 --finding nothing",
       "inspection record A3 --fleet demo --date 2026-02-02 --finding nothing --work-order WO-17"});
  group.add<CorrectInspection>(
      "correct", "Replace an inspection's finding",
      {"inspection correct A2 --fleet demo --after-flight 40 --crack-size 3.1 --sd 0.1"});
  group.add<ReleaseInspection>("release", "Let a doubtful inspection be used as it stands",
                               {"inspection release A2 --fleet demo --after-flight 40"});
  group.add<WithdrawInspection>("withdraw", "Undo an inspection",
                                {"inspection withdraw A2 --fleet demo --after-flight 40"});
  group.add<ListInspections>("list", "List inspections", {"inspection list --fleet demo"});
}

AuditCells audit_inspection(const v1::Fact& fact) {
  const v1::Inspection& inspection = fact.inspection();
  return point_fact_cells(inspection,
                          finding_of(inspection) + (inspection.released() ? ", released" : ""));
}

}  // namespace

FactKind inspection_kind() {
  return {v1::Fact::kInspection, "inspections", add_inspection_commands, audit_inspection};
}

}  // namespace fleettwin::cli
