// InputTable's header: which column is which, and in what unit.

#include <fmt/format.h>

#include <algorithm>

#include "client/importers/table/input_table.h"
#include "client/importers/table/values/dates.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

constexpr std::string_view kNoUnit = "none";

Extent extent_in(const std::string& heading, Quantity quantity) {
  using enum Quantity;
  if (quantity == kStress || quantity == kLoad || quantity == kIntensity) {
    return load_extent_in(heading);
  }
  return quantity == kLength ? length_extent_in(heading) : Extent::kUnsaid;
}

// The best of those that stand for the column only where nothing else does.
std::vector<std::size_t> fallbacks_among(const std::vector<Heading>& headings,
                                         const std::string& name, const FileOptions& options) {
  std::map<int, std::vector<std::size_t>> ranked;
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const Heading& heading = headings[column];
    const auto is_mapped_here = [&](const auto& other) { return heading.is(other.second); };
    if (const int rank = heading.fallback_rank(name);
        rank > 0 && std::ranges::none_of(options.columns, is_mapped_here)) {
      ranked[rank].push_back(column);
    }
  }
  return ranked.empty() ? std::vector<std::size_t>() : ranked.begin()->second;
}

}  // namespace

InputTable::InputTable(const std::filesystem::path& file, const Layout& layout, FileOptions options,
                       UnitSystem system)
    : options_(std::move(options)),
      system_(system),
      found_(find_table(file, layout, options_)),
      conventions_(found_, options_),
      faults_(file),
      row_{found_.header.line} {
  for (const Cell& cell : found_.header.cells) {
    headings_.emplace_back(cell.text);
  }
  uses_.resize(headings_.size());
  read_unit_row();
  if (!layout.columns.empty()) {
    unit_column_ = find("unit");
  }
  if (options_.columns.contains("unused")) {
    unused_ = find("unused");
  }
}

void InputTable::read_unit_row() {
  Record row;
  try {
    found_.rows()->next(row);
  } catch (const FileError&) {
    return;  // It is reported when the rows are read.
  }
  std::vector<std::string> units;
  for (const Cell& cell : row.cells) {
    const Heading written(cell.is_from_above ? "" : cell.text);
    units.push_back(written.name.empty() ? written.unit : written.name);
  }
  const auto is_no_value = [](const std::string& unit) {
    return is_unit(unit) || unit.find_first_of("0123456789") == std::string::npos;
  };
  const auto dashes = static_cast<std::size_t>(std::ranges::count(units, "-"));
  const bool are_all_dashes = headings_.size() > 1 && dashes == row.filled() && dashes > 0;
  std::ranges::replace(units, std::string("-"), std::string());
  if (found_.header.line > 0 && (are_all_dashes || std::ranges::any_of(units, is_unit)) &&
      std::ranges::all_of(units, is_no_value) && !has("unit")) {
    unit_line_ = row.line;
    for (Column column = 0; column < std::min(units.size(), headings_.size()); ++column) {
      std::string& unit = headings_[column].unit;
      const std::string& below = units[column];
      if (length_extent_in(below) != Extent::kUnsaid || load_extent_in(below) != Extent::kUnsaid) {
        headings_[column] = Heading(fmt::format("{} ({})", headings_[column].text, below));
      } else if (unit.empty() || unit_beside_extent(headings_[column].text).empty()) {
        unit = below.empty() ? unit : below;
      }
    }
  }
}

std::vector<InputTable::Column> InputTable::matches(const std::string& name,
                                                    Quantity quantity) const {
  const auto mapped = options_.columns.find(name);
  const std::string& wanted = mapped == options_.columns.end() ? name : mapped->second;
  std::vector<Column> exact;
  std::vector<Column> alike;
  for (Column column = 0; column < headings_.size(); ++column) {
    const Heading& heading = headings_[column];
    const auto is_mapped_here = [&](const auto& other) { return heading.is(other.second); };
    if (mapped == options_.columns.end() && std::ranges::any_of(options_.columns, is_mapped_here)) {
      continue;
    }
    const auto unit = heading.unit_after(wanted);
    if (heading.is(wanted) || (unit && conversion(*unit, quantity, system_))) {
      (heading.text == wanted ? exact : alike).push_back(column);
    }
  }
  // Naming a heading to the letter picks it from among others like it.
  const bool is_picked = mapped != options_.columns.end() || quantity == Quantity::kOwn;
  if (!is_picked || exact.empty()) {
    exact.insert(exact.end(), alike.begin(), alike.end());
  }
  return exact.empty() && mapped == options_.columns.end()
             ? fallbacks_among(headings_, name, options_)
             : exact;
}

