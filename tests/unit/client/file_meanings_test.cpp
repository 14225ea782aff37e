// Files whose numbers are not what the columns' usual names would make them.

#include <gmock/gmock.h>

#include "client/importers/definition_file.h"
#include "client/importers/inspections_file.h"
#include "client/importers/loads/loads_file.h"
#include "client/importers/readings_file.h"
#include "tests/support/files.h"
#include "tests/support/requests.h"

namespace fleettwin::file_meanings_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Case {
  std::string contents;
  /// Part of the facts, which each end in ";", then of the notes; or part of the fault.
  std::string expected;
  FileOptions options;
};

class FileMeanings : public testing::Test {
 protected:
  template <class Read>
  void expect(Read read, const std::string& start, const std::vector<Case>& cases) const {
    for (auto [contents, expected, options] : cases) {
      std::string notes;
      options.on_note = [&](const auto& /*file*/, const std::string& note) { notes += note; };
      std::string outcome;
      try {
        for (const auto& fact :
             read(folder.write("f", start + contents), fleet, options).all().items) {
          outcome += fact.ShortDebugString() + ";";
        }
        outcome += notes;
      } catch (const FileError& error) {
        outcome = std::string("FAULT ") + error.what();
      }
      EXPECT_THAT(outcome, HasSubstr(expected)) << contents;
    }
  }

  v1::Geometry& geometry() {
    return *fleet.mutable_control_points(0)->mutable_crack()->mutable_geometry();
  }

  ScratchFolder folder;
  v1::FleetDefinition fleet = panel_fleet();
};

TEST_F(FileMeanings, LoadsOfAnotherChannelAreRefused) {
  expect(read_loads, "tail,flight,",
         {{"stress,channel\nT1,1,2,nz", R"(channel must be "stress")"},
          {"stress,channel\nT1,1,2,stress", "values: 2"}});
  fleet.mutable_control_points(0)->mutable_stress()->set_channel("nz");
  const std::string refused = R"(in "MPa", which is no unit of the channel "nz")";
  expect(read_loads, "tail,flight,",
         {{"stress\nT1,1,2", "say --column nz=stress"},
          {"stress\nT1,1,2", R"("nz" samples { values: 2 })", {.columns = {{"nz", "stress"}}}},
          {"nz (g)\nT1,1,2", "values: 2"},
          {"nz (MPa)\nT1,1,2", refused},
          {"nz (MPa)\nT1,1,2", "values: 2", {.units = {{"nz", "none"}}}},
          {"cycles,stress_range,stress_ratio\nT1,1,1,2,0", "read as those of the channel \"nz\""},
          {"cycles,stress_range (MPa),stress_ratio\nT1,1,1,2,0", refused},
          {"cycles,stress_range,stress_ratio,unit\nT1,1,1,2,0,MPa", refused},
          {"cycles,stress_range,stress_ratio,channel\nT1,1,1,2,0,stress", "no control point"}});
  fleet.mutable_control_points(0)->mutable_stress()->set_channel("gauge");
  expect(read_loads, "tail,flight,", {{"gauge,unit\nT1,1,2,GPa", "values: 2000"}});
}

