#include "client/importers/table/values/units.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace fleettwin {
namespace {

struct Unit {
  Quantity quantity;
  /// In a fleet's SI units.
  double size;
  std::string_view name;
  /// Other spellings, as folded() gives them.
  std::string_view also;
};

constexpr double kInch = 25.4;
// A pound-force is 4.4482216152605 N.
constexpr double kKsi = 4448.2216152605 / (kInch * kInch);

// Of each quantity, SI's unit comes first and the US one second.
const std::vector<Unit>& all_units() {
  using enum Quantity;
  static const double root_inch = std::sqrt(kInch / 1000);
  static const std::vector<Unit> units{
      {kCount, 1, "", "- 1 # n no nr count number cycle cycles flight flights"},
      {kRatio, 1, "", "- 1 r y ratio min/max dimensionless"},
      {kLength, 1, "mm", "millimetre millimetres millimeter millimeters"},
      {kLength, kInch, "in", "inch inches zoll pouce pouces pulgadas \" '' \u2033 \u201D"},
      {kLength, 10, "cm", ""},
      {kLength, 1000, "m", "metre metres meter meters"},
      {kLength, 1e-3, "µm", "um \u03BCm micron microns"},
      {kLength, kInch / 1000, "thou", "mil mils"},
      {kPerLength, 1, "1/mm", "/mm permm mm-1 cracks/mm"},
      {kPerLength, 1 / kInch, "1/in", "/in perin in-1 cracks/in"},
      {kPerLength, 0.1, "1/cm", "/cm cracks/cm"},
      {kPerLength, 1e-3, "1/m", "/m m-1 cracks/m"},
      {kRootLength, 1, "√m", "m05"},
      {kRootLength, root_inch, "√in", "in05"},
      {kRootLength, std::sqrt(1e-3), "√mm", "mm05"},
      {kGrowthRate, 1, "mm/cycle", ""},
      {kGrowthRate, kInch, "in/cycle", ""},
      {kGrowthRate, 1000, "m/cycle", ""},
      {kStress, 1, "MPa", "n/mm2 n/mm²"},
      {kStress, kKsi, "ksi", "kpsi"},
      {kStress, kKsi / 1000, "psi", ""},
      {kStress, 1e3, "GPa", ""},
      {kStress, 1e-3, "kPa", ""},
      {kStress, 1e-6, "Pa", "n/m2 n/m²"},
      {kIntensity, 1, "MPa√m", "mpam05"},
      {kIntensity, kKsi * root_inch, "ksi√in", "ksiin05"},
      {kIntensity, std::sqrt(1e-3), "MPa√mm", "mpamm05"},
      {kDuration, 1, "h", "hr hrs hour hours fh h:mm hh:mm hh:mm:ss"},
      {kDuration, 1.0 / 60, "min", "mins minutes"},
      {kDuration, 1.0 / 3600, "s", "sec secs seconds"}};
  return units;
}

std::string folded(std::string_view unit) {
  return absl::StrReplaceAll(
      absl::AsciiStrToLower(std::string(unit)),
      {{" ", ""}, {".", ""}, {"*", ""}, {"^", ""}, {"·", ""}, {"(", ""}, {")", ""}, {"sqrt", "√"}});
}

const Unit* find_unit(std::string_view name, std::optional<Quantity> quantity) {
  static const auto spellings = [] {
    std::multimap<std::string, const Unit*> all;
    for (const Unit& unit : all_units()) {
      const std::string names = folded(unit.name) + " " + std::string(unit.also);
      for (const auto spelling : absl::StrSplit(names, ' ', absl::SkipEmpty())) {
        all.emplace(spelling, &unit);
      }
    }
    return all;
  }();
  for (auto [found, end] = spellings.equal_range(folded(name)); found != end; ++found) {
    if (quantity ? found->second->quantity == *quantity : !found->second->name.empty()) {
      return found->second;
    }
  }
  return nullptr;
}

Quantity dimension_of(Quantity quantity) {
  return quantity == Quantity::kLoad ? Quantity::kStress : quantity;
}

const Unit* own_unit(Quantity quantity, UnitSystem system) {
  const auto first = std::ranges::find(all_units(), dimension_of(quantity), &Unit::quantity);
  if (first == all_units().end()) {
    return nullptr;
  }
  const bool differs = !first->name.empty() && quantity != Quantity::kDuration;
  return &first[differs && system == UnitSystem::kUs ? 1 : 0];
}

}  // namespace

std::optional<double> conversion(std::string_view unit, Quantity quantity, UnitSystem system) {
  const Unit* found = find_unit(unit, dimension_of(quantity));
  return found == nullptr ? std::nullopt
                          : std::optional(found->size / own_unit(quantity, system)->size);
}

bool is_unit(std::string_view word) {
  return find_unit(word, std::nullopt) != nullptr;
}

std::string_view unit_of(Quantity quantity, UnitSystem system) {
  const Unit* unit = own_unit(quantity, system);
  return unit == nullptr ? "" : unit->name;
}

std::string units_of(Quantity quantity) {
  std::string names;
  for (const Unit& unit : all_units()) {
    if (unit.quantity == dimension_of(quantity)) {
      names.append(names.empty() ? "" : ", ").append(unit.name);
    }
  }
  return names;
}

}  // namespace fleettwin