std::optional<InputTable::Column> InputTable::find(const std::string& name, Quantity quantity) {
  return find_beside(name, quantity, std::nullopt);
}

std::optional<InputTable::Column> InputTable::find_beside(const std::string& name,
                                                          Quantity quantity,
                                                          std::optional<Column> unit_source) {
  const std::vector<Column> columns = matches(name, quantity);
  if (columns.empty()) {
    return std::nullopt;
  }
  const Column column = columns.front();
  if (columns.size() > 1) {
    refuse_row(fmt::format(
        "the column {} appears twice, as {} and {}; pick one with --column {}=HEADING", quote(name),
        quote(headings_[column].text), quote(headings_[columns[1]].text), name));
  }
  ColumnUse& use = uses_[column].emplace(ColumnUse{name, quantity});
  use.unit_source = unit_source;
  if (quantity == Quantity::kDate) {
    conventions_.assume_order(order_named_by(headings_[column].unit));
  } else if (quantity != Quantity::kText) {
    conventions_.add_number_column(column);
    choose_unit(column, use);
  }
  return column;
}

std::optional<InputTable::Column> InputTable::find_aside(const std::string& name) {
  const std::vector<Column> columns = matches(name, Quantity::kText);
  if (columns.empty()) {
    return std::nullopt;
  }
  asides_[columns.front()] = name;
  if (name == "date") {
    conventions_.assume_order(order_named_by(headings_[columns.front()].unit));
  }
  return columns.front();
}

InputTable::Column InputTable::require(const std::string& name, Quantity quantity) {
  if (const auto column = find(name, quantity)) {
    return *column;
  }
  if (!options_.columns.contains(name)) {
    std::vector<std::string> texts;
    for (const Heading& heading : headings_) {
      texts.push_back(quote(heading.text));
    }
    refuse_row(
        fmt::format("the header row has no column {}; it has {}. If it is one of those, say "
                    "--column {}=HEADING",
                    quote(name), fmt::join(texts, ", "), name));
  }
  return headings_.size();
}

std::optional<InputTable::Column> InputTable::find_like(const std::string& name,
                                                        std::optional<Column> of) {
  if (!of || *of >= uses_.size() || !uses_[*of]) {
    return find(name, Quantity::kLength);
  }
  const ColumnUse measured = *uses_[*of];
  for (const Column column : matches(name, measured.quantity)) {
    Heading& heading = headings_[column];
    if (heading.unit.empty() && !heading.unit_after(name)) {
      heading.unit = measured.unit;
    }
  }
  return find_beside(name, measured.quantity, of);
}

void InputTable::fill_down(Column tail, Column flight, bool fills_flight) {
  filled_.emplace_back(found_, tail).require_rising(flight);
  if (fills_flight) {
    filled_.emplace_back(found_, flight).keep_within(tail);
  }
}

void InputTable::choose_unit(Column column, ColumnUse& use) {
  const Heading& heading = headings_[column];
  // A channel's own name may have any word in it.
  const Extent extent =
      heading.text == use.name ? Extent::kUnsaid : extent_in(heading.text, use.quantity);
  const auto flag = options_.units.find(use.name);
  const GivenUnit given(flag == options_.units.end() ? "" : flag->second);
  if (!given.unit.empty()) {
    use.unit = given.unit;
  } else if (heading.text != use.name || heading.name == use.name) {
    // A unit from the row of units is not in the heading's text.
    const bool is_bracketed = heading.text.find_first_of("([") != std::string::npos &&
                              !conversion(heading.unit, use.quantity, system_);
    const std::string unit =
        extent != Extent::kUnsaid && is_bracketed ? unit_beside_extent(heading.text) : heading.unit;
    const std::vector<std::string> words = words_in(heading.name);
    const bool ends_in_unit =
        heading.unit_after(use.name) || (options_.columns.contains(use.name) && words.size() > 1 &&
                                         conversion(words.back(), use.quantity, system_));
    use.unit = unit.empty() && ends_in_unit ? words.back() : unit;
  }
  apply_unit(heading, use);
  use.scale = given.scale.value_or(1);
  use.is_scale_given = given.scale || given.unit == kNoUnit;
  // An sd is halved with its size, but a mean is not doubled with its range.
  if (use.unit_source && use.quantity == Quantity::kLength && !given.scale) {
    use.scale = uses_[*use.unit_source].value().scale;
  } else {
    choose_scale(column, extent, use);
  }
}