TEST_F(FileMeanings, ABoundIsReadFromTheSizesCellOrBesideIt) {
  const std::string more = "crack_size: 3 sd: 0.1 size_bound: GREATER_THAN;";
  const std::string less = "crack_size: 0.508 sd: 0.1 size_bound: LESS_THAN;";
  const std::string exact = "crack_size: 3 sd: 0.1;";
  const std::string remarked = "crack_size: 3 sd: 0.1 remarks:";
  expect(read_inspections_file, "tail,after_flight,sd (mm),crack_size",
         {{"\nT1,1,0.1,>3", more},
          {"\nT1,1,0.1,>= 3", more},
          {"\nT1,1,0.1,3+", more},
          {"\nT1,1,0.1,3 mm or more", more},
          {"\nT1,1,0.1,≤ 0.02 in", less},
          {",finding\nT1,1,0.1,<0.508,ND", less},
          {",finding,status,reason\nT1,1,0.1,>3,sized,quarantined,more than can be", more},
          {",finding\nT1,1,0.1,>3,ND", "FAULT"},
          {"\nT1,1,0.1,3 max", "FAULT"},
          {",qualifier\nT1,1,0.1,3,>", more + R"(">" in the column "qualifier" makes the size)"},
          {",qualifier\nT1,1,0.1,3,=", exact},
          {",qualifier\nT1,1,0.1,0.508,LT", less},
          {",by,\nT1,1,0.1,3,me,≥", more},
          {",Remarks\nT1,1,0.1,3,At least", R"(size_bound: GREATER_THAN remarks: "At least";)"},
          {",op\nT1,1,0.1,3,GT", more},
          {",op\nT1,1,0.1,0.508,<", less},
          {",Corrosion\nT1,1,0.1,3,less", "may make the size a bound"},
          {",depth_bound\nT1,1,0.1,3,<", "may make the size a bound"},
          {",by,\nT1,1,0.1,3,me,<", "may make the size a bound"},
          {",Inspector,Side\nT1,1,0.1,3,GT,LT", R"(crack_size: 3 sd: 0.1 inspector: "GT";)"},
          {",Remarks\nT1,1,0.1,3,> 100 h since the last", remarked},
          {",Remarks\nT1,1,0.1,3,> probe range", "may make the size a bound"},
          {",Remarks\nT1,1,0.1,3,crack > 3 mm", "may make the size a bound"},
          {",Remarks\nT1,1,0.1,3,Actual size is longer than this", "may make the size a bound"},
          {",Remarks\nT1,1,0.1,3,crack at hole 3", remarked},
          {",op\nT1,1,0.1,3,(>)", more},
          {",op\nT1,1,0.1,3,+", "may make the size a bound"},
          {",qualifier\nT1,1,0.1,3,+", "must be >, <, = or empty"},
          {",Spar\nT1,1,0.1,3,LE", "may make the size a bound"},
          {",Spar\nT1,1,0.1,3,LE", exact, {.columns = {{"unused", "Spar"}}}},
          {",op,depth\nT1,1,0.1,3,<,0.5", "may make the size a bound"},
          {",censored\nT1,1,0.1,3,yes", "censored must be >, <, = or empty"},
          {",op\nT1,1,0.1,<3,>", "must agree with the sign beside it"},
          {",op\nT1,1,0.1,ND,>", "a size was exceeded"}});
  expect(read_inspections_file, "tail;after_flight;crack_size\n",
         {{"T1;1;1,234\nT1;2;<0,5", "crack_size: 1.234;"}});
  expect(read_readings_file, "tail,after_flight,", {{"size,op\nT1,1,3,>", "cannot be a bound"}});
}

TEST_F(FileMeanings, ATotalLengthIsHalvedOnlyWhereSizesAreHalfLengths) {
  const std::string halved = "crack_size: 2 sd: 0.1;";
  const std::string kept = "crack_size: 4 sd: 0.2;";
  const std::string row = ",sd\nT1,1,4,0.2";
  const auto mapped = [](const char* heading) {
    return FileOptions{.columns = {{"crack_size", heading}}};
  };
  expect(read_inspections_file, "tail,after_flight,",
         {{"Crack size (2a) (mm)" + row, halved + "the column \"Crack size (2a) (mm)\" is a total"},
          {"Crack size (cm) (2c)" + row, "crack_size: 20 sd: 1;"},
          {"\"Crack size (tip-to-tip, cm)\"" + row, "crack_size: 20 sd: 1;"},
          {"Crack size (2a),sd\n,,cm,cm\nT1,1,4,0.2", "crack_size: 20 sd: 1;"},
          {"TotalLength" + row, halved, mapped("TotalLength")},
          {"2a_mm" + row, halved, mapped("2a_mm")},
          {"Crack size (half length)" + row, kept},
          {"Crack size (2a)" + row, kept, {.units = {{"crack_size", "as-is"}}}},
          {"crack_size,measure\nT1,1,4,tip to tip", "may be a total length"}});
  expect(read_inspections_file, "Sizes are 2a\ntail,after_flight,",
         {{"crack_size" + row, ":1: this speaks of a total length"}});
  geometry().set_constant(1.12);
  expect(read_inspections_file, "tail,after_flight,Crack size (2a)",
         {{row, "say --unit crack_size=halved"},
          {row, halved, {.units = {{"crack_size", "halved"}}}},
          {row, "crack_size: 20 sd: 1;", {.units = {{"crack_size", "cm halved"}}}}});
  geometry().mutable_edge_crack();
  expect(read_inspections_file, "tail,after_flight,",
         {{"Crack size (total)" + row, kept},
          {"Crack size (2a)" + row, "FAULT"},
          {"Crack size (half length)" + row, "--unit crack_size=doubled"},
          {"crack_size,measure\nT1,1,4,half length", "may be a half length"}});
  expect(read_inspections_file, "Sizes are half lengths\ntail,after_flight,",
         {{"crack_size" + row, ":1: this speaks of a half length"}});
}

