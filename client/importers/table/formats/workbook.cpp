#include "client/importers/table/formats/workbook.h"

#include <charconv>
#include <map>

#include "client/importers/table/formats/worksheet.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostSharedBytes = 256 << 20;
constexpr std::size_t kMostElements = 1'000'000;

// For the small parts, whose attributes say it all.
class ElementVisitor final : public XmlVisitor {
 public:
  using Visit = std::function<void(std::string_view, Attributes)>;

  ElementVisitor(const Package& package, Visit visit)
      : package_(&package), visit_(std::move(visit)) {}

  void open(std::string_view element, Attributes attributes) override {
    if (++count_ > kMostElements) {
      package_->refuse("it has too many sheets or styles");
    }
    visit_(element, attributes);
  }

 private:
  const Package* package_;
  Visit visit_;
  std::size_t count_ = 0;
};

void visit_elements(const Package& package, const std::string& part, ElementVisitor::Visit visit) {
  ElementVisitor visitor(package, std::move(visit));
  package.read(part, visitor);
}

struct Relationship {
  /// The last word of its URI.
  std::string type;
  std::string part;
};

// By ID. The package's own are those of "".
std::map<std::string, Relationship> relationships_of(const Package& package,
                                                     const std::filesystem::path& part) {
  std::map<std::string, Relationship> all;
  const auto folder = part.parent_path();
  visit_elements(package, (folder / "_rels" / part.filename()).string() + ".rels",
                 [&](std::string_view element, XmlVisitor::Attributes attributes) {
                   if (element == "Relationship") {
                     all[std::string(attributes["Id"])] = {
                         std::filesystem::path(attributes["Type"]).filename(),
                         (folder / attributes["Target"]).lexically_normal().relative_path()};
                   }
                 });
  return all;
}

std::string part_of(const std::map<std::string, Relationship>& relationships,
                    std::string_view type) {
  for (const auto& [id, relationship] : relationships) {
    if (relationship.type == type) {
      return relationship.part;
    }
  }
  return "";
}

class SharedStrings final : public XmlVisitor {
 public:
  explicit SharedStrings(Workbook& workbook) : workbook_(&workbook) {}

  void open(std::string_view element, Attributes attributes) override {
    runs_.open(element, attributes);
  }

  void text(std::string_view piece) override {
    if (runs_.is_in_text()) {
      spend(piece.size());
      text_ += piece;
      is_struck_ = is_struck_ || runs_.is_struck_out(piece);
    }
  }

  void close(std::string_view element) override {
    runs_.close(element);
    if (element == "si") {
      spend(2 * sizeof(std::string));
      workbook_->strings.push_back({std::string(trimmed(text_)), is_struck_});
      text_.clear();
      is_struck_ = false;
    }
  }

 private:
  void spend(std::size_t bytes) {
    if (bytes_ += bytes; bytes_ > kMostSharedBytes) {
      workbook_->package.refuse("it has more than 256 MiB of text; save the sheet as CSV");
    }
  }

  Workbook* workbook_;
  TextRuns runs_;
  std::string text_;
  bool is_struck_ = false;
  std::size_t bytes_ = 0;
};

std::size_t id_in(std::string_view attribute) {
  std::size_t id = 0;
  std::from_chars(attribute.begin(), attribute.end(), id);
  return id;
}

void read_styles(const std::string& part, Workbook& workbook) {
  std::map<std::size_t, std::shared_ptr<const NumberFormat>> formats;
  std::vector<bool> struck_fonts;
  // Conditional formats ("dxfs") have fonts and number formats too, which no cell refers to.
  std::string list;
  const auto visit = [&](std::string_view element, XmlVisitor::Attributes attributes) {
    const std::size_t format = id_in(attributes["numFmtId"]);
    if (element == "fonts" || element == "dxfs" || element.ends_with("Xfs")) {
      list = element;
    } else if (list == "dxfs") {
      workbook.has_conditional_strike |= is_strike(element, attributes);
    } else if (element == "numFmt") {
      formats[format] = std::make_shared<NumberFormat>(attributes["formatCode"]);
    } else if (element == "font") {
      struck_fonts.push_back(false);
    } else if (is_strike(element, attributes) && !struck_fonts.empty()) {
      struck_fonts.back() = true;
    } else if (element == "xf" && list == "cellXfs") {
      if (!formats.contains(format)) {
        formats[format] = std::make_shared<NumberFormat>(NumberFormat::built_in(format));
      }
      const std::size_t font = id_in(attributes["fontId"]);
      workbook.styles.push_back(
          {formats[format], font < struck_fonts.size() && struck_fonts[font]});
    }
  };
  visit_elements(workbook.package, part, visit);
}

// From the attributes of calcPr.
SavedResults results_by(XmlVisitor::Attributes calculation) {
  const auto is_off = [&](std::string_view name) {
    return !calculation[name].empty() && !is_xml_true(calculation[name]);
  };
  const bool asks = is_xml_true(calculation["fullCalcOnLoad"]);
  if (calculation["calcMode"] == "manual" && is_off("calcOnSave") && is_off("calcCompleted")) {
    return SavedResults::kStale;
  }
  // XlsxWriter writes no fullCalcOnLoad in manual mode.
  return asks || is_off("calcCompleted") || is_off("calcOnSave") ? SavedResults::kMayBePlaceholders
                                                                 : SavedResults::kComputed;
}

// A sheet is surveyed only if it is read, and only once.
RecordSource records_of(const std::shared_ptr<const Workbook>& workbook, const std::string& part) {
  return [workbook, part, survey = std::make_shared<std::shared_ptr<const SheetSurvey>>()] {
    if (!*survey) {
      *survey = std::make_shared<SheetSurvey>(survey_sheet(workbook->package, part));
    }
    return read_worksheet(workbook, part, *survey);
  };
}

}  // namespace

bool is_workbook(const DiskFile& file) {
  return file.read(0, 4) == "PK\x03\x04";
}

std::vector<Sheet> read_workbook(const DiskFile& file) {
  const auto workbook = std::make_shared<Workbook>(Workbook{Package(file)});
  const Package& package = workbook->package;
  const std::string main = part_of(relationships_of(package, ""), "officeDocument");
  auto relationships = relationships_of(package, main);
  if (const std::string part = part_of(relationships, "sharedStrings"); !part.empty()) {
    SharedStrings strings(*workbook);
    package.read(part, strings);
  }
  if (const std::string part = part_of(relationships, "styles"); !part.empty()) {
    read_styles(part, *workbook);
  }
  std::vector<Sheet> sheets;
  visit_elements(package, main, [&](std::string_view element, XmlVisitor::Attributes attributes) {
    // An extension has a workbookPr too, with no date system.
    if (element == "workbookPr" && is_xml_true(attributes["date1904"])) {
      workbook->counts_from_1904 = true;
    } else if (element == "calcPr") {
      workbook->results = results_by(attributes);
    }
    if (const Relationship& sheet = relationships[std::string(attributes["id"])];
        element == "sheet" && sheet.type == "worksheet") {
      sheets.push_back({std::string(attributes["name"]), attributes["state"].ends_with("idden"),
                        records_of(workbook, sheet.part), workbook->counts_from_1904,
                        workbook->has_conditional_strike});
    }
  });
  if (sheets.empty()) {
    package.refuse("it has no worksheet");
  }
  return sheets;
}

}  // namespace fleettwin
