#include "server/cluster/replica.h"

#include <fmt/core.h>

#include "cluster/entry.pb.h"

namespace fleettwin {
namespace {

void apply_facts(const FactTable::Writer& writer, FleetId stream, const std::string& name,
                 const stored::Entry& entry) {
  Sequence last = writer.last_sequence(stream);
  if (last == 0 && !entry.facts().empty()) {
    writer.add_fleet(stream, name);
  }
  for (const stored::Entry::Fact& fact : entry.facts()) {
    if (fact.sequence() != ++last) {
      throw StoreError(fmt::format("a stream has fact {} where {} belongs", fact.sequence(), last),
                       true);
    }
    const Identity identity{static_cast<FactKind>(fact.kind()), fact.tail(), fact.flight(),
                            fact.control_point(), fact.key()};
    writer.insert(stream, {identity, fact.body(), last, fact.recorded_at(), fact.recorded_by()});
  }
}

}  // namespace

void add_fact(const Fact& fact, stored::Entry& entry) {
  stored::Entry::Fact& added = *entry.add_facts();
  added.set_sequence(fact.sequence);
  added.set_kind(static_cast<std::uint32_t>(fact.identity.kind));
  added.set_tail(fact.identity.tail);
  added.set_flight(fact.identity.flight);
  added.set_control_point(fact.identity.control_point);
  added.set_key(fact.identity.key);
  added.set_recorded_at(fact.recorded_at);
  added.set_recorded_by(fact.recorded_by);
  added.set_body(fact.body);
}

std::vector<std::string> fleets_missing_from(const std::filesystem::path& replica) {
  Database database(replica, Database::Access::kRead);
  return database
      .query("SELECT name FROM streams WHERE name NOT NULL AND position = 0 ORDER BY name")
      .collect([](const Rows& rows) { return rows.bytes(0); });
}

Replica::Replica(const std::filesystem::path& file) : table_(file) {
  table_.write([](const FactTable::Writer& writer) {
    writer.database.run_script(R"(
      CREATE TABLE IF NOT EXISTS streams (
        fleet INTEGER PRIMARY KEY,
        name TEXT UNIQUE,
        position INTEGER NOT NULL DEFAULT 0,
        entry INTEGER NOT NULL DEFAULT 0
      ) STRICT;
      INSERT INTO streams (fleet) VALUES (0) ON CONFLICT DO NOTHING)");
  });
}

std::map<std::string, FleetId> Replica::fleets() const {
  const auto reader = table_.borrow_reader();
  std::map<std::string, FleetId> all;
  for (Rows rows = reader->query("SELECT name, fleet FROM streams WHERE name NOT NULL");
       rows.next();) {
    all[rows.bytes(0)] = rows.integer(1);
  }
  return all;
}

std::optional<FleetId> Replica::find(const std::string& name) const {
  const FleetId fleet =
      table_.borrow_reader()->integer("SELECT fleet FROM streams WHERE name = ?", name);
  return fleet == 0 ? std::nullopt : std::optional(fleet);
}

StreamCursor Replica::cursor(FleetId stream) const {
  const auto reader = table_.borrow_reader();
  Rows rows = reader->query("SELECT position, entry FROM streams WHERE fleet = ?", stream);
  return rows.next() ? StreamCursor{static_cast<Position>(rows.integer(0)),
                                    static_cast<std::uint64_t>(rows.integer(1))}
                     : StreamCursor();
}

void Replica::apply(FleetId stream, std::span<const stored::Entry> entries, StreamCursor cursor) {
  table_.write([&](const FactTable::Writer& writer) {
    std::string name;
    if (Rows rows = writer.database.query(
            "UPDATE streams SET position = ?, entry = ? WHERE fleet = ? RETURNING name",
            static_cast<std::int64_t>(cursor.position), static_cast<std::int64_t>(cursor.entry),
            stream);
        rows.next()) {
      name = rows.bytes(0);
    } else {
      return;  // The fleet has been deleted meanwhile.
    }
    for (const stored::Entry& entry : entries) {
      apply_facts(writer, stream, name, entry);
      for (const FleetId fleet : entry.deleted()) {
        writer.erase(fleet);
        writer.database.execute("DELETE FROM streams WHERE fleet = ?", fleet);
      }
      for (const stored::Entry::Fleet& fleet : entry.created()) {
        writer.database.execute("INSERT INTO streams (fleet, name) VALUES (?, ?)", fleet.id(),
                                fleet.name());
      }
    }
  });
}

void Replica::forget(FleetId fleet) {
  table_.write([&](const FactTable::Writer& writer) {
    writer.erase(fleet);
    writer.database.execute("UPDATE streams SET position = 0, entry = 0 WHERE fleet = ?", fleet);
  });
}

}  // namespace fleettwin
