#include "client/importers/repeated_rows.h"

#include <fmt/core.h>
#include <google/protobuf/reflection.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

namespace fleettwin {
namespace {

using google::protobuf::Message;
using TableColumns = std::map<std::string, std::vector<double>>;

enum class KeptValue : std::uint8_t { kLeast, kGreatest };

struct MergeRule {
  /// The column that must rise.
  std::string key;
  std::vector<std::string> values;
  KeptValue kept;
  /// What that is, in words.
  std::string choice;
};

TableColumns number_columns_of(const Message& table) {
  TableColumns columns;
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  table.GetReflection()->ListFields(table, &fields);
  for (const auto* field : fields) {
    if (field->is_repeated() && field->cpp_type() == field->CPPTYPE_DOUBLE) {
      const auto values = table.GetReflection()->GetRepeatedFieldRef<double>(table, field);
      for (int row = 0; row < values.size(); ++row) {
        columns[field->name()].push_back(values.Get(row));
      }
    }
  }
  return columns;
}

// `path` is that of the table, which ends in the name of its prior and ".hazard_zone".
std::optional<MergeRule> distribution_rule(const v1::Prior::HazardZone& zone,
                                           const std::string& path) {
  const auto is_of = [&](std::initializer_list<const char*> names) {
    return std::ranges::any_of(names, [&](const char* name) {
      return path.ends_with(fmt::format(".{}.hazard_zone", name));
    });
  };
  const bool smaller_is_worse = is_of({"critical_size", "critical_density", "toughness"});
  const bool larger_is_worse =
      is_of({"initial_size", "repair_size", "initial_density", "peak_stress", "log10_rate",
             "log10_factor", "critical_stiffness"});
  if (zone.probability().empty() || (!smaller_is_worse && !larger_is_worse)) {
    return std::nullopt;
  }
  const bool rises = zone.probability(0) < *zone.probability().rbegin();
  return MergeRule{"value",
                   {"probability"},
                   rises == smaller_is_worse ? KeptValue::kGreatest : KeptValue::kLeast,
                   fmt::format("the probability that makes the values {}",
                               smaller_is_worse ? "smaller" : "larger")};
}

std::optional<MergeRule> rule_for(const Message& table, const std::string& path) {
  using enum KeptValue;
  static const std::map<const google::protobuf::Descriptor*, MergeRule> rules{
      {v1::Pod::Table::descriptor(), {"crack_size", {"probability"}, kLeast, "the least POD"}},
      {v1::Geometry::Table::descriptor(),
       {"crack_size", {"factor"}, kGreatest, "the greatest factor"}},
      {v1::Geometry::IntensityTable::descriptor(),
       {"crack_size", {"k_per_stress"}, kGreatest, "the greatest k_per_stress"}},
      {v1::FeatureCrack::Tips::descriptor(),
       {"crack_size", {"inboard", "outboard"}, kGreatest, "the greatest ΔK of each tip"}},
      {v1::RateTable::descriptor(), {"delta_k", {"rate"}, kGreatest, "the greatest rate"}},
      // The life from a size is the flight of failure less the flight of that size.
      {v1::GrowthCurve::descriptor(),
       {"crack_size", {"flight"}, kGreatest, "the flight that leaves the least life"}}};
  if (const auto* zone = dynamic_cast<const v1::Prior::HazardZone*>(&table)) {
    return distribution_rule(*zone, path);
  }
  const auto found = rules.find(table.GetDescriptor());
  return found == rules.end() ? std::nullopt : std::optional(found->second);
}

class RowMerger {
 public:
  /// `critical_size` is that of the model which the table is in, if it is fixed.
  RowMerger(Message& table, MergeRule rule, std::optional<double> critical_size)
      : table_(&table),
        rule_(std::move(rule)),
        columns_(number_columns_of(table)),
        critical_size_(critical_size) {}