TEST_F(FileMeanings, AnAmplitudeIsDoubledButItsMeanIsNot) {
  const std::string doubled = "ranges: 40 means: 30";
  const std::string row = ",stress_mean\nT1,1,1,20,30";
  const auto mapped = [](const char* heading) {
    return FileOptions{.columns = {{"stress_range", heading}}};
  };
  expect(read_loads, "tail,flight,cycles,",
         {{"Stress amplitude (MPa)" + row, doubled, mapped("Stress amplitude")},
          {"Sa" + row, "is an amplitude, so it is doubled", mapped("Sa")},
          {"stress_range (half range)" + row, doubled},
          {"stress_range (± MPa)" + row, doubled},
          {"stress_range (ampl. MPa)" + row, doubled},
          {"stress_range,stress_mean,kind\nT1,1,1,20,30,amplitude", "may be an amplitude"},
          {"stress_range,stress_mean,note\nT1,1,1,20,30,gauge ±2%", "ranges: 20 means: 30"},
          {"Double amplitude" + row, "ranges: 20 means: 30", mapped("Double amplitude")}});
  const std::string table = "\ntail,flight,cycles,stress_range" + row;
  expect(read_loads, "",
         {{"Stresses are amplitudes" + table, ":1: this speaks of an amplitude"},
          {"Stresses are amplitudes" + table, doubled, {.units = {{"stress_range", "doubled"}}}},
          {"Constant amplitude test" + table, "ranges: 20 means: 30"}});
  expect(read_loads, "tail,flight,", {{"Stress (amplitude)\nT1,1,2", "is an amplitude, which"}});
}

TEST_F(FileMeanings, WordsForNothingFoundLeaveNoRoomForACrack) {
  std::vector<Case> cases;
  for (const char* words : {"No indications", "NI", "N.R.I.", "no defects noted", "Nil findings",
                            "No relevant indications found", "no cracks or defects", "None seen",
                            "No evidence of cracking", "no crack indications", "nothing found",
                            "none detected", "no fault found"}) {
    cases.push_back({words, "NOTHING_FOUND"});
  }
  for (const char* words :
       {"no", "not inspected", "No change", "no new cracks", "no crack growth",
        "no rejectable indications", "no access", "pass", "none recorded", "N/I"}) {
    cases.push_back({words, "FAULT"});
  }
  expect(read_inspections_file, "tail,after_flight,crack_size\nT1,1,", cases);
  expect(read_inspections_file, "tail,after_flight,crack_size,Result\nT1,1,",
         {{"ND,Cracked", "but also \"Cracked\""},
          {"ND,not inspected: no access", "FAULT"},
          {",crack found at hole 3", "FAULT", {.empty_size = EmptySize::kNothingFound}},
          {"ND,no cracks found", "NOTHING_FOUND"},
          {"ND,FAIL", "NOTHING_FOUND", {.columns = {{"unused", "Result"}}}}});
}

TEST_F(FileMeanings, OtherHeadingsStandForTheTailOnlyWhereNoneIsBetter) {
  const std::string tail = "tail: \"T1\"";
  expect(read_inspections_file, "after_flight,crack_size,",
         {{"Aircraft\n1,2,T1", tail},
          {"A/C\n1,2,T1", tail},
          {"Tail #\n1,2,T1", tail},
          {"Aircraft,tail\n1,2,SR22,T1", tail},
          {"Aircraft,Registration\n1,2,SR22,T1", tail}});
}

TEST_F(FileMeanings, AnEmptyTailIsTheOneAboveOnlyIfTheWholeColumnLooksMerged) {
  expect(read_inspections_file, "tail,after_flight,crack_size\n",
         {{"T1,1,2\n,2,3\nT2,1,4\n,2,5", "\"T2\" after_flight: 2 crack_size: 5;an empty cell"},
          {"T1,1,2\n,2,3\nT2,1,4", ":3: tail is empty"},
          {"T1,1,2\nT1,2,3\n,3,4\n,4,5", ":4: tail is empty"},
          {"T1,1,2\n,2,3\n,1,4\n,2,5", ":3: tail is empty"},
          {"T1,1,2\n,2,3\n\n,3,4", ":5: tail is empty"}});
  expect(read_loads, "tail,flight,stress\n",
         {{"T1,1,2\n,,3\n,2,4\n,,5\nT2,2,6\n,,7",
           R"("T1" number: 2 channels { name: "stress" samples { values: 4 values: 5 } })"},
          {"T1,1,2\n,,3\n,,4\nT2,,6\n,,7", ":5: flight is empty"}});
}

