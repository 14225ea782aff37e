#include <gmock/gmock.h>

#include <random>

#include "client/importers/external_sorter.h"
#include "client/importers/inspections_file.h"
#include "client/importers/loads/loads_file.h"
#include "tests/support/files.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Importers : public testing::Test {
 protected:
  Imported<v1::Flight> loads(const std::string& text) const {
    return read_loads(folder.write("loads.csv", text), fleet).all();
  }

  ScratchFolder folder;
  v1::FleetDefinition fleet = panel_fleet();
  std::string header = "tail,flight,cycles,stress_range,stress_ratio\n";
};

TEST_F(Importers, RowsOfAFlightAreJoinedWhereverTheyStand) {
  const auto read = loads(header + "T1,1,10,40,0.2\nT2,1,5,50,0\nT1,1,0.5,60,-1\n");
  EXPECT_THAT(read.lines, ElementsAre(2, 3));
  const v1::Cycles& cycles = read.items[0].channels(0).cycles();
  EXPECT_THAT(cycles.ranges(), ElementsAre(40, 60));
  EXPECT_THAT(cycles.means(), ElementsAre(testing::DoubleEq(30), 0));
  EXPECT_THAT(cycles.counts(), ElementsAre(10, 0.5));
}

TEST_F(Importers, SpreadsheetHabitsGiveTheSameFlight) {
  const auto read = loads(
      "\xEF\xBB\xBF\"Stress Ratio\",Tail, FLIGHT,cycles,stress-range,note\r\n,,,\r\n"
      "0.2, \"T1\" ,1.0,1e1,+40,\"two\r\nlines, \"\"quoted\"\"\"\r0.2,T2,1,10,40");
  EXPECT_EQ(read.items[0].DebugString(), loads(header + "T1,1,10,40,0.2").items[0].DebugString());
  EXPECT_THAT(read.lines, ElementsAre(3, 5));
}

TEST_F(Importers, RawSamplesComeInAColumnForEachChannelWithDatesAndHours) {
  fleet.mutable_control_points(0)->mutable_stress()->set_channel("nz");
  fleet.add_control_points()->mutable_stress()->set_channel("gauge");
  const v1::Flight read =
      loads("tail,flight,gauge,nz,date,hours\nT1,1,100,1,1970-01-02,1.5\nT1,1,300,2.5,,\n")
          .items[0];
  EXPECT_EQ(read.DebugString(), parse<v1::Flight>(R"(
    tail: "T1" number: 1 hours: 1.5 start_time { seconds: 86400 }
    channels { name: "gauge" samples { values: [100, 300] } }
    channels { name: "nz" samples { values: [1, 2.5] } })")
                                    .DebugString());
}

TEST_F(Importers, EachFaultIsNamedWithItsLine) {
  for (const auto& [text, message] : std::vector<std::array<std::string, 2>>{
           {"", "loads.csv: is empty"},
           {header, "loads.csv: has no rows"},
           {"tail,flight,cycles,stress_range\n",
            ":1: the header row has no column \"stress_ratio\""},
           {"tail,flight,stress,Stress\n", ":1: the column \"stress\" appears twice"},
           {header + "T1,1,10,40,0\nT1,2,10,NaN,0\n", ":3: stress_range must be a finite number"},
           {header + "T1,1,-10,40,0\n", ":2: cycles must be zero or more, not \"-10\""},
           {header + "T1,0,10,40,0\n", ":2: flight must be a whole number from 1 up"},
           {header + "T1,1.5,10,40,0\n", ":2: flight must be a whole number"},
           {header + "T1,1,10,40,1\n", ":2: stress_ratio must be below 1"},
           {header + "T1,1,10,40\n", ":2: stress_ratio is empty"},
           {header + "T1,1,1,000,40,0\n", ":2: this row has 6 cells, but the header has 5"},
           {header + "T1,1,\"1,00,0\",40,0\n", ":2: cycles must be a finite number"},
           {header + "\"T1,1,10,40,0\n", ":2: a quotation mark is never closed"},
           {header + "T\xC3\xA9,1,10,40,0\nT\xE9,1,10,40,0\n", ":3: this is not UTF-8"},
           {"tail,flight,stress,date\nT1,1,5,31/02/2026\n",
            ":2: date must be a date like 2026-03-04"},
           {"tail,flight,stress,hours\nT1,1,5,1\nT1,1,6,2\n", ":3: hours must be the same"}}) {
    const std::string& contents = text;
    EXPECT_THAT([&] { loads(contents); }, ThrowsMessage<FileError>(HasSubstr(message)));
  }
}

TEST_F(Importers, InspectionsKeepTheirLines) {
  const auto read =
      read_inspections_file(
          folder.write("seen.csv",
                       "sd,tail,control_point,after_flight,crack_size\n\n0.2,T1,lug,0,9.5\n"))
          .all();
  EXPECT_THAT(read.lines, ElementsAre(3));
  EXPECT_EQ(read.items[0].ShortDebugString(),
            R"(tail: "T1" control_point: "lug" after_flight: 0 crack_size: 9.5 sd: 0.2)");
}

TEST_F(Importers, AFlightWhoseRowsAreFarApartKeepsTheirOrderAndMustAgreeOnItsHours) {
  constexpr int kRows = 50'000;
  std::string text = "tail,flight,stress,hours\nT1,1,-1,2\n";
  for (int i = 0; i < kRows; ++i) {
    text += (i % 2 == 0 ? "T1,1," : "T2,1,") + std::to_string(i) + ",\n";
  }
  const auto samples = loads(text).items[0].channels(0).samples().values();
  EXPECT_EQ(samples.size(), kRows / 2 + 1);
  EXPECT_TRUE(std::ranges::is_sorted(samples));
  EXPECT_THAT([&] { loads(text + "T1,1,0,3\n"); },
              ThrowsMessage<FileError>(HasSubstr("other hours")));
}

TEST_F(Importers, ManyFaultsOfOneKindAreCountedAndDoNotHideAnother) {
  std::string text = header;
  for (int i = 0; i < 5000; ++i) {
    text += "T9,1,10,40,0\n";
  }
  EXPECT_THAT([&] { loads(text + "T1,1,x,40,0\n"); },
              ThrowsMessage<FileError>(testing::AllOf(HasSubstr("has 5001 faults"),
                                                      HasSubstr(":5002: cycles must"),
                                                      HasSubstr("4980 more like that on line 2"))));
}

TEST(ExternalSorter, SortsMoreThanItMayHold) {
  std::mt19937 random(1);
  ExternalSorter sorter("test", 100'000);
  std::map<std::pair<std::string, std::size_t>, std::string> expected;
  for (std::size_t line = 1; line <= 3000; ++line) {
    const std::string key = std::to_string(random() % 50);
    const std::string bytes(random() % (line % 100 == 0 ? 80'000 : 300), static_cast<char>(line));
    sorter.add({key, line, bytes});
    expected[{key, line}] = bytes;
  }
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<decltype(expected)::value_type> seen;
    sorter.for_each([&](const ExternalSorter::Entry& entry) {
      seen.emplace_back(std::pair(entry.key, entry.line), entry.bytes);
    });
    EXPECT_TRUE(std::ranges::equal(seen, expected));
  }
}

}  // namespace
}  // namespace fleettwin