  std::optional<MergedTable> merge(const std::string& path) {
    if (!is_whole()) {
      return std::nullopt;
    }
    const std::vector<double> keys = columns_.at(rule_.key);
    MergedTable merged{path};
    std::set<double> repeated;
    // A rate table has a curve for each stress ratio. This is the latest row of each.
    std::map<double, int> latest;
    for (int row = 0; row < std::ssize(keys); ++row) {
      const double curve = columns_.contains("stress_ratio") ? columns_["stress_ratio"][row] : 0;
      const auto before = latest.find(curve);
      const bool repeats = before != latest.end() && keys[before->second] == keys[row];
      if (repeats) {
        repeated.insert(keys[row]);
      }
      if (!repeats || !absorb(before->second, row)) {
        latest[curve] = row;
        merged.rows.push_back(row);
      }
    }
    if (repeated.empty()) {
      return std::nullopt;
    }
    store(merged);
    merged.note = fmt::format(
        "{}: {} {} repeats{}, so the safe side is taken: {}", path, rule_.key, *repeated.begin(),
        repeated.size() > 1 ? fmt::format(", with {} more", repeated.size() - 1) : "",
        rule_.choice);
    return merged;
  }

 private:
  bool is_whole() const {
    const auto key = columns_.find(rule_.key);
    const auto is_finite = [](double value) { return std::isfinite(value); };
    return key != columns_.end() &&
           std::ranges::all_of(rule_.values,
                               [&](const auto& name) { return columns_.contains(name); }) &&
           std::ranges::all_of(columns_, [&](const auto& column) {
             return column.second.size() == key->second.size() &&
                    std::ranges::all_of(column.second, is_finite);
           });
  }

  // Merges `row` into `kept`. Returns false if both must stay.
  bool absorb(int kept, int row) {
    std::vector<double>& keys = columns_.at(rule_.key);
    const bool is_failed = table_->GetDescriptor() == v1::GrowthCurve::descriptor() &&
                           keys[row] >= std::min(critical_size_.value_or(HUGE_VAL), keys.back());
    const bool keeps_least = rule_.kept == KeptValue::kLeast || is_failed;
    for (const std::string& name : rule_.values) {
      std::vector<double>& values = columns_.at(name);
      const double safe =
          keeps_least ? std::min(values[kept], values[row]) : std::max(values[kept], values[row]);
      // A distribution must still start and end at 0 and 1, so there the repeat becomes a step.
      const bool loses_end = (kept == 0 && safe != values.front()) ||
                             (row + 1 == std::ssize(values) && safe != values.back());
      if (rule_.key == "value" && loses_end) {
        keys[row] = keys[kept] + 1e-9 * (keys.back() - keys.front());
        return false;
      }
      values[kept] = safe;
    }
    return true;
  }

  void store(MergedTable& merged) {
    for (const auto& [name, values] : columns_) {
      const auto* field = table_->GetDescriptor()->FindFieldByName(name);
      table_->GetReflection()->ClearField(table_, field);
      for (const int row : merged.rows) {
        table_->GetReflection()->AddDouble(table_, field, values[row]);
      }
      merged.columns.push_back(name);
    }
  }

  Message* table_;
  MergeRule rule_;
  TableColumns columns_;
  std::optional<double> critical_size_;
};

void merge_tables_in(Message& message, const std::string& path, std::optional<double> critical_size,
                     std::vector<MergedTable>& all) {
  if (const auto* crack = dynamic_cast<const v1::Crack*>(&message);
      crack != nullptr && crack->critical_size().has_fixed()) {
    critical_size = crack->critical_size().fixed();
  }
  if (const auto rule = rule_for(message, path)) {
    if (const auto merged = RowMerger(message, *rule, critical_size).merge(path)) {
      all.push_back(*merged);
    }
  }
  const auto& reflection = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  std::erase_if(fields, [](const auto* field) { return field->message_type() == nullptr; });
  for (const auto* field : fields) {
    const std::string name = (path.empty() ? "" : path + ".") + field->name();
    if (!field->is_repeated()) {
      merge_tables_in(*reflection.MutableMessage(&message, field), name, critical_size, all);
      continue;
    }
    for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
      merge_tables_in(*reflection.MutableRepeatedMessage(&message, field, i),
                      fmt::format("{}[{}]", name, i), critical_size, all);
    }
  }
}

}  // namespace

std::vector<MergedTable> merge_repeated_rows(v1::FleetDefinition& definition) {
  std::vector<MergedTable> all;
  merge_tables_in(definition, "", std::nullopt, all);
  return all;
}

}  // namespace fleettwin
