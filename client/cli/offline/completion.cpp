#include <CLI/CLI.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "client/cli/command.h"
#include "client/cli/templates.h"

namespace fleettwin::cli {
namespace {

// What the words before the cursor have said.
struct TypedWords {
  ClientOptions connection;
  const CLI::App* command;
  /// Those of the command and of the groups above it.
  std::vector<const CLI::Option*> options = command->get_options();
  /// The option whose value is being typed.
  const CLI::Option* awaiting = nullptr;
  std::map<std::string, std::string> values;

  void take(const std::string& word) {
    const std::vector<const CLI::App*> commands = command->get_subcommands({});
    const auto below = std::ranges::find(commands, word, &CLI::App::get_name);
    const auto option = std::ranges::find(options, word, [](auto* it) { return it->get_name(); });
    if (awaiting != nullptr) {
      values[std::exchange(awaiting, nullptr)->get_name()] = word;
    } else if (below != commands.end()) {
      command = *below;
      const std::vector<const CLI::Option*> own = command->get_options();
      options.insert(options.begin(), own.begin(), own.end());
    } else if (word.starts_with('-') && option != options.end() &&
               (*option)->get_items_expected_max() > 0) {
      awaiting = *option;
    }
  }
};

std::vector<std::string> names_from_server(const std::string& option, TypedWords& before) {
  ClientOptions brief = before.connection;
  brief.deadline = std::chrono::seconds(1);
  brief.retry_for = {};
  brief.server = before.values.try_emplace("--server", brief.server).first->second;
  std::vector<std::string> names;
  const v1::ListFleetsResponse listed = Client(brief).list_fleets();
  for (const v1::Fleet& fleet : listed.fleets()) {
    const v1::FleetDefinition& definition = fleet.definition();
    if (option == "--fleet" || option == "FLEET") {
      names.push_back(definition.name());
    } else if (before.values.contains("--fleet") && before.values["--fleet"] != definition.name()) {
      continue;
    } else if (option == "TAIL") {
      names.insert(names.end(), definition.tails().begin(), definition.tails().end());
    } else {
      for (const v1::ControlPoint& point : definition.control_points()) {
        names.push_back(point.name());
      }
    }
  }
  return names;
}

std::vector<std::string> values_of(const CLI::Option& option, TypedWords& before) {
  const std::string name = option.get_name();
  if (name == "--fleet" || name == "FLEET" || name == "TAIL" || name == "--control-point") {
    try {
      return names_from_server(name, before);
    } catch (const Error&) {
      return {};  // An error message would garble the line being typed.
    }
  }
  // CLI11 shows the words that an option's check allows as in "TEXT:{table,csv}".
  const std::string type = option.get_type_name();
  const std::size_t start = type.find('{') + 1;
  return start == 0 ? std::vector<std::string>()
                    : CLI::detail::split(type.substr(start, type.size() - start - 1), ',');
}

std::vector<std::string> candidates(TypedWords& before, const std::string& typed) {
  if (before.awaiting != nullptr) {
    return values_of(*before.awaiting, before);
  }
  std::vector<std::string> all;
  for (const CLI::Option* option : before.options) {
    if (typed.starts_with('-')) {
      all.push_back(option->get_name());
    } else if (!option->get_name().starts_with('-')) {
      return values_of(*option, before);
    }
  }
  for (const CLI::App* command : before.command->get_subcommands({})) {
    all.push_back(command->get_name());
  }
  return all;
}

struct PrintCompletion : Options {
  const std::string& shell =
      choice<std::string>("SHELL", "In ~/.bashrc, put: source <(fleettwin completion bash)",
                          {{"bash", "bash"}, {"zsh", "zsh"}, {"fish", "fish"}});

  void run() const { fmt::print("{}", template_files().at("completion." + shell)); }
};

}  // namespace

void print_candidates(const CLI::App& root, const std::vector<std::string>& words,
                      const ConnectionOptions& connection) {
  TypedWords before{connection.client_options, &root};
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    before.take(words[i]);
  }
  const std::string typed = words.empty() ? "" : words.back();
  const std::vector<std::string> all = candidates(before, typed);
  for (const std::string& candidate : std::set(all.begin(), all.end())) {
    if (candidate.starts_with(typed)) {
      fmt::print("{}\n", candidate);
    }
  }
}

void add_completion_command(CommandGroup root) {
  root.add<PrintCompletion>("completion", "Print a script that completes commands in a shell",
                            {"completion bash"});
}

}  // namespace fleettwin::cli
