#include "client/importers/table/formats/number_format.h"

#include <gtest/gtest.h>

namespace fleettwin::number_format_test {
namespace {

struct Shown {
  const char* code;
  double stored;
  const char* text;
  Cell::Caveat caveat = Cell::Caveat::kNone;
};

void expect_shown(std::initializer_list<Shown> cases) {
  for (const auto& [code, stored, text, caveat] : cases) {
    const Cell cell = NumberFormat(code).show(stored, false);
    EXPECT_EQ(cell.text, text) << code;
    EXPECT_EQ(cell.caveat, caveat) << code;
  }
}

TEST(NumberFormat, RoundingColoursPaddingAndLabelsLeaveTheNumber) {
  expect_shown({{"General", 1.25, "1.25"},
                {"#,##0", 1234.5, "1234.5"},
                {"0.00E+00", 1234.5, "1234.5"},
                {"# ?/16", 0.125, "0.125"},
                {"+0.0;-0.0", 2, "2"},
                {"[Red]0.0;[Magenta]\\(0.0\\)", -2, "-2"},
                {"_(* #,##0.00_);_(* \\(#,##0.00\\);_(* \"-\"??_);_(@_)", 0, "0"},
                {"[$€-407]#,##0.00", 3, "3"},
                {"0\" cycles\"", 3, "3"},
                {"\"day \"0", 3, "3"},
                {";;;", 3, "3"},
                {"@", 3, "3"},
                {"0%", 0.4, "0.4", Cell::Caveat::kPercent}});
}

TEST(NumberFormat, UnitsAndBoundsComeFromTheSectionThatApplies) {
  const char* const either = "[<1]0.00\" in\";[>=10]0\" mm\";0.0\" cm\"";
  expect_shown({{"0.0\\ \\k\\s\\i", 8.3, "8.3ksi"},
                {"0.0 mm", 2, "2mm"},
                {"General\" in\"", 2, "2in"},
                {"0.0[$ksi-409]", 2, "2ksi"},
                {"0.0\" ksi\";\\-0.0\" psi\"", -2, "-2psi"},
                {either, 0.5, "0.5in"},
                {either, 10, "10mm"},
                {either, 2, "2cm"},
                {"\\>0.0\" in\"", 2, ">2in"},
                {"[<0.5]\"<0.5\";0.0", 0.2, "<0.5"},
                {"0.0;-0.0;\"ND\"", 0, "ND"},
                {"\"±\"0", 20, "20 ±"},
                {"0.00\"''\"", 2, "2''"},
                {"0.0\" in (2a)\"", 2, "2 in 2a"}});
  EXPECT_EQ(NumberFormat("0;0;0;@\" in\"").show("0.1"), "0.1in");
}

TEST(NumberFormat, AScalingCommaDividesTheNumberThatItsUnitFollows) {
  expect_shown({{"0.0,\" ksi\"", 8300, "8.3ksi"},
                {"#,##0.0,,\" MPa\"", 57e6, "57MPa"},
                {"0,.0\" ksi\"", 8300, "8.3ksi"},
                {"#,##0\" psi\"", 8300, "8300psi"},
                {"0,\"k\"", 12'000, "12000"},
                {"0.0,,\"M\"", 12e5, "1200000"},
                {"0.0,", 8300, "8.3", Cell::Caveat::kScaled}});
}

TEST(NumberFormat, TimesAndDatesAreToldApartInEitherCase) {
  const double afternoon = (14 * 3600 + 13 * 60 + 51) / 86'400.0;
  expect_shown({{"[HH]:MM", 0.1875, "4:30:00"},
                {"[h]:mm:ss", 1.5, "36:00:00"},
                {"[mm]", 0.1875, "4:30:00"},
                {"[SS].00", 0.1875, "4:30:00"},
                {"[h]\" h \"mm\" min\"", 0.1875, "4:30:00"},
                {"[h]:mm", -0.1875, "-4:30:00"},
                {"hh:mm:ss", afternoon, "14:13:51"},
                {"[$-F400]h:mm:ss\\ AM/PM", afternoon, "14:13:51"},
                {"mm:ss.0", afternoon + 0.5 / 86'400, "14:13:51.500"},
                {"h:mm", 46'085 + afternoon, "14:13:51", Cell::Caveat::kHidesDays},
                {"[$-409]DD\\-MMM\\-YY;@", 46'085.5, "2026-03-04T12:00:00"},
                {"mmmm", 46'085, "2026-03-04T00:00:00"},
                {"yyyy-mm-dd", 1, "1900-01-01T00:00:00"},
                {"yyyy-mm-dd", -1, "########"}});
  EXPECT_EQ(NumberFormat("d/m/y").show(46'085 - 1462, true).text, "2026-03-04T00:00:00");
}

TEST(NumberFormat, BuiltInFormatsAreKnownByTheirIds) {
  for (const std::size_t id : {14, 17, 22, 27, 31, 34, 36, 55, 58, 71, 81}) {
    EXPECT_EQ(NumberFormat::built_in(id).show(46'085, false).text, "2026-03-04T00:00:00") << id;
  }
  for (const std::size_t id : {18, 21, 32, 34, 45, 46, 47, 55, 76, 79}) {
    EXPECT_EQ(NumberFormat::built_in(id).show(0.5, false).text, "12:00:00") << id;
  }
  for (const std::size_t id : {0, 3, 11, 12, 37, 44, 48, 49, 59, 200}) {
    EXPECT_EQ(NumberFormat::built_in(id).show(0.5, false).text, "0.5") << id;
  }
}

}  // namespace
}  // namespace fleettwin::number_format_test
