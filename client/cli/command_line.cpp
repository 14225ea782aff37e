#include "client/cli/command_line.h"

#include <chrono>
#include <cstdio>
#include <mutex>

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include "client/cli/completion.h"
#include "client/cli/credentials.h"
#include "proto/cluster.h"

namespace fleettwin {
namespace {

std::chrono::milliseconds in_milliseconds(double seconds) {
  return std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

void warn_of_stale_answer() {
  static std::once_flag warned;
  std::call_once(warned, [] {
    fmt::print(stderr,
               "fleettwin: warning: this answer is stale. The server is cut off from its "
               "journal, and may lack flights and findings.\n");
  });
}

void add_credential_options(CLI::App& app, CredentialFiles& files, ClientOptions& connection) {
  const auto add = [&](const char* flag, std::string& file, const char* variable,
                       const char* help) {
    app.add_option(flag, file, help)->type_name("FILE")->envname(variable);
  };
  add("--token-file", files.token, "FLEETTWIN_TOKEN_FILE",
      "Holds the token, unless FLEETTWIN_TOKEN does");
  app.add_flag("--tls", connection.tls, "Use TLS, and trust the system's authorities")
      ->envname("FLEETTWIN_TLS");
  add("--ca", files.authorities, "FLEETTWIN_CA", "Use TLS, and trust these authorities");
  add("--cert", files.certificate, "FLEETTWIN_CERT",
      "A client certificate, if the server needs one");
  add("--key", files.key, "FLEETTWIN_KEY", "That certificate's key");
}

// The words that an option's check allows, which CLI11 shows as in "TEXT:{table,csv}".
std::vector<std::string> choices_of(const CLI::Option& option) {
  const std::string type = option.get_type_name();
  const std::size_t start = type.find('{') + 1;
  return start == 0 ? std::vector<std::string>()
                    : CLI::detail::split(type.substr(start, type.size() - start - 1), ',');
}

CommandShape describe_command(const CLI::App& app) {
  CommandShape shape{app.get_name()};
  for (const CLI::Option* option : app.get_options()) {
    shape.options.push_back(
        {option->get_name(), option->get_items_expected_max() > 0, choices_of(*option)});
  }
  for (const CLI::App* command : app.get_subcommands({})) {
    shape.commands.push_back(describe_command(*command));
  }
  return shape;
}

}  // namespace

Options& Options::add(const std::string& name, Target target, const std::string& help,
                      bool is_required) {
  CLI::Option* option =
      std::visit([&](auto* field) { return app_->add_option(name, *field, help); }, target);
  option->required(is_required)->group(heading_);
  if (name.starts_with("--") && option->get_items_expected_max() > 1) {
    option->delimiter(',')->allow_extra_args(false);
  }
  return *this;
}

Options& Options::repeated(const std::string& name, std::vector<std::string> Arguments::* field,
                           const std::string& form, const std::string& help) {
  app_->add_option(name, arguments_->*field, help)
      ->type_name(form)
      ->allow_extra_args(false)
      ->group(heading_);
  return *this;
}

Options& Options::flag(const std::string& name, bool Arguments::* field, const std::string& help) {
  app_->add_flag(name, arguments_->*field, help);
  return *this;
}

Options& Options::choices(const std::string& name, std::vector<std::string> Arguments::* field,
                          const std::vector<std::string>& words, const std::string& help) {
  optional(name, field, help);
  app_->get_option(name)->check(CLI::IsMember(words));
  return *this;
}

Options& Options::add_choice(const std::string& name, const std::vector<std::string>& words,
                             const std::function<void(const std::string&)>& store,
                             const std::string& help) {
  app_->add_option_function<std::string>(name, store, help)
      ->check(CLI::IsMember(words))
      ->default_str(words.front())
      ->group(heading_);
  return *this;
}

Group::Group(CLI::App& app, Arguments& arguments, Command& chosen)
    : app_(&app), arguments_(&arguments), chosen_(&chosen) {
  app.require_subcommand(1);
  app.fallthrough();
}

Group Group::group(const std::string& name, const std::string& help) {
  return {*app_->add_subcommand(name, help)->footer(""), *arguments_, *chosen_};
}

Options Group::command(const std::string& name, Command run, const std::string& help,
                       const std::vector<std::string>& examples) {
  std::string footer = "Examples:";
  for (const std::string& example : examples) {
    footer += "\n  fleettwin " + example;
  }
  CLI::App* app = app_->add_subcommand(name, help)->footer(footer)->require_subcommand(0);
  app->callback([chosen = chosen_, run] { *chosen = run; });
  return {*app, *arguments_};
}

int run_command_line(int argc, char** argv, void (*add_commands)(Group)) {
  Arguments arguments;
  Command chosen = nullptr;
  double timeout = 600;
  double retry = 3;
  CLI::App app("Talks to a fleettwin server.", "fleettwin");
  app.set_version_flag("--version", FLEETTWIN_VERSION);
  app.add_option("--server", arguments.connection.server,
                 "The server's gRPC address, or those of a cluster")
      ->type_name("HOST:PORT[,...]")
      ->envname("FLEETTWIN_SERVER")
      ->capture_default_str();
  CredentialFiles credentials;
  add_credential_options(app, credentials, arguments.connection);
  app.add_option("--timeout", timeout, "Seconds to wait for an answer (600)")
      ->check(CLI::Range(0.001, 1e6).description(""));
  const CLI::Option* retry_option =
      app.add_option("--retry", retry,
                     "Seconds to retry an unavailable server (3; several: 30; status: 0)")
          ->check(CLI::Range(0.0, 1e6).description(""));
  app.footer(
      "Examples:\n"
      "  fleettwin fleet apply client/examples/fleet.toml\n"
      "  fleettwin import loads client/examples/loads.csv --fleet demo\n"
      "  fleettwin rul --fleet demo\n\n"
      "Every command has its own --help.");
  add_commands({app, arguments, chosen});
  if (argc > 1 && argv[1] == kCompleteWord) {
    app.require_subcommand(0)->parse(1, argv);  // For what the environment says.
    credentials.read_into(arguments.connection);
    print_candidates(describe_command(app), {argv + 2, argv + argc}, arguments.connection);
    return 0;
  }
  CLI11_PARSE(app, argc, argv);

  credentials.read_into(arguments.connection);
  arguments.connection.deadline = in_milliseconds(timeout);
  if (!retry_option->empty()) {
    arguments.resume_for = in_milliseconds(retry);
  } else if (chosen == show_status) {
    retry = 0;
  } else if (addresses_in(arguments.connection.server).size() > 1) {
    retry = 30;  // A cluster's journal takes some seconds to elect a leader.
  }
  arguments.connection.retry_for = in_milliseconds(retry);
  arguments.connection.on_stale = warn_of_stale_answer;
  if (arguments.quantiles.empty()) {
    arguments.quantiles = {0.05, 0.5, 0.95};
  }
  chosen(arguments);
  if (std::fflush(stdout) != 0) {
    throw std::runtime_error("cannot write to standard output");
  }
  return 0;
}

}  // namespace fleettwin
