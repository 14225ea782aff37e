#include <gmock/gmock.h>

#include "client/importers/definition_file.h"
#include "models/probability/prior.h"
#include "proto/suggestion.h"
#include "server/twin/definition/fleet_model.h"
#include "tests/support/files.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

using testing::HasSubstr;

constexpr std::string_view kDefinition = R"(name = "trial"
units = "si"
[[control_points]]
name = "panel"
coupling = { method = "fleet" }
[control_points.crack]
initial_size = { normal = { mean = 9.0, sd = 0.05 } }
critical_size = 50
geometry = { constant = 1.0 }
[control_points.crack.paris]
log10_rate = -7
exponent = { uniform = { min = 2.8, max = 3.2 } }
)";

class Definition : public testing::Test {
 protected:
  DefinitionFile read(const std::string& from, const std::string& to) const {
    std::string text(kDefinition);
    text.replace(text.find(from), from.size(), to);
    return DefinitionFile(folder.write("fleet.toml", text));
  }

  // What the user is told, whether the reader or the server finds the fault.
  std::string fault(const std::string& from, const std::string& to) const {
    try {
      const DefinitionFile file = read(from, to);
      try {
        const FleetModel model(file.definition);
      } catch (const Error& error) {
        return file.locate(error).what();
      }
    } catch (const FileError& error) {
      return error.what();
    }
    return "accepted";
  }

  ScratchFolder folder;
};

TEST_F(Definition, EveryPriorFamilyReachesTheModel) {
  for (const auto& [text, expected] : std::vector<std::pair<std::string, Prior>>{
           {"{ normal = { mean = 9, sd = 0.5 } }", Prior::normal(9, 0.5)},
           {"{ lognormal = { median = 2, log_sd = 0.3 } }", Prior::lognormal(2, 0.3)},
           {"{ uniform = { min = 1, max = 2 } }", Prior::uniform(1, 2)},
           {"{ weibull = { shape = 2, scale = 3 } }", Prior::weibull(2, 3)},
           {"{ gumbel = { location = 4, scale = 0.2 } }", Prior::gumbel(4, 0.2)},
           {"{ fixed = 3 }", Prior::fixed(3)},
           {"2.5", Prior::fixed(2.5)}}) {
    const FleetModel fleet(read("{ normal = { mean = 9.0, sd = 0.05 } }", text).definition);
    const DamageModel& model = fleet.control_points[0].model();
    Columns scores(1, model.score_kinds().size());
    scores[0][0] = 1.5;
    EXPECT_DOUBLE_EQ(model.parameters(scores)[0][0], expected.at_score(1.5)) << text;
  }
}

TEST_F(Definition, EachFaultIsNamedWithItsLine) {
  for (
      const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
          {"critical_size", "critcal_size",
           R"(:8: control_points[0].crack: unknown key "critcal_size"; did you mean "critical_size"?)"},
          {"\"si\"", "\"metric\"", R"(:2: units: unknown value "metric"; known: "si", "us")"},
          {"units = \"si\"", "", "fleet.toml: units: is required"},
          {"sd = 0.05", "sd = -1",
           ":7: control_points[0].crack.initial_size.normal.sd: must be pos"},
          {"sd = 0.05", "sd = nan", "normal.sd: must be a finite number"},
          {"mean = 9.0, ", "", ":7: control_points[0].crack.initial_size.normal.mean: is required"},
          {"= 50", "= 5", "initial_size: must be below the critical size 5"},
          {"= 50", "= \"50\"", ":8: control_points[0].crack.critical_size: must be a number or"},
          {"critical_size = 50", "", ":6: control_points[0].crack.critical_size: is required"},
          {"constant = 1.0", "centre_crack = { width = 100 }", "more than twice the critical size"},
          {"constant = 1.0", "constant = 1, centre_crack = { width = 200 }", "not both"},
          {"constant = 1.0", "table = { crack_size = [1, 9], factor = [1, 1] }",
           "short of the crit"},
          {"max = 3.2", "max = 2", ":12: control_points[0].crack.paris.exponent.uniform.max"},
          {"= -7", "= 1e-7",
           ":11: control_points[0].crack.paris.log10_rate: must be from -60 to 0"},
          {"crack.paris]", "crack.walker]",
           ":10: control_points[0].crack.walker.gamma: is required"},
          {"method = \"fleet\"", "rho = 1.5",
           ":5: control_points[0].coupling.rho: must be from 0 to 1"},
          {"name = \"panel\"", "name = \"panel\"\nparticles = -5",
           ":5: control_points[0].particles"},
          {"[[control_points]]", "[control_points]", "write [[control_points]]"},
          {"\"trial\"", "\"tri\\nal\"", R"(:1: name: "tri\x0aal" holds a control character)"},
          {"= 50", "= = 50", "fleet.toml:8: "}}) {
    EXPECT_THAT(fault(from, to), HasSubstr(message));
  }
  EXPECT_EQ(fault("50", "51"), "accepted");
}

TEST_F(Definition, ATableComesFromAFileBesideItAndItsFaultsAreFoundThere) {
  const std::string table = "table = { file = \"y.csv\" }";
  folder.write("y.csv", "factor,crack_size\n1.1,0\n1.4,60\n");
  const v1::Geometry geometry =
      read("constant = 1.0", table).definition.control_points(0).crack().geometry();
  EXPECT_THAT(geometry.table().crack_size(), testing::ElementsAre(0, 60));
  EXPECT_THAT(geometry.table().factor(), testing::ElementsAre(1.1, 1.4));
  folder.write("y.csv", "factor,crack_size\n1.1,0\n1.4,60\n1.5,55\n");
  EXPECT_THAT(fault("constant = 1.0", table), HasSubstr("y.csv:4: "));
}

TEST(ResourceName, CarriesAnyId) {
  for (const std::string id : {"T01", "a/b", "100%", "%2F", "</script>"}) {
    const TailId parsed = parse_tail_name(tail_name(id, id), "name");
    EXPECT_EQ(parsed.fleet, id);
    EXPECT_EQ(parsed.tail, id);
  }
  EXPECT_THAT([] { parse_fleet_name("trial", "parent"); },
              is_refused(Code::kInvalidArgument, "parent: \"trial\" is not of the form"));
}

TEST(Suggestion, PrefersALostZeroToAnotherDigit) {
  EXPECT_EQ(suggest("T9", {{"T1", "T19", "T09"}}), "; did you mean \"T09\"?");
}

}  // namespace
}  // namespace fleettwin