TEST_F(FileMeanings, SamplesMayBeMarkedAsOnTheGroundAndMustBeInOrderOfTime) {
  const std::string backward = ":3: the time";
  const std::string read = "values: 1 values: 2";
  expect(read_loads, "tail;flight;stress;",
         {{"On ground\nT1;1;1;TRUE\nT1;1;2;no\nT1;1;3;1",
           "on_ground: true on_ground: false on_ground: true }"},
          {"on_ground\nT1;1;1;", "on_ground must be 1 or 0"},
          {"Time (s)\nT1;1;1;10\nT1;1;2;9", backward},
          {"time_s\nT1;1;1;0,75\nT1;1;2;0,5", backward},
          {"time\nT1;1;1;14:13:51\nT1;1;2;14:13:50", backward},
          {"timestamp\nT1;1;1;2026-03-04T10:00:00.5Z\nT1;1;2;2026-03-04T10:00:00.25Z", backward},
          {"time\nT1;1;1;10\nT1;1;2;9", read, {.columns = {{"unused", "time"}}}},
          {"time\nT1;1;1;23:59:59\nT1;1;2;00:00:00", read},
          {"time\nT1;1;1;1,125\nT1;1;2;1,25", read},
          {"time\nT1;1;1;5\nT1;2;9;0\nT1;1;2;5", read},
          {"time\nT1;1;NaN;5", "must be a finite number"}});
}

TEST_F(FileMeanings, ATableWhoseSizesRepeatKeepsItsSafeSide) {
  folder.write("k.csv", "crack_size,k_per_stress\n0,0\n0.006,0.331\n0.006,0.345\n1,2\n");
  std::vector<std::string> notes;
  const DefinitionFile file(
      folder.write("fleet.toml", R"(
        [[inspection_methods]]
        pod.table = { crack_size = [0, 1, 1, 2], probability = [0, 0.4, 0.5, 1] }
        [[control_points]]
        crack.geometry.k_per_stress.file = "k.csv"
        crack.initial_size.hazard_zone = { value = [1, 2, 2, 3, 3], probability = [0, 0.4, 0.5, 0.9, 1] }
        crack.critical_size.hazard_zone = { value = [5, 6, 6, 7], probability = [0, 0.4, 0.5, 1] }
        crack.growth_curve = { flight = [0, 10, 20, 30, 40], crack_size = [1, 2, 2, 9, 9] }
        [[control_points]]
        crack.geometry.table = { crack_size = [1, 1, 2], factor = [1.2, 1.1, 1] }
        [control_points.crack.rate_table]
        delta_k = [5, 5, 9, 9, 12]
        rate = [1, 2, 3, 4, 5]
        stress_ratio = [0, 0, 0, 0.5, 0.5])"),
      {.on_note = [&](const auto& /*file*/, const std::string& note) { notes.push_back(note); }});
  const v1::Crack& first = file.definition.control_points(0).crack();
  const v1::Crack& second = file.definition.control_points(1).crack();
  EXPECT_THAT(file.definition.inspection_methods(0).pod().table().probability(),
              ElementsAre(0, 0.4, 1));
  EXPECT_THAT(first.geometry().k_per_stress().k_per_stress(), ElementsAre(0, 0.345, 2));
  EXPECT_THAT(first.initial_size().hazard_zone().probability(), ElementsAre(0, 0.4, 0.9, 1));
  EXPECT_GT(first.initial_size().hazard_zone().value(3), 3);
  EXPECT_THAT(first.critical_size().hazard_zone().probability(), ElementsAre(0, 0.5, 1));
  EXPECT_THAT(first.growth_curve().flight(), ElementsAre(0, 20, 30));
  EXPECT_THAT(second.geometry().table().factor(), ElementsAre(1.2, 1));
  EXPECT_THAT(second.rate_table().rate(), ElementsAre(2, 3, 4, 5));
  EXPECT_THAT(notes, testing::AllOf(testing::SizeIs(7), testing::Each(HasSubstr("the safe side"))));
  EXPECT_EQ(file.place_of("control_points[0].crack.geometry.k_per_stress.crack_size[2]").line, 5);
}

}  // namespace
}  // namespace fleettwin::file_meanings_test
