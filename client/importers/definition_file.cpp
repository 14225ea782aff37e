#include "client/importers/definition_file.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "client/importers/repeated_rows.h"
#include "client/importers/table/formats/encoding.h"
#include "client/importers/table/input_table.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

std::string child(const std::string& path, std::string_view key) {
  return path.empty() ? std::string(key) : fmt::format("{}.{}", path, key);
}

std::vector<const FieldDescriptor*> fields_of(const Message& message) {
  std::vector<const FieldDescriptor*> fields(message.GetDescriptor()->field_count());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    fields[i] = message.GetDescriptor()->field(static_cast<int>(i));
  }
  return fields;
}

// The fields that a file can fill.
std::vector<const FieldDescriptor*> columns_of(const Message& message) {
  std::vector<const FieldDescriptor*> fields = fields_of(message);
  std::erase_if(fields, [](const FieldDescriptor* field) {
    return !field->is_repeated() || field->cpp_type() != FieldDescriptor::CPPTYPE_DOUBLE;
  });
  return fields;
}

Quantity quantity_in(const FieldDescriptor& column) {
  static const std::map<std::string, Quantity> known{
      {"crack_size", Quantity::kLength},  {"size", Quantity::kLength},
      {"delta_k", Quantity::kIntensity},  {"k_per_stress", Quantity::kRootLength},
      {"rate", Quantity::kGrowthRate},    {"flight", Quantity::kCount},
      {"factor", Quantity::kRatio},       {"probability", Quantity::kRatio},
      {"stress_ratio", Quantity::kRatio}, {"count", Quantity::kCount},
      {"counts", Quantity::kCount}};
  const auto found = known.find(column.name());
  return found == known.end() ? Quantity::kOwn : found->second;
}

toml::table parse(const std::filesystem::path& file, const FileOptions& options) {
  constexpr std::size_t kLargestFile = 64 << 20;
  const DiskFile decoded = as_utf8(DiskFile::open(file), options);
  if (decoded.size() > kLargestFile) {
    throw FileError(file, 0, "is larger than 64 MiB, which no server takes");
  }
  // TOML does not take a bare carriage return for a line end.
  const std::string text =
      absl::StrReplaceAll(decoded.read(0, decoded.size()), {{"\r\n", "\n"}, {"\r", "\n"}});
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw FileError(file, error.source().begin.line, error.description());
  }
}

// Shared by a definition's file and those that it includes.
struct ParseState {
  const FileOptions& options;
  UnitSystem units;
  std::map<std::string, DefinitionFile::Place>& places;
  /// By the line of the key that led to each.
  std::multimap<std::size_t, std::string> faults;
};

// Fills messages from TOML by reflection, so that the schema is written only once.
class MessageFiller {
 public:
  MessageFiller(std::filesystem::path file, ParseState& state)
      : file_(std::move(file)), state_(&state) {}

  void fill(Message& message, const toml::node& node, const std::string& path) {
    const FieldDescriptor* fixed = message.GetDescriptor()->FindFieldByName("fixed");
    if (fixed != nullptr && node.is_number()) {
      put(message, *fixed, node, path);
      return;
    }
    const toml::table* table = node.as_table();
    if (table == nullptr) {
      refuse(node, path, fixed != nullptr ? "must be a number or a table" : "must be a table");
    }
    for (const auto& [key, value] : *table) {
      try {
        fill_key(message, *table, key.str(), path);
      } catch (const FileError& fault) {
        state_->faults.emplace(value.source().begin.line, fault.what());
      }
    }
  }

 private:
  void fill_key(Message& message, const toml::table& table, std::string_view key,
                const std::string& path) {
    const toml::node& value = *table.get(key);
    if (key == "file" && value.value_or(std::string()).ends_with(".toml")) {
      include(message, table, path);
    } else if (key == "file" && !columns_of(message).empty()) {
      fill_from_file(message, table, path);
    } else {
      fill_field(message, find_field(message, key, value, path), value, child(path, key));
    }
  }

  [[noreturn]] void refuse(const toml::node& node, const std::string& path,
                           std::string_view reason) const {
    throw FileError(file_, node.source().begin.line,
                    path.empty() ? std::string(reason) : fmt::format("{}: {}", path, reason));
  }

