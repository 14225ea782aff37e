#include "client/cli/offline/completion.h"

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
  const CommandShape* command;
  /// Those of the command and of the groups above it.
  std::vector<OptionShape> options;
  /// The option whose value is being typed.
  const OptionShape* awaiting = nullptr;
  std::map<std::string, std::string> values;

  void take(const std::string& word) {
    const auto below = std::ranges::find(command->commands, word, &CommandShape::name);
    const auto option = std::ranges::find(options, word, &OptionShape::name);
    if (awaiting != nullptr) {
      values[std::exchange(awaiting, nullptr)->name] = word;
    } else if (below != command->commands.end()) {
      command = &*below;
      options.insert(options.begin(), command->options.begin(), command->options.end());
    } else if (word.starts_with('-') && option != options.end() && option->takes_value) {
      awaiting = &*option;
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

std::vector<std::string> values_of(const OptionShape& option, TypedWords& before) {
  for (const char* stored : {"--fleet", "FLEET", "TAIL", "--control-point"}) {
    if (option.name == stored) {
      try {
        return names_from_server(option.name, before);
      } catch (const Error&) {
        break;  // An error message would garble the line being typed.
      }
    }
  }
  return option.choices;
}

std::vector<std::string> candidates(TypedWords& before, const std::string& typed) {
  if (before.awaiting != nullptr) {
    return values_of(*before.awaiting, before);
  }
  std::vector<std::string> all;
  for (const OptionShape& option : before.options) {
    if (typed.starts_with('-')) {
      all.push_back(option.name);
    } else if (!option.name.starts_with('-')) {
      return values_of(option, before);
    }
  }
  for (const CommandShape& command : before.command->commands) {
    all.push_back(command.name);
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

void print_candidates(const CommandShape& root, const std::vector<std::string>& words,
                      const ClientOptions& connection) {
  TypedWords before{connection, &root, root.options};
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
