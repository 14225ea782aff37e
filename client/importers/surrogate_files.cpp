#include "client/importers/surrogate_files.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "client/importers/table/input_table.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

void check_runs(const std::filesystem::path& file, const Runs& runs) {
  const std::size_t count = runs.outputs.size();
  if (count < runs.names.size() + 2 || count > GaussianProcess::kMostRuns) {
    throw FileError(
        file, 0,
        fmt::format("has {} runs, but {} inputs need from {} to {}; ten for each is usual", count,
                    runs.names.size(), runs.names.size() + 2, GaussianProcess::kMostRuns));
  }
  const auto check_varies = [&](const std::string& name, std::span<const double> values) {
    if (std::ranges::min(values) == std::ranges::max(values)) {
      throw FileError(file, 0,
                      fmt::format("the runs are singular: {} is {} in all of them; vary it, or "
                                  "leave it out with --ignore",
                                  quote(name), values.front()));
    }
  };
  for (std::size_t input = 0; input < runs.names.size(); ++input) {
    check_varies(runs.names[input], runs.inputs[input]);
  }
  check_varies(runs.response, runs.outputs);
}

std::vector<Heading> unread_headings(const InputTable& table) {
  std::vector<Heading> unread;
  for (InputTable::Column column = 0; column < table.headings().size(); ++column) {
    if (!table.is_read(column) && !table.headings()[column].name.empty()) {
      unread.push_back(table.headings()[column]);
    }
  }
  return unread;
}

// Lines of a TOML list, within 100 columns.
std::string list_of(std::span<const double> values) {
  std::string text = "[";
  std::size_t width = 100;
  for (const double value : values) {
    const std::string item = fmt::format(" {},", value);
    if (width + item.size() > 100) {
      text += "\n ";
      width = 1;
    }
    text += item;
    width += item.size();
  }
  return text + "\n]";
}

std::string in_quotes(const std::string& text) {
  std::ostringstream quoted;
  quoted << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return quoted.str();
}

}  // namespace

std::vector<InputRange> read_ranges_file(const std::filesystem::path& file,
                                         const FileOptions& options) {
  InputTable table(file, {{"name", "min", "max"}, 3}, options);
  const auto name = table.require("name");
  const auto min = table.require("min", Quantity::kOwn);
  const auto max = table.require("max", Quantity::kOwn);
  std::vector<InputRange> ranges;
  while (table.next() && ranges.size() <= GaussianProcess::kMostInputs) {
    if (table.text(name).empty() ||
        std::ranges::count(ranges, table.name(name), &InputRange::name) > 0) {
      table.refuse(name, "must be given, and differ from those before");
    }
    if (table.word(name) == "total" || table.word(name) == "sum") {
      table.refuse(name, "must be that of an input");
    }
    ranges.push_back({table.name(name), table.number(min), table.number(max)});
    if (table.is_sound() && ranges.back().max <= ranges.back().min) {
      table.refuse(max, "must be above min");
    }
    if (ranges.size() > GaussianProcess::kMostInputs) {
      table.refuse_row(fmt::format("there may be {} inputs", GaussianProcess::kMostInputs));
    }
  }
  table.faults().raise();
  return ranges;
}

Runs read_runs_file(const std::filesystem::path& file, const std::string& response,
                    const std::vector<std::string>& ignored, const FileOptions& options) {
  InputTable table(file, {}, options);
  for (const std::string& name : ignored) {
    table.require(name);
  }
  const std::vector<Heading> left = unread_headings(table);
  if (left.size() < 2 || left.size() > GaussianProcess::kMostInputs + 1) {
    table.refuse_row(
        fmt::format("needs a column for each of 1 to {} inputs, and one for the response",
                    GaussianProcess::kMostInputs));
    table.faults().raise();
  }
  const auto output = table.require(response.empty() ? left.back().name : response, Quantity::kOwn);
  table.faults().raise();
  Runs runs{.response = table.headings()[output].name};
  std::vector<InputTable::Column> columns;
  for (const Heading& heading : unread_headings(table)) {
    runs.names.push_back(heading.name);
    columns.push_back(table.require(heading.name, Quantity::kOwn));
  }

  if (response.empty()) {
    table.note(fmt::format("the last column, {}, is taken as the response (see --response)",
                           quote(runs.response)));
  }

  std::vector<std::vector<double>> rows;
  std::map<std::vector<double>, std::size_t> seen;
  while (table.next()) {
    std::vector<double>& row = rows.emplace_back(columns.size());
    std::ranges::transform(columns, row.begin(), [&](auto column) { return table.number(column); });
    if (table.is_sound() && !seen.emplace(row, table.line()).second) {
      table.refuse_row(fmt::format(
          "the runs are singular: this one has the inputs of line {}; keep one", seen.at(row)));
    }
    runs.outputs.push_back(table.number(output));
    if (rows.size() == 1 && !table.is_sound()) {
      table.note("every column is read; --ignore leaves out one that is no input");
    }
    runs.lines.push_back(table.line());
  }
  runs.inputs = Columns(rows.size(), columns.size());
  for (std::size_t input = 0; input < columns.size(); ++input) {
    std::ranges::transform(rows, runs.inputs[input].begin(),
                           [input](const auto& row) { return row[input]; });
  }
  check_runs(file, runs);
  return runs;
}

std::string surrogate_toml(const Runs& runs, const Hyperparameters& settings) {
  std::string text = fmt::format(
      "# A Gaussian process for {}, written by `fleettwin surrogate fit`.\n"
      "mean = {}\nsd = {}\nnoise_sd = {}\noutputs = {}\n",
      in_quotes(runs.response), settings.mean, settings.sd, settings.noise_sd,
      list_of(runs.outputs));
  for (std::size_t input = 0; input < runs.names.size(); ++input) {
    text += fmt::format("\n[[inputs]]\nname = {}\nlength = {}\nvalues = {}\n",
                        in_quotes(runs.names[input]), settings.lengths[input],
                        list_of(runs.inputs[input]));
  }
  return text;
}

}  // namespace fleettwin