  const FieldDescriptor& find_field(const Message& message, std::string_view key,
                                    const toml::node& value, const std::string& path) const {
    const FieldDescriptor* field = message.GetDescriptor()->FindFieldByName(std::string(key));
    if (field == nullptr) {
      std::vector<std::string> known;
      for (const FieldDescriptor* other : fields_of(message)) {
        known.push_back(other->name());
      }
      refuse(value, path, fmt::format("unknown key {}{}", quote(key), suggest(key, known)));
    }
    const auto* choice = field->real_containing_oneof();
    if (choice != nullptr && message.GetReflection()->HasOneof(message, choice)) {
      const auto* chosen = message.GetReflection()->GetOneofFieldDescriptor(message, choice);
      refuse(value, path, fmt::format("give {} or {}, not both", chosen->name(), key));
    }
    return *field;
  }

  void fill_field(Message& message, const FieldDescriptor& field, const toml::node& value,
                  const std::string& path) {
    state_->places[path] = {file_, value.source().begin.line};
    if (!field.is_repeated()) {
      put(message, field, value, path);
      return;
    }
    const toml::array* items = value.as_array();
    if (items == nullptr) {
      refuse(value, path,
             value.is_table() ? fmt::format("must be a list: write [[{}]]", field.name())
                              : "must be a list");
    }
    for (std::size_t i = 0; i < items->size(); ++i) {
      const std::string item_path = fmt::format("{}[{}]", path, i);
      state_->places[item_path] = {file_, (*items)[i].source().begin.line};
      put(message, field, (*items)[i], item_path);
    }
  }

  // Sets a single field, or appends to a repeated one.
  void put(Message& message, const FieldDescriptor& field, const toml::node& node,
           const std::string& path) {
    using Reflection = google::protobuf::Reflection;
    const Reflection& reflection = *message.GetReflection();
    const auto store = [&](auto add, auto set, auto value) {
      (reflection.*(field.is_repeated() ? add : set))(&message, &field, std::move(value));
    };
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        fill(field.is_repeated() ? *reflection.AddMessage(&message, &field)
                                 : *reflection.MutableMessage(&message, &field),
             node, path);
        break;
      case FieldDescriptor::CPPTYPE_DOUBLE:
        store(&Reflection::AddDouble, &Reflection::SetDouble, read<double>(node, path, "a number"));
        break;
      case FieldDescriptor::CPPTYPE_UINT32:
        store(&Reflection::AddUInt32, &Reflection::SetUInt32, whole<std::uint32_t>(node, path));
        break;
      case FieldDescriptor::CPPTYPE_UINT64:
        store(&Reflection::AddUInt64, &Reflection::SetUInt64, whole<std::uint64_t>(node, path));
        break;
      case FieldDescriptor::CPPTYPE_BOOL:
        if (!node.is_boolean()) {
          refuse(node, path, "must be true or false");
        }
        store(&Reflection::AddBool, &Reflection::SetBool, node.value_or(false));
        break;
      case FieldDescriptor::CPPTYPE_STRING:
        store(&Reflection::AddString, &Reflection::SetString, text(node, path));
        break;
      case FieldDescriptor::CPPTYPE_ENUM:
        store(&Reflection::AddEnumValue, &Reflection::SetEnumValue, choose(field, node, path));
        break;
      default:
        refuse(node, path, "cannot be set from a file");
    }
  }

  template <class Value>
  Value read(const toml::node& node, const std::string& path, std::string_view kind) const {
    const std::optional<Value> value = node.value<Value>();
    if (!value || node.is_boolean()) {
      refuse(node, path, fmt::format("must be {}", kind));
    }
    return *value;
  }

  template <class Value>
  Value whole(const toml::node& node, const std::string& path) const {
    const auto value = read<std::int64_t>(node, path, "a whole number");
    if (!std::in_range<Value>(value)) {
      refuse(node, path, fmt::format("must not be {}", value < 0 ? "negative" : "this large"));
    }
    return static_cast<Value>(value);
  }

  std::string text(const toml::node& node, const std::string& path) const {
    return read<std::string>(node, path, "text in quotes");
  }

  int choose(const FieldDescriptor& field, const toml::node& node, const std::string& path) const {
    const std::string given = text(node, path);
    std::vector<std::string> known;
    for (int i = 1; i < field.enum_type()->value_count(); ++i) {  // The first is "unspecified".
      known.push_back(absl::AsciiStrToLower(field.enum_type()->value(i)->name()));
      if (known.back() == absl::AsciiStrToLower(given)) {
        return field.enum_type()->value(i)->number();
      }
    }
    refuse(node, path, fmt::format("unknown value {}{}", quote(given), suggest(given, known)));
  }

  void include(Message& message, const toml::table& table, const std::string& path) {
    if (table.size() > 1 || path.empty()) {
      refuse(table, path, "give a file or the values, not both");
    }
    const auto source = file_.parent_path() / text(*table.get("file"), child(path, "file"));
    const toml::table included = parse(source, state_->options);
    if (const toml::node* onward = included.get("file")) {
      throw FileError(source, onward->source().begin.line, "must hold values, not name a file");
    }
    MessageFiller(source, *state_).fill(message, included, path);
  }

  void fill_from_file(Message& message, const toml::table& table, const std::string& path) {
    const auto source = file_.parent_path() / text(*table.get("file"), child(path, "file"));
    Layout layout{.essential = std::min<std::size_t>(columns_of(message).size(), 2)};
    for (const FieldDescriptor* field : columns_of(message)) {
      layout.columns.push_back(field->name());
    }
    InputTable rows(source, layout, state_->options, state_->units);
    std::vector<const FieldDescriptor*> fields;
    std::vector<InputTable::Column> columns;
    for (const FieldDescriptor* field : columns_of(message)) {
      if (table.contains(field->name())) {
        refuse(table, path, "give a file or the values, not both");
      }
      // Every table needs its first two columns.
      if (const auto column = fields.size() < 2 ? rows.require(field->name(), quantity_in(*field))
                                                : rows.find(field->name(), quantity_in(*field))) {
        fields.push_back(field);
        columns.push_back(*column);
      }
    }
    for (std::size_t row = 0; rows.next(); ++row) {
      for (std::size_t i = 0; i < fields.size(); ++i) {
        message.GetReflection()->AddDouble(&message, fields[i], rows.number(columns[i]));
        state_->places[fmt::format("{}.{}[{}]", path, fields[i]->name(), row)] = {source,
                                                                                  rows.line()};
      }
    }
  }

  std::filesystem::path file_;
  ParseState* state_;
};

}  // namespace

