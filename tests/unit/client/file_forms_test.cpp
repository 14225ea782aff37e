// Files as people save them: each form gives the clean file's result, or says what settles it.

#include <absl/strings/str_replace.h>
#include <gmock/gmock.h>

#include "client/importers/definition_file.h"
#include "client/importers/failures_file.h"
#include "client/importers/inspections_file.h"
#include "client/importers/loads/loads_file.h"
#include "client/importers/readings_file.h"
#include "client/importers/repairs_file.h"
#include "client/importers/surrogate_files.h"
#include "tests/support/files.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

using testing::HasSubstr;
using Text = std::string;
using Importer = std::function<Text(const Text& file, const FileOptions&)>;

v1::FleetDefinition fleet_in(v1::FleetDefinition::Units units = v1::FleetDefinition::SI) {
  v1::FleetDefinition fleet = panel_fleet();
  fleet.add_tails("Té€");
  fleet.set_units(units);
  return fleet;
}

template <class Message>
Text shown(const Imported<Message>& read) {
  Text text;
  for (const Message& item : read.items) {
    text += item.ShortDebugString() + "\n";
  }
  return text;
}

template <class Read>
Importer facts_by(Read read, const v1::FleetDefinition& fleet = fleet_in()) {
  return [=](const Text& file, const FileOptions& options) {
    return shown(read(file, fleet, options).all());
  };
}

Text listed(std::span<const double> values) {
  return testing::PrintToString(std::vector(values.begin(), values.end()));
}

Text geometry_in(const Text& file, const FileOptions& options) {
  const ScratchFolder folder;
  const Text toml = "[[control_points]]\ncrack.geometry.table.file = '" + file + "'";
  return DefinitionFile(folder.write("fleet.toml", toml), options).definition.ShortDebugString();
}

// What is read, or else the fault.
Text outcome(const Importer& read, const Text& contents, const FileOptions& options = {}) {
  const ScratchFolder folder;
  try {
    return read(folder.write("file.csv", contents), options);
  } catch (const FileError& error) {
    return Text("FAULT ") + error.what();
  }
}

// A clean file for each importer.
std::vector<std::pair<Importer, Text>> samples() {
  return {
      {facts_by(read_loads),
       "tail,flight,cycles,stress_range,stress_ratio\nTé€,1,1500,40.5,-0.25\nT1,2,1,120,0\n"},
      {facts_by(read_loads), "tail,flight,stress\nTé€,1,-2.5\nTé€,1,1500.5\n"},
      {facts_by(read_inspections_file),
       "tail,after_flight,crack_size,sd\nTé€,1500,1.234,0.05\nT1,2,3,0.1\n"},
      {facts_by(read_repairs_file), "tail,after_flight,kind\nTé€,1500,replacement\nT1,2,repair\n"},
      {facts_by(read_readings_file), "tail,after_flight,size,strain\nTé€,1,10.5,1500.5\nT1,2,,3\n"},
      {[](const Text& file, const FileOptions& options) {
         return shown(read_spectrum(file, fleet_in(), options));
       },
       "cycles,stress_range,stress_mean\n1500,40.5,20\n"},
      {[](const Text& file, const FileOptions& options) {
         return shown(read_failures_file(file, options));
       },
       "tail,failure_flight\nTé€,1500.5\n"},
      {[](const Text& file, const FileOptions& options) {
         const InputRange range = read_ranges_file(file, options).at(0);
         return range.name + listed({{range.min, range.max}});
       },
       "name,min,max\nTé€,0.5,1500.5\n"},
      {[](const Text& file, const FileOptions& options) {
         const Runs runs = read_runs_file(file, "stress", {"load"}, options);
         return listed(runs.inputs[0]) + listed(runs.outputs);
       },
       "load,anchor,stress\n1,0.5,1500.5\n1,2,3\n1,3,4.5\n"},
      {[](const Text& file, const FileOptions& options) {
         std::vector<double> values;
         read_history(file, options, [&](double value) { values.push_back(value); });
         return listed(values);
       },
       "stress\n-2.5\n1500.5\n"},
      {geometry_in, "crack_size,factor\n0.5,1.125\n1500,2\n"}};
}

Text with(const Text& text,
          std::initializer_list<std::pair<absl::string_view, absl::string_view>> changes) {
  return absl::StrReplaceAll(text, changes);
}

