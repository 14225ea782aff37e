#include <fmt/core.h>

#include "client/cli/commands.h"
#include "client/cli/templates.h"
#include "client/cli/wording.h"
#include "client/importers/definition_file.h"
#include "proto/cluster.h"
#include "proto/suggestion.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {
namespace {

using Response = v1::ApplyFleetResponse;

std::string describe(const Response::Recomputation& recomputation) {
  const std::string facts = count_of(recomputation.observations(), "stored observation");
  switch (recomputation.scope()) {
    case Response::Recomputation::NOTHING:
      return "its twins stay as they are";
    case Response::Recomputation::COUPLING:
      return fmt::format("the evidence of {} is shared anew between the tails", facts);
    case Response::Recomputation::OBSERVATIONS:
      return "the tails that a changed method inspected are replayed, and the rest move with them";
    case Response::Recomputation::ADDED:
      return "it is new, and its twins are computed from the stored flights";
    case Response::Recomputation::REMOVED:
      return "it is removed";
    default:
      return fmt::format("every tail's twin is recomputed from its prior, with {}", facts);
  }
}

void print_changes(const DefinitionFile& file, const Response& response) {
  fmt::print("\nWhat differs:\n");
  for (const std::string& field : response.changed_fields()) {
    const auto& [source, line] = file.place_of(field);
    fmt::print("  {}{}\n", field,
               line == 0 ? "" : fmt::format(" ({}:{})", source.filename().string(), line));
  }
  fmt::print("What is recomputed:\n  The stored flights of {} are summed again. No fact is lost.\n",
             count_of(response.fleet().definition().tails_size(), "tail"));
  for (const auto& recomputation : response.recomputations()) {
    fmt::print("  {}: {}.\n", quote(recomputation.control_point()), describe(recomputation));
  }
}

// Runs a check of the definition, and puts its refusal at the line that it is about.
template <class Check>
auto with_lines(const DefinitionFile& file, const Check& check) {
  try {
    return check();
  } catch (const Error& error) {
    if (error.field().empty() || is_not_followed(error)) {
      throw;
    }
    throw file.locate(error);
  }
}

}  // namespace

void write_definition(const Arguments& arguments) {
  const std::string text = definition_template(
      arguments.model, Field("--name").id(arguments.fleet.empty() ? "my-fleet" : arguments.fleet),
      arguments.unit_system == v1::FleetDefinition::US);
  if (arguments.file.empty() || arguments.file == "-") {
    fmt::print("{}", text);
    return;
  }
  if (std::filesystem::exists(arguments.file) && !arguments.force) {
    throw FileError(arguments.file, 0, "exists already; --force replaces it");
  }
  write_file(arguments.file, text);
  fmt::print(
      "Wrote {0}. Its numbers are placeholders: edit it, then run `fleettwin fleet check {0}`.\n",
      arguments.file.string());
}

void check_definition(const Arguments& arguments) {
  const DefinitionFile file(arguments.file, arguments.file_options());
  const v1::FleetDefinition& definition = file.definition;
  with_lines(file, [&] {
    const FleetModel model(definition);
    check_tail_ids({definition.tails().begin(), definition.tails().end()},
                   Field("definition.tails"));
  });
  fmt::print("{} is a sound definition of fleet {}: {} and {}.\n", arguments.file.string(),
             quote(definition.name()), count_of(definition.tails_size(), "tail"),
             count_of(definition.control_points_size(), "control point"));
}

void apply_fleet(const Arguments& arguments) {
  const DefinitionFile file(arguments.file, arguments.file_options());
  v1::ApplyFleetRequest request;
  *request.mutable_definition() = file.definition;
  request.set_validate_only(arguments.dry_run);
  const Response response =
      with_lines(file, [&] { return arguments.client().apply_fleet(request); });
  fmt::print("{}Fleet {} {}; {} added.\n", arguments.dry_run ? "Dry run. " : "",
             quote(file.definition.name()), lower_case(Response::Effect_Name(response.effect())),
             count_of(response.added_tails_size(), "tail"));
  if (response.effect() == Response::CHANGED) {
    print_changes(file, response);
  }
}

}  // namespace fleettwin