DefinitionFile::DefinitionFile(const std::filesystem::path& file, const FileOptions& options)
    : places{{"", {file, 0}}} {
  const toml::table root = parse(file, options);
  const bool is_us = absl::AsciiStrToLower(root["units"].value_or(std::string())) == "us";
  ParseState state{options, is_us ? UnitSystem::kUs : UnitSystem::kSi, places};
  MessageFiller(file, state).fill(definition, root, "");
  std::string faults;
  for (const auto& [line, fault] : state.faults) {
    faults += (faults.empty() ? "" : "\n") + fault;
  }
  if (!faults.empty()) {
    throw FileError(faults);
  }
  for (const MergedTable& table : merge_repeated_rows(definition)) {
    options.on_note(file, table.note);
    for (const std::string& column : table.columns) {
      const auto path = [&](auto row) { return fmt::format("{}.{}[{}]", table.path, column, row); };
      for (std::size_t row = 0; row < table.rows.size(); ++row) {
        places[path(row)] = Place(place_of(path(table.rows[row])));
      }
    }
  }
}

const DefinitionFile::Place& DefinitionFile::place_of(std::string path) const {
  while (!places.contains(path)) {
    const std::size_t last = path.find_last_of(".[");
    path.resize(last == std::string::npos ? 0 : last);
  }
  return places.at(path);
}

FileError DefinitionFile::locate(const Error& refusal) const {
  constexpr std::string_view kRoot = "definition.";
  const std::string path(refusal.field().substr(std::min(kRoot.size(), refusal.field().size())));
  const auto& [file, line] = place_of(path);
  return {file, line, fmt::format("{}: {}", path, refusal.reason())};
}

}  // namespace fleettwin
