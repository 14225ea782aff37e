#include "client/importers/table/formats/workbook.h"

#include <map>

#include "client/importers/table/formats/worksheet.h"
#include "client/importers/table/values/units.h"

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

  void open(std::string_view element, Attributes /*attributes*/) override { runs_.open(element); }

  void text(std::string_view piece) override {
    if (runs_.is_in_text()) {
      spend(piece.size());
      text_ += piece;
    }
  }

  void close(std::string_view element) override {
    runs_.close(element);
    if (element == "si") {
      spend(2 * sizeof(std::string));
      workbook_->strings.emplace_back(trimmed(text_));
      text_.clear();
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
  std::size_t bytes_ = 0;
};

Style style_of(std::string_view format) {
  std::string codes;
  std::string words;
  for (std::size_t i = 0; i < format.size() && format[i] != ';'; ++i) {
    const bool is_elapsed =
        format.substr(i).starts_with("[h") || format.substr(i).starts_with("[m]");
    if (format[i] == '"' || (format[i] == '[' && !is_elapsed)) {
      const std::size_t end =
          std::min(format.find(format[i] == '"' ? '"' : ']', i + 1), format.size());
      words += format[i] == '"' ? format.substr(i + 1, end - i - 1) : "";
      i = end;
    } else if (format[i] == '\\' || format[i] == '_' || format[i] == '*') {
      words += format[i] == '\\' ? format.substr(i + 1, 1) : "";
      ++i;
    } else {
      codes += format[i];
    }
  }
  if (codes.find_first_of("dDyY") != std::string::npos) {
    return {NumberFormat::kDate};
  }
  if (codes.find_first_of("hHsS") != std::string::npos) {
    return {NumberFormat::kTime};
  }
  return {NumberFormat::kNumber, is_unit(words) ? std::string(trimmed(words)) : ""};
}

std::vector<Style> read_styles(const Package& package, const std::string& part) {
  // The standard's built-in formats, by their numbers.
  std::map<std::string, Style, std::less<>> formats;
  for (const int date : {14, 15, 16, 17, 22}) {
    formats[std::to_string(date)] = {NumberFormat::kDate};
  }
  for (const int time : {18, 19, 20, 21, 45, 46, 47}) {
    formats[std::to_string(time)] = {NumberFormat::kTime};
  }
  std::vector<Style> styles;
  bool is_of_cells = false;
  visit_elements(package, part, [&](std::string_view element, XmlVisitor::Attributes attributes) {
    const std::string format(attributes["numFmtId"]);
    if (element == "numFmt") {
      formats[format] = style_of(attributes["formatCode"]);
    } else if (element.ends_with("Xfs")) {
      is_of_cells = element == "cellXfs";
    } else if (element == "xf" && is_of_cells) {
      styles.push_back(formats[format]);
    }
  });
  return styles;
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
    workbook->styles = read_styles(package, part);
  }
  std::vector<Sheet> sheets;
  visit_elements(package, main, [&](std::string_view element, XmlVisitor::Attributes attributes) {
    if (element == "workbookPr") {
      workbook->counts_from_1904 =
          attributes["date1904"] == "1" || attributes["date1904"] == "true";
    }
    if (const Relationship& sheet = relationships[std::string(attributes["id"])];
        element == "sheet" && sheet.type == "worksheet") {
      sheets.push_back({std::string(attributes["name"]), attributes["state"].ends_with("idden"),
                        [workbook, part = sheet.part] { return read_worksheet(workbook, part); }});
    }
  });
  if (sheets.empty()) {
    package.refuse("it has no worksheet");
  }
  return sheets;
}

}  // namespace fleettwin