Text utf16(const Text& text, bool is_big_endian) {
  Text wide;
  for (const char letter : with(text, {{"é", "\xE9"}, {"€", "\x80"}})) {
    const Text unit = letter == '\x80' ? "\xAC\x20" : Text{letter, '\0'};
    wide += is_big_endian ? Text(unit.rbegin(), unit.rend()) : unit;
  }
  return wide;
}

Text with_header(const Text& text, const std::function<Text(const Text&)>& change) {
  return change(text.substr(0, text.find('\n'))) + text.substr(text.find('\n'));
}

using Form = std::pair<const char*, Text (*)(const Text&)>;

constexpr std::array kForms{
    Form{"Utf8WithBom", [](const Text& text) { return "\xEF\xBB\xBF" + text; }},
    Form{"Utf16", [](const Text& text) { return "\xFF\xFE" + utf16(text, false); }},
    Form{"Utf16BigEndian", [](const Text& text) { return "\xFE\xFF" + utf16(text, true); }},
    Form{"Utf16WithoutBom", [](const Text& text) { return utf16(text, false); }},
    Form{"Windows1252",
         [](const Text& text) { return with(text, {{"é", "\xE9"}, {"€", "\x80"}}); }},
    Form{"Semicolons", [](const Text& text) { return with(text, {{",", ";"}}); }},
    Form{"Tabs", [](const Text& text) { return with(text, {{",", "\t"}}); }},
    Form{"DecimalCommas", [](const Text& text) { return with(text, {{",", ";"}, {".", ","}}); }},
    Form{"QuotedDecimalCommas",
         [](const Text& text) {
           return "\"" + with(text, {{",", "\",\""}, {".", ","}, {"\n", "\"\n\""}}) + "\"";
         }},
    Form{"ThousandsBySpaces",
         [](const Text& text) { return with(text, {{"1500", "1\u00A0500"}}); }},
    Form{"ThousandsByApostrophes",
         [](const Text& text) { return with(text, {{"1500", "1'500"}}); }},
    Form{"ThousandsByCommas",
         [](const Text& text) { return with(text, {{"1500.5", "\"1,500.5\""}}); }},
    Form{"ThousandsByPoints",
         [](const Text& text) {
           return with(text, {{",", ";"}, {"1500.5", "1.500,5"}, {".", ","}});
         }},
    Form{"WindowsLineEnds", [](const Text& text) { return with(text, {{"\n", "\r\n"}}); }},
    Form{"OldMacLineEnds", [](const Text& text) { return with(text, {{"\n", "\r"}}); }},
    Form{"TitleRows",
         [](const Text& text) {
           return "Survey of 2026; hangar 2\n\nPrepared by,\"Line, east\"\n" + text;
         }},
    Form{"BlankRows", [](const Text& text) { return with(text, {{"\n", "\n\n \n"}}); }},
    Form{"ExtraColumns",
         [](const Text& text) {
           const bool is_runs = text.starts_with("load");  // Each of its columns is an input.
           return is_runs ? text
                          : with_header(with(text, {{"\n", ",\"1,5\"\n"}}), [](const Text& header) {
                              return with(header, {{"\"1,5\"", "Bay"}});
                            });
         }},
    Form{"HeadersInAnyCaseAndSpacing",
         [](const Text& text) {
           return with_header(text, [](const Text& header) {
             return with(header,
                         {{"_s", " S"}, {"_f", "F"}, {"_", " - "}, {"t", "T"}, {",", " , "}});
           });
         }},
    Form{"JoinedFiles", [](const Text& text) { return text + text.substr(0, text.find('\n')); }}};

class EveryImporter : public testing::TestWithParam<Form> {};

TEST_P(EveryImporter, GivesTheCleanFilesResult) {
  for (const auto& [read, clean] : samples()) {
    const Text expected = outcome(read, clean);
    ASSERT_THAT(expected, testing::Not(HasSubstr("FAULT")));
    EXPECT_EQ(outcome(read, GetParam().second(clean)), expected) << clean;
  }
}

INSTANTIATE_TEST_SUITE_P(FileForms, EveryImporter, testing::ValuesIn(kForms),
                         [](const auto& form) { return form.param.first; });

struct Case {
  Text contents;
  Text expected;
  FileOptions options;
};

void expect_all(const Importer& read, const Text& start, const std::vector<Case>& cases) {
  for (const auto& [contents, expected, options] : cases) {
    EXPECT_THAT(outcome(read, start + contents, options), HasSubstr(expected)) << contents;
  }
}

