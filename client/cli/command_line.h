#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "client/cli/commands.h"

namespace CLI {
class App;
}

namespace fleettwin {

using Command = void (*)(const Arguments&);

/// One command's options, which all write to the same Arguments.
class Options {
 public:
  Options(CLI::App& app, Arguments& arguments) : app_(&app), arguments_(&arguments) {}

  /// An option's list is separated by commas.
  template <class Value>
  Options& required(const std::string& name, Value Arguments::* field, const std::string& help) {
    return add(name, &(arguments_->*field), help, true);
  }

  template <class Value>
  Options& optional(const std::string& name, Value Arguments::* field, const std::string& help) {
    return add(name, &(arguments_->*field), help, false);
  }

  /// One that may be given many times, and whose values may hold commas.
  Options& repeated(const std::string& name, std::vector<std::string> Arguments::* field,
                    const std::string& form, const std::string& help);

  /// The same command, whose help lists the options that are added through it under a heading.
  Options under(const std::string& heading) const {
    Options section = *this;
    section.heading_ = heading;
    return section;
  }

  Options& flag(const std::string& name, bool Arguments::* field, const std::string& help);

  /// The first of the choices is the default.
  template <class Value>
  Options& choice(const std::string& name, Value Arguments::* field,
                  const std::vector<std::pair<std::string, Value>>& choices,
                  const std::string& help) {
    std::vector<std::string> words(choices.size());
    std::ranges::transform(choices, words.begin(), [](const auto& pair) { return pair.first; });
    const auto store = [&target = arguments_->*field, choices](const std::string& word) {
      target = std::map(choices.begin(), choices.end()).at(word);
    };
    return add_choice(name, words, store, help);
  }

  /// One of the words. The first is the default.
  Options& word(const std::string& name, std::string Arguments::* field,
                const std::vector<std::string>& words, const std::string& help) {
    return add_choice(
        name, words, [&target = arguments_->*field](const std::string& given) { target = given; },
        help);
  }

  /// A list of some of the words.
  Options& choices(const std::string& name, std::vector<std::string> Arguments::* field,
                   const std::vector<std::string>& words, const std::string& help);

  /// Adds a set of options that several commands have.
  Options& with(void (*add_set)(Options&)) {
    add_set(*this);
    return *this;
  }

 private:
  using Target = std::variant<std::string*, std::filesystem::path*, std::uint32_t*, double*,
                              std::optional<double>*, std::vector<std::string>*,
                              std::vector<std::uint32_t>*, std::vector<double>*>;

  Options& add(const std::string& name, Target target, const std::string& help, bool is_required);
  Options& add_choice(const std::string& name, const std::vector<std::string>& words,
                      const std::function<void(const std::string&)>& store,
                      const std::string& help);

  CLI::App* app_;
  Arguments* arguments_;
  std::string heading_ = "Options";
};

/// A level of the command tree.
class Group {
 public:
  Group(CLI::App& app, Arguments& arguments, Command& chosen);

  Group group(const std::string& name, const std::string& help);
  Options command(const std::string& name, Command run, const std::string& help,
                  const std::vector<std::string>& examples);

 private:
  CLI::App* app_;
  Arguments* arguments_;
  Command* chosen_;
};

/// Parses the command line and runs the command that it names. Returns the exit status, or throws
/// what the command throws.
int run_command_line(int argc, char** argv, void (*add_commands)(Group));

}  // namespace fleettwin
