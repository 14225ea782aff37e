#pragma once

// How commands and their options are declared. No header includes CLI11, which is slow to compile.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace CLI {
class App;
}

namespace fleettwin::cli {

struct ConnectionOptions;

enum class Format : std::uint8_t { kTable, kCsv, kJson };

/// What parsing fills in. It outlives the commands, whose fields refer to `values`.
struct ParseResult {
  std::vector<std::shared_ptr<void>> values;
  std::function<void(const ConnectionOptions&)> run_chosen_command;
};

/// The base of a command, and of a set of options that several commands embed. Each method adds an
/// option, and returns the variable that will hold its value. --help keeps the fields' order.
///
///   struct ShowTwin : Options {
///     const std::string& tail = required("TAIL", "The tail's name");  // Capitals: positional.
///     Question question{*this};
///     void run(const ConnectionOptions& connection) const;  // Or run(), if it needs no server.
///   };
class Options {
 public:
  using Path = std::filesystem::path;
  using Words = std::vector<std::string>;
  template <class Value>
  using Choices = std::vector<std::pair<std::string, Value>>;

  Options(CLI::App& app, ParseResult& result) : app_(&app), result_(&result) {}
  /// The same command's options, under another heading of its help.
  Options(const Options& command, const char* heading) : Options(command) { heading_ = heading; }

 protected:
  /// A list's values are separated by commas.
  template <class Value = std::string>
  const Value& optional(const char* name, const char* help, Value initial = {}) const {
    Value& value = allocate(std::move(initial));
    add(name, help, &value, false);
    return value;
  }

  template <class Value = std::string>
  const Value& required(const char* name, const char* help) const {
    Value& value = allocate(Value());
    add(name, help, &value, true);
    return value;
  }

  /// One of the words, each of which stands for a value. The first is the default.
  template <class Value>
  const Value& choice(const char* name, const char* help, const Choices<Value>& choices) const {
    Value& value = allocate(choices.front().second);
    Words words;
    for (const auto& pair : choices) {
      words.push_back(pair.first);
    }
    add_choice(name, help, words, [&value, choices](std::size_t i) { value = choices[i].second; });
    return value;
  }

  const bool& flag(const char* name, const char* help) const;
  /// One that may be given many times, and whose values may hold commas.
  const Words& repeated(const char* name, const char* form, const char* help) const;
  /// A list of some of the words.
  const Words& subset(const char* name, const char* help, const Words& words) const;

  const std::string& fleet_option() const { return required("--fleet", "The fleet's name"); }
  const std::string& tail_option() const { return required("TAIL", "The tail's name"); }
  const bool& dry_run_option() const {
    return flag("--dry-run", "Check everything, but change nothing");
  }
  const Format& format_option() const {
    return choice<Format>(
        "--format", "table for people, csv or json for scripts",
        {{"table", Format::kTable}, {"csv", Format::kCsv}, {"json", Format::kJson}});
  }

 private:
  using Target = std::variant<std::string*, Path*, std::uint32_t*, double*, std::optional<double>*,
                              std::optional<std::uint32_t>*, Words*, std::vector<Path>*,
                              std::vector<std::uint32_t>*, std::vector<double>*>;

  template <class Value>
  Value& allocate(Value initial) const {
    const auto value = std::make_shared<Value>(std::move(initial));
    result_->values.push_back(value);
    return *value;
  }

  void add(const char* name, const char* help, Target target, bool is_required) const;
  void add_choice(const char* name, const char* help, const Words& words,
                  const std::function<void(std::size_t)>& store) const;

  CLI::App* app_;
  ParseResult* result_;
  const char* heading_ = "Options";
};

/// A level of the command tree. Copies refer to the same level.
class CommandGroup {
 public:
  CommandGroup(CLI::App& app, ParseResult& result);

  CommandGroup group(const char* name, const std::string& help) const;

  /// The Command's `run` prints to standard output, and throws if it fails.
  template <class Command>
  void add(const char* name, const char* help, std::initializer_list<const char*> examples) const {
    CLI::App& app = add_subcommand(name, help, examples);
    const Command command{Options(app, *result_)};
    if constexpr (requires { command.run(); }) {
      on_chosen(app, [command](const ConnectionOptions& /*connection*/) { command.run(); });
    } else {
      on_chosen(app, [command](const ConnectionOptions& connection) { command.run(connection); });
    }
  }

 private:
  CLI::App& add_subcommand(const char* name, const char* help,
                           std::initializer_list<const char*> examples) const;
  void on_chosen(CLI::App& app, const std::function<void(const ConnectionOptions&)>& run) const;

  CLI::App* app_;
  ParseResult* result_;
};

/// Parses the command line, runs the command that it names, and returns the exit status. A failure
/// is reported on standard error.
int run_command_line(int argc, char** argv, void (*add_commands)(CommandGroup));

}  // namespace fleettwin::cli