TEST(FileForms, UnitsAreConvertedWhereverTheyAreWritten) {
  const Text converted = "crack_size: 2.54 sd: 0.254";
  expect_all(facts_by(read_inspections_file), "tail,after_flight,",
             {{"Crack size (in),SD [mm]\nT1,1,0.1,0.254", converted},
              {"Crack size (in),sd\nT1,1,0.1,0.01", converted},
              {"crack_size_in,sd in mm\nT1,1,0.1,0.254", converted},
              {"crack_size,sd\n,,(inches),µm\nT1,1,0.1,254", converted},
              {"crack_size,sd\nT1,1,0.1 in,0.254mm", converted},
              {"crack_size,sd,Units\nT1,1,100,10,thou", converted},
              {"crack_size,sd\nT1,1,0.1,0.01", converted, {.units = {{"crack_size", "in"}}}},
              {"Length (in),sd\nT1,1,0.1,0.01", converted, {.columns = {{"crack_size", "length"}}}},
              {"Crack size (ft)\nT1,1,3",
               R"x(:1: the unit "ft" of the column "Crack size (ft)" is not one)x"},
              {"crack_size,sd\nT1,1,0.1 in,0.01", converted},
              {"crack_size,sd,UoM\nT1,1,0.1,0.01,in", converted},
              {"crack_size,\nT1,1,0.1,in", R"(:2: crack_size has no unit, but its row has "in")"},
              {"crack_size\nT1,1,0.1 in\nT2,1,0.1", ":3: crack_size has no unit, but on line 2"},
              {"crack_size\nT1,1,0.1\nT2,1,0.1 in", ":3: crack_size is in \"in\", but on line 2"},
              {"Crack size (2a)\nT1,1,3", "crack_size: 3", {.units = {{"crack_size", "none"}}}},
              {"Crack size (mm)\nT1,1,3 in", R"(:2: Crack size (mm) cannot be in "in")"},
              {"Crack size (mm),Crack size (in)\nT1,1,2.54,0.1", "appears twice"}});
  expect_all(facts_by(read_inspections_file, fleet_in(v1::FleetDefinition::US)), "",
             {{"tail,after_flight,Crack size (mm)\nT1,1,2.54", "crack_size: 0.1\n"},
              {"Sizes in mm\ntail,after_flight,crack_size\nT1,1,2.54", "--unit crack_size=mm or"}});
  expect_all(
      facts_by(read_loads), "tail,flight,",
      {{"Stress (ksi),Hours (min)\nT1,1,10,90", "values: 68.9475729316836 } } hours: 1.5"},
       {"stress,Flight hours\nT1,1,10,2:45", "hours: 2.75"},
       {"Cycles (x1000),stress_range,stress_ratio\nT1,1,1,1,0", "not that of a pure number"}});
  expect_all(geometry_in, "", {{"Crack size (in),Factor\n1,2", "crack_size: 25.4 factor: 2"}});
}

TEST(FileForms, ANumberIsSettledByTheFileOrByAFlagAndNeverGuessed) {
  const FileOptions point{.decimal = DecimalMark::kPoint};
  expect_all(
      facts_by(read_inspections_file), "tail;after_flight;crack_size\n",
      {{"T1;1;1,234", R"(:2: crack_size "1,234" is ambiguous: --decimal point reads it as 1234, )"},
       {"T1;1;1.234", "is ambiguous"},
       {"T1;1;1,234", "crack_size: 1234", point},
       {"T1;1;1,234", "crack_size: 1.234", {.decimal = DecimalMark::kComma}},
       {"T1;1;1,234\nT1;2;2,5", "crack_size: 1.234"},
       {"T1;1,234;2.5", "after_flight: 1234"},
       {"T1;1.234;2,5", "after_flight: 1234"},
       {"T1;1;2.5\nT1;2;2,5", ":3: crack_size \"2,5\" is written with a decimal comma, but line 2"},
       {"T1;1;2,5", "but --decimal says a decimal point", point},
       {"T1;1;1 2", "must be a finite number"}});
  expect_all(facts_by(read_inspections_file), "tail,after_flight,crack_size,sd",
             {{"\nT1,1,1.234,", "crack_size: 1.234"},
              {"\nT1,1,\"1,234\",0.1", "is ambiguous"},
              {",remarks\nT1,1,2,5,0.1", "may be one size with a decimal comma"},
              {",remarks\nT1,1,2,5,0.1,", "a number with a comma needs quotes"},
              {",remarks\nT1,1,2,0.1,\"5 in\nT1,2,9,0.1,\"x\"", ":2: a quotation mark is never"}});
}