void InputTable::apply_unit(const Heading& heading, ColumnUse& use) {
  if (use.unit.empty()) {
    check_preamble(use);
  } else if (const auto factor = conversion(use.unit, use.quantity, system_)) {
    use.factor = *factor;
    if (use.factor != 1) {
      note(fmt::format("the column {} is converted from {} to {}", quote(heading.text), use.unit,
                       unit_of(use.quantity, system_)));
    }
  } else if (use.quantity == Quantity::kOwn || use.quantity == Quantity::kLoad) {
    note(fmt::format("the column {} is not converted", quote(heading.text)));
  } else if (use.unit != kNoUnit) {
    const std::string known = units_of(use.quantity);
    refuse_row(fmt::format(
        "the unit {} of the column {} is not {}; to take its numbers as they "
        "are, say --unit {}={}",
        quote(use.unit), quote(heading.text),
        known.empty() ? "that of a pure number" : "one of " + known, use.name, kNoUnit));
  }
}

// Inches that are taken for millimetres make a crack look 25 times shorter than it is.
void InputTable::check_preamble(const ColumnUse& use) {
  if (unit_column_ || (use.quantity != Quantity::kLength && use.quantity != Quantity::kStress)) {
    return;
  }
  for (const Record& row : found_.preamble) {
    const std::vector<std::string> words = words_in(row.joined());
    for (const std::string& word : words) {
      const bool is_common_word = word.size() == 1 || (word == "in" && &word != &words.back());
      if (!is_common_word && conversion(word, use.quantity, system_).value_or(1) != 1) {
        faults_.add(row.line,
                    fmt::format("this speaks of {0}, but the column {1} names no unit; say "
                                "--unit {2}={3} or --unit {2}={4}",
                                quote(word), quote(use.name), use.name, word,
                                unit_of(use.quantity, system_)));
        return;
      }
    }
  }
}

void InputTable::finish_header() {
  std::vector<std::string> used;
  for (const auto& use : uses_) {
    if (use) {
      used.push_back(use->name);
    }
  }
  for (const auto& [column, name] : asides_) {
    used.push_back(name);
  }
  for (const auto& [name, heading] : options_.columns) {
    if (std::ranges::count(used, name) == 0) {
      refuse_row(has(name) ? fmt::format("--column {} names no column that is read{}", quote(name),
                                         suggest(name, used))
                           : fmt::format("the header row has no column {}, which --column {} names",
                                         quote(heading), name));
    }
  }
  for (const auto& [name, unit] : options_.units) {
    if (std::ranges::count(used, name) == 0) {
      refuse_row(fmt::format("--unit {} names no column that is read{}", quote(name),
                             suggest(name, used)));
    }
  }
  for (Column column = 0; column < headings_.size(); ++column) {
    if (is_used(column) && found_.header.cells[column].is_struck_out) {
      refuse_row(fmt::format(
          "the heading {} is struck out; delete its column, or remove the strike-through",
          quote(headings_[column].text)));
    }
  }
  faults_.raise();
  for (const Record& row : found_.preamble) {
    note(fmt::format("line {} is above the table, and is not read: {}", row.line,
                     quote(row.joined())));
  }
  for (Column column = 0; column < headings_.size(); ++column) {
    if (!uses_[column] && !asides_.contains(column) && !headings_[column].text.empty()) {
      note(fmt::format("the column {} is not used", quote(headings_[column].text)));
    }
  }
}

}  // namespace fleettwin
