#include "client/cli/command.h"
#include "client/cli/output/quarantine.h"
#include "client/cli/templates.h"
#include "client/importers/definition_file.h"
#include "proto/cluster.h"
#include "server/twin/definition/fleet_model.h"
#include "server/twin/definition/model_kind.h"
#include "server/twin/definition/plausibility.h"

namespace fleettwin::cli {
namespace {

using Applied = v1::ApplyFleetResponse;

// A commented definition with one control point of that model.
std::string definition_template(const std::string& model, const std::string& name, bool is_us) {
  std::string text(template_files().at("fleet.toml.in"));
  text += template_files().at(model + ".toml.in");
  // A template gives a value that depends on the units as <<SI|US>>.
  for (std::size_t start = text.find("<<"); start != std::string::npos; start = text.find("<<")) {
    const std::size_t bar = text.find('|', start);
    const std::size_t end = text.find(">>", bar);
    text.replace(
        start, end + 2 - start,
        is_us ? text.substr(bar + 1, end - bar - 1) : text.substr(start + 2, bar - start - 2));
  }
  constexpr std::string_view kName = "@NAME@";
  return text.replace(text.find(kName), kName.size(), quote(name));
}

std::string describe_recomputation(const Applied::Recomputation& recomputation) {
  const std::string facts = count_of(recomputation.observations(), "stored observation");
  switch (recomputation.scope()) {
    case Applied::Recomputation::NOTHING:
      return "its twins stay as they are";
    case Applied::Recomputation::COUPLING:
      return fmt::format("the evidence of {} is shared anew between the tails", facts);
    case Applied::Recomputation::OBSERVATIONS:
      return "the tails that a changed method inspected are replayed, and the rest move with them";
    case Applied::Recomputation::ADDED:
      return "it is new, and its twins are computed from the stored flights";
    case Applied::Recomputation::REMOVED:
      return "it is removed";
    default:
      return fmt::format("every tail's twin is recomputed from its prior, with {}", facts);
  }
}

void print_changes(const DefinitionFile& file, const Applied& response) {
  fmt::print("\nWhat differs:\n");
  for (const std::string& field : response.changed_fields()) {
    const auto& [source, line] = file.place_of(field);
    fmt::print("  {}{}\n", field,
               line == 0 ? "" : fmt::format(" ({}:{})", source.filename().string(), line));
  }
  fmt::print("What is recomputed:\n  The stored flights of {} are summed again. No fact is lost.\n",
             count_of(response.fleet().definition().tails_size(), "tail"));
  for (const auto& recomputation : response.recomputations()) {
    fmt::print("  {}: {}.\n", quote(recomputation.control_point()),
               describe_recomputation(recomputation));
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

Options::Choices<std::string> models_with_templates() {
  Options::Choices<std::string> models;
  for (const ModelKind& kind : model_kinds()) {
    if (template_files().contains(kind.key() + ".toml.in")) {
      models.emplace_back(kind.key(), kind.key());
    }
  }
  return models;
}

struct InitFleet : Options {
  const Path& file = optional<Path>("FILE", "Where to write it (standard output)");
  const std::string& model = choice<std::string>("--model", "The damage model of its control point",
                                                 models_with_templates());
  const std::string& name = optional("--name", "The fleet's name (my-fleet)");
  const bool& is_us = choice<bool>("--units", "si is mm and MPa, and us is inches and ksi",
                                   {{"si", false}, {"us", true}});
  const bool& force = flag("--force", "Replace the file if it exists");

  void run() const {
    const std::string text =
        definition_template(model, Field("--name").id(name.empty() ? "my-fleet" : name), is_us);
    if (file.empty() || file == "-") {
      fmt::print("{}", text);
      return;
    }
    if (std::filesystem::exists(file) && !force) {
      throw FileError(file, 0, "exists already; --force replaces it");
    }
    write_file(file, text);
    fmt::print(
        "Wrote {0}. Its numbers are placeholders: edit it, then run `fleettwin fleet check {0}`.\n",
        file.string());
  }
};

struct CheckFleet : Options {
  const Path& path = required<Path>("FILE", "The definition, in TOML");
  TextFormat file_format{*this};

  void run() const {
    const DefinitionFile file(path, file_format.parsed());
    const v1::FleetDefinition& definition = file.definition;
    const v1::Plausibility plausibility = with_lines(file, [&] {
      const FleetModel model(definition);
      check_tail_ids({definition.tails().begin(), definition.tails().end()},
                     Field("definition.tails"));
      return plausibility_of(model);
    });
    fmt::print("{} is a {} definition of fleet {}: {} and {}.\n", path.string(),
               plausibility.warnings().empty() ? "sound" : "valid but doubtful",
               quote(definition.name()), count_of(definition.tails_size(), "tail"),
               count_of(definition.control_points_size(), "control point"));
    print_plausibility(plausibility, true);
  }
};

struct ApplyFleet : Options {
  const Path& path = required<Path>("FILE", "The definition, in TOML");
  const bool& dry_run = dry_run_option();
  TextFormat file_format{*this};

  void run(const ConnectionOptions& connection) const {
    const DefinitionFile file(path, file_format.parsed());
    v1::ApplyFleetRequest request;
    *request.mutable_definition() = file.definition;
    request.set_validate_only(dry_run);
    const Applied response =
        with_lines(file, [&] { return connection.client().apply_fleet(request); });
    fmt::print("{}Fleet {} {}; {} added.\n", dry_run ? "Dry run. " : "",
               quote(file.definition.name()), lower_case(Applied::Effect_Name(response.effect())),
               count_of(response.added_tails_size(), "tail"));
    fmt::print("{}",
               note_taken_as_new({response.added_tails().begin(), response.added_tails().end()}));
    print_plausibility(response.plausibility(), response.effect() != Applied::UNCHANGED);
    if (response.effect() == Applied::CHANGED) {
      print_changes(file, response);
    }
  }
};

}  // namespace

void add_definition_commands(CommandGroup fleet) {
  fleet.add<InitFleet>("init", "Write a commented definition to start from",
                       {"fleet init --model wing --name trainers --units us"});
  fleet.add<CheckFleet>("check", "Check a definition's keys and values. It needs no server",
                        {"fleet check client/examples/fleet.toml"});
  fleet.add<ApplyFleet>("apply", "Create a fleet, or change its definition",
                        {"fleet apply client/examples/fleet.toml"});
}

}  // namespace fleettwin::cli