TEST(FileForms, DatesAreReadInCommonSpellings) {
  const Text day = "seconds: 1772582400 ";  // 4 March 2026, by `date -u -d 2026-03-04 +%s`
  const Text evening = "seconds: 1772659800 ";
  std::vector<Case> cases{
      {"03/04/2026", R"(:2: date "03/04/2026" is ambiguous: say --dates dmy or --dates mdy)"},
      {"03/04/2026", day, {.dates = DateOrder::kMonthFirst}},
      {"04.03.26", day, {.dates = DateOrder::kDayFirst}},
      {"04/03/2026\nT1;2;5;13/03/2026", day},
      {"03/04/2026\nT1;2;5;3/13/2026", day},
      {"04/03/2026\nT1;2;5;13/03/2026\nT1;3;5;03/13/2026", "is ambiguous"},
      {"46085", day},
      {"46085,895833333", evening},
      {"26063", "must be a date"},
      {"2026", "must be a date"},
      {"2026-02-30", "must be a date"}};
  for (const char* text : {"2026-03-04", "2026/3/4", "20260304", "4 Mar 2026", "04-MAR-26",
                           "March 4, 2026", "Wednesday, 4th March 2026", "04Mar2026"}) {
    cases.push_back({text, day});
  }
  for (const char* text : {"2026-03-04T21:30:00Z", "2026-03-04 21:30", "4 Mar 2026 9:30 PM",
                           "2026-03-04T22:30:00.000+01:00", "2026-03-04 21:30:00 UTC"}) {
    cases.push_back({text, evening});
  }
  expect_all(facts_by(read_loads), "tail;flight;stress;date\nT1;1;5;", cases);
  expect_all(facts_by(read_loads), "tail,flight,stress,",
             {{"Date (DD/MM/YYYY)\nT1,1,5,04/03/2026", day}});
}

TEST(FileForms, WordsForNoCrackAreAFindingButAnEmptySizeIsNot) {
  const Text nothing = "after_flight: 1 unsized: NOTHING_FOUND";
  expect_all(facts_by(read_inspections_file), "tail,after_flight,crack_size,sd,finding\nT1,1,",
             {{"ND,0.1,", nothing},
              {"n.d.,,", nothing},
              {"No crack,,", nothing},
              {",,NO CRACK", nothing},
              {"found,,", "CRACK_FOUND"},
              {",0.1,",
               ":2: crack_size is empty; write a size, ND or found, or say what that means "
               "with --empty-size"},
              {",0.1,", nothing, {.empty_size = EmptySize::kNothingFound}},
              {",,sized", "FAULT", {.empty_size = EmptySize::kNothingFound}},
              {"N/A,,", "must be a finite number"},
              {"ND,,found", "must agree with the finding"},
              {"2.5,,ND", "must be empty where nothing was found"}});
  EXPECT_EQ(outcome(facts_by(read_inspections_file), "tail,after_flight,crack_size\nT1,1,\n",
                    {.empty_size = EmptySize::kSkip}),
            "");
}

TEST(FileForms, RowsAboveTheHeaderAreNamedOrIfTheyLookLikeDataRefused) {
  std::vector<Text> notes;
  const FileOptions noted{
      .on_note = [&](const auto& /*file*/, const Text& note) { notes.push_back(note); }};
  const Text table = "tail,after_flight,crack_size,by\nT1,1,2,me\n";
  outcome(facts_by(read_inspections_file), "Survey\n" + table, noted);
  EXPECT_THAT(notes, testing::ElementsAre(R"(line 1 is above the table, and is not read: "Survey")",
                                          R"(the column "by" is not used)"));
  expect_all(facts_by(read_inspections_file), "",
             {{"T2,1,9,me\n" + table, ":1: this looks like data"},
              {"T2,1,ND,me\n" + table, ":1: this looks like data"}});
}

TEST(FileForms, ADefinitionMayBeInAnyOfTheEncodings) {
  const Importer read = [](const Text& file, const FileOptions& options) {
    return DefinitionFile(file, options).definition.name();
  };
  const Text toml = "name = \"Té€\"\nunits = \"si\"\n";
  for (const auto& [name, form] : std::span(kForms).first(5)) {
    EXPECT_EQ(outcome(read, form(toml)), "Té€") << name;
  }
  EXPECT_EQ(outcome(read, "name = \"\xB1\"\r", {.encoding = "ISO-8859-2"}), "ą");
}

}  // namespace
}  // namespace fleettwin
