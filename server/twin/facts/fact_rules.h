#pragma once

#include <cstdint>
#include <string_view>

#include <algorithm>
#include <string>
#include "fleettwin/v1/fact.pb.h"
#include "server/twin/facts/fleet_record.h"

namespace fleettwin {

class WriteBatch;

/// What one fact is about, and so which fields of its Identity it uses.
enum class FactScope : std::uint8_t { kServer, kFleet, kTail, kHistory, kFlight, kControlPoint };

/// In bytes, of a note or of remarks.
inline constexpr std::size_t kLongestNote = 1000;

struct FactTraits {
  FactKind kind;
  /// Its value in the filter of ListFacts, and its field in an exported fact.
  v1::Fact::Kind api_kind;
  v1::Fact::BodyCase api_body;
  /// That field's name.
  std::string_view noun;
  FactScope scope;

  /// Its name in messages.
  std::string words() const {
    std::string name(noun);
    std::ranges::replace(name, '_', ' ');
    return name;
  }

  /// Whether it records what happened to an aircraft, and not how the fleet is set up.
  bool is_measurement() const { return scope >= FactScope::kHistory; }
};

/// How one kind of fact is checked, stored, exported and imported. Each kind has a file in kinds/
/// and a row in kinds/table.h. Methods throw Error to refuse, and StoreError for a damaged fact.
class FactRules : public FactTraits {
 public:
  explicit FactRules(const FactTraits& traits) : FactTraits(traits) {}
  virtual ~FactRules() = default;

  /// Sets the body of `exported` from a stored fact.
  virtual void export_body(const Fact& stored, v1::Fact& exported) const = 0;
  /// The identity that an exported fact claims, unchecked.
  virtual Identity identity_of(const v1::Fact& /*exported*/) const { return {kind}; }
  /// Checks an exported fact as if it were new, and offers it as a correction. `field` is the path
  /// of its body. The server's own facts are never imported.
  virtual void import_body(WriteBatch& /*batch*/, const v1::Fact& /*exported*/,
                           const Field& /*field*/) const {}

  /// Such as `flight 7 of tail "A1"`, for a fact with that body.
  virtual std::string describe(const Identity& identity, std::string_view body) const;

  /// Whether two stored bodies say the same, so that the second is a repeat and no conflict.
  virtual bool is_same_body(std::string_view first, std::string_view second) const {
    return first == second;
  }
  /// Whether a stored body leaves its identity free for any other fact.
  virtual bool is_vacated(std::string_view /*body*/) const { return false; }
  /// Refuses a new definition that would give the stored facts another meaning, or none.
  virtual void check_definition(const JournalReader& /*journal*/, const FleetRecord& /*fleet*/,
                                const FleetModel& /*changed*/) const {}
};

}  // namespace fleettwin
