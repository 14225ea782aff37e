#include "client/cli/command.h"
#include "proto/defaults.h"

namespace fleettwin::cli {
namespace {

struct GetFleet : Options {
  const std::string& name = required("FLEET", "The fleet's name");
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    const v1::Fleet fleet = connection.get_fleet(name);
    const v1::FleetDefinition& definition = fleet.definition();
    Table table({text_column("control_point"), text_column("model"), text_column("channel"),
                 text_column("coupling")});
    for (const v1::ControlPoint& point : definition.control_points()) {
      const auto* model = v1::ControlPoint::descriptor()->FindFieldByNumber(point.model_case());
      table.add({point.name(), model == nullptr ? "" : model->name(), channel_of(point),
                 name_of(point.coupling().method())});
    }
    if (format == Format::kTable) {
      fmt::print("Fleet {}: {}, {} units, {}. --format json gives its whole definition.\n\n",
                 quote(definition.name()), count_of(definition.tails_size(), "tail"),
                 lower_case(v1::FleetDefinition::Units_Name(definition.units())),
                 count_of(fleet.sequence(), "fact"));
    }
    print(format, table, fleet);
  }
};

struct ListFleets : Options {
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    const v1::ListFleetsResponse response = connection.client().list_fleets();
    Table table({text_column("fleet"), text_column("units"), "tails", "control_points", "facts"});
    for (const v1::Fleet& fleet : response.fleets()) {
      const v1::FleetDefinition& definition = fleet.definition();
      table.add({definition.name(), lower_case(v1::FleetDefinition::Units_Name(definition.units())),
                 std::to_string(definition.tails_size()),
                 std::to_string(definition.control_points_size()),
                 std::to_string(fleet.sequence())});
    }
    print(format, table, response);
    for (const std::string& fleet : response.fleets_elsewhere()) {
      fmt::print(stderr, "Fleet {} is not listed, as no server that answered follows it.\n",
                 quote(fleet));
    }
  }
};

struct DeleteFleet : Options {
  const std::string& fleet = required("FLEET", "The fleet's name");
  const bool& force = flag("--force", "Delete its flights and inspections too");

  void run(const ConnectionOptions& connection) const {
    v1::DeleteFleetRequest request;
    request.set_name(fleet_name(fleet));
    request.set_force(force);
    connection.client().delete_fleet(request);
    fmt::print("Fleet {} deleted.\n", quote(fleet));
  }
};

}  // namespace

void add_fleet_commands(CommandGroup fleet) {
  fleet.add<GetFleet>("get", "Show a fleet's definition", {"fleet get demo --format json"});
  fleet.add<ListFleets>("list", "List the fleets", {"fleet list"});
  fleet.add<DeleteFleet>("delete", "Delete a fleet for good", {"fleet delete demo --force"});
}

}  // namespace fleettwin::cli
