#include "client/cli/options/command_line.h"

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include <cstdio>

#include "client/cli/commands.h"
#include "client/cli/options/connection_options.h"

namespace fleettwin::cli {
namespace {

// The first argument with which the shells' scripts call the program back.
constexpr std::string_view kCompleteWord = "__complete";

void add_connection_options(CLI::App& app, ConnectionOptions& connection) {
  const auto add_file = [&](const char* flag, std::string& file, const char* variable,
                            const char* help) {
    app.add_option(flag, file, help)->type_name("FILE")->envname(variable);
  };
  app.add_option("--server", connection.client_options.server,
                 "The server's gRPC address, or those of a cluster")
      ->type_name("HOST:PORT[,...]")
      ->envname("FLEETTWIN_SERVER")
      ->capture_default_str();
  add_file("--token-file", connection.token_file, "FLEETTWIN_TOKEN_FILE",
           "Holds the token, unless FLEETTWIN_TOKEN does");
  app.add_flag("--tls", connection.client_options.tls,
               "Use TLS, and trust the system's authorities")
      ->envname("FLEETTWIN_TLS");
  add_file("--ca", connection.authorities_file, "FLEETTWIN_CA",
           "Use TLS, and trust these authorities");
  add_file("--cert", connection.certificate_file, "FLEETTWIN_CERT",
           "A client certificate, if the server needs one");
  add_file("--key", connection.key_file, "FLEETTWIN_KEY", "That certificate's key");
  app.add_option("--timeout", connection.timeout_seconds, "Seconds to wait for an answer (600)")
      ->check(CLI::Range(0.001, 1e6).description(""));

  app.add_option("--retry", connection.retry_seconds,
                 "Seconds to retry an unavailable server (3; several: 30; status: 0)")
      ->check(CLI::Range(0.0, 1e6).description(""));
}

int parse_and_run(int argc, char** argv, void (*add_commands)(CommandGroup)) {
  ConnectionOptions connection;
  ParseResult result;
  CLI::App app("Talks to a fleettwin server.", "fleettwin");
  app.set_version_flag("--version", FLEETTWIN_VERSION);
  add_connection_options(app, connection);
  app.footer(
      "Examples:\n"
      "  fleettwin fleet apply client/examples/fleet.toml\n"
      "  fleettwin import loads client/examples/loads.csv --fleet demo\n"
      "  fleettwin rul --fleet demo\n\n"
      "Every command has its own --help.");
  add_commands({app, result});
  if (argc > 1 && argv[1] == kCompleteWord) {
    app.require_subcommand(0)->parse(1, argv);  // Only to read the environment's options.
    connection.resolve();
    print_candidates(app, {argv + 2, argv + argc}, connection);
    return 0;
  }
  CLI11_PARSE(app, argc, argv);
  connection.resolve();
  result.run_chosen_command(connection);
  if (std::fflush(stdout) != 0) {
    throw std::runtime_error("cannot write to standard output");
  }
  return 0;
}

}  // namespace

void Options::add(const char* name, const char* help, Target target, bool is_required) const {
  CLI::Option* option =
      std::visit([&](auto* value) { return app_->add_option(name, *value, help); }, target);
  option->required(is_required)->group(heading_);
  if (option->nonpositional() && option->get_items_expected_max() > 1) {
    option->delimiter(',')->allow_extra_args(false);
  }
}

void Options::add_choice(const char* name, const char* help, const Words& words,
                         const std::function<void(std::size_t)>& store) const {
  const auto store_word = [=](const std::string& word) {
    store(std::ranges::find(words, word) - words.begin());
  };
  app_->add_option_function<std::string>(name, store_word, help)
      ->check(CLI::IsMember(words))
      ->default_str(words.front())
      ->group(heading_);
}

const bool& Options::flag(const char* name, const char* help) const {
  bool& value = allocate(false);
  app_->add_flag(name, value, help)->group(heading_);
  return value;
}

const Options::Words& Options::repeated(const char* name, const char* form,
                                        const char* help) const {
  Words& values = allocate(Words());
  app_->add_option(name, values, help)->type_name(form)->allow_extra_args(false)->group(heading_);
  return values;
}

const Options::Words& Options::subset(const char* name, const char* help,
                                      const Words& words) const {
  const Words& values = optional<Words>(name, help);
  app_->get_option(name)->check(CLI::IsMember(words));
  return values;
}

CommandGroup::CommandGroup(CLI::App& app, ParseResult& result) : app_(&app), result_(&result) {
  app.require_subcommand(1);
  app.fallthrough();
}

CommandGroup CommandGroup::group(const char* name, const std::string& help) const {
  return {*app_->add_subcommand(name, help)->footer(""), *result_};
}

CLI::App& CommandGroup::add_subcommand(const char* name, const char* help,
                                       std::initializer_list<const char*> examples) const {
  std::string footer = "Examples:";
  for (const char* example : examples) {
    footer += fmt::format("\n  fleettwin {}", example);
  }
  return *app_->add_subcommand(name, help)->footer(footer)->require_subcommand(0);
}

void CommandGroup::on_chosen(CLI::App& app,
                             const std::function<void(const ConnectionOptions&)>& run) const {
  app.callback([result = result_, run] { result->run_chosen_command = run; });
}

int run_command_line(int argc, char** argv, void (*add_commands)(CommandGroup)) {
  try {
    return parse_and_run(argc, argv, add_commands);
  } catch (const Error& error) {
    // The path of a request's field would only distract from a missing name.
    const bool is_plain = error.code() == Code::kNotFound;
    std::cerr << "fleettwin: " << (is_plain ? error.reason() : error.what())
              << (error.code() == Code::kUnauthenticated ? " (see --token-file)" : "") << '\n';
  } catch (const std::exception& error) {
    std::cerr << "fleettwin: " << error.what() << '\n';
  }
  return 1;
}

}  // namespace fleettwin::cli
