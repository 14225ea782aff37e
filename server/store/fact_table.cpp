#include "server/store/fact_table.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <utility>

#include "server/store/data_directory.h"
#include "server/store/journal_format.h"

namespace fleettwin {
namespace {

constexpr std::uintmax_t kLargeWalBytes = 128 << 20;
constexpr std::string_view kLastSequence = "SELECT max(sequence) FROM facts WHERE fleet = ?";
constexpr std::string_view kHeads =
    "SELECT id, name, (SELECT max(sequence) FROM facts WHERE fleet = id) FROM fleets";

std::int64_t stored(FactKind kind) {
  return static_cast<std::int64_t>(kind);
}

// Covers the identity and the body. Never 0, which marks a fact of format 1 that has none.
std::int64_t checksum_of(const Identity& identity, std::string_view body) {
  const std::string key =
      fmt::format("{}\t{}\t{}\t{}{}{}", stored(identity.kind), identity.tail, identity.flight,
                  identity.control_point, identity.key.empty() ? "" : "\t", identity.key);
  return static_cast<std::int64_t>(
      XXH3_64bits_withSeed(body.data(), body.size(), XXH3_64bits(key.data(), key.size())) | 1U);
}

// A query that fact_in can read. Only rows that meet the condition `with_body` have one.
std::string select_facts(std::string_view with_body, std::string_view index,
                         std::string_view rest) {
  return fmt::format(
      "SELECT kind, tail, flight, control_point, iif({0}, body, NULL), sequence, recorded_at, "
      "recorded_by, iif({0}, checksum, NULL), key FROM facts INDEXED BY {1} "
      "WHERE fleet = ? AND {2}",
      with_body, index, rest);
}

Fact fact_in(const Rows& rows) {
  const Identity identity{static_cast<FactKind>(rows.integer(0)), rows.bytes(1),
                          static_cast<std::uint32_t>(rows.integer(2)), rows.bytes(3),
                          rows.bytes(9)};
  std::string body = rows.bytes(4);
  if (const std::int64_t sum = rows.integer(8); sum != 0 && sum != checksum_of(identity, body)) {
    throw StoreError(fmt::format("fact {} of the journal is damaged", rows.integer(5)), true);
  }
  return {identity, std::move(body), rows.integer(5), rows.integer(6), rows.bytes(7)};
}

FleetHead head_in(const Rows& rows) {
  return {rows.integer(0), rows.bytes(1), rows.integer(2)};
}

std::string wal_of(const std::filesystem::path& file) {
  return file.string() + "-wal";
}

Database open_journal(const std::filesystem::path& file, Database::Access access) {
  const std::int64_t format = journal_format_of(file);
  Database journal(file, access);
  if (access == Database::Access::kRead) {
    if (format != kJournalFormat) {
      throw StoreError(fmt::format("{} has format {}; start a server on it once, to migrate it",
                                   file.string(), format));
    }
    return journal;
  }
  // In WAL mode, only FULL syncs at every commit. A longer log lets one checkpoint write an index
  // page that many commits have changed, and one that grew behind a backup is cut back.
  journal.run_script(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 8000; "
      "PRAGMA journal_size_limit = 67108864; PRAGMA cache_size = -16000");
  // A killed server may have written a commit without syncing it. That must be durable before a
  // resent fact is acknowledged as already stored. A checkpoint would not do, as a backup holds it
  // back with no error.
  if (std::filesystem::exists(wal_of(file))) {
    sync_to_disk(wal_of(file));
  }
  migrate_journal(journal, format);
  return journal;
}

}  // namespace

FactTable::FactTable(std::filesystem::path file, Database::Access access)
    : file_(std::move(file)), writer_(open_journal(file_, access)) {}

Sequence FactTable::Writer::last_sequence(FleetId fleet) const {
  return database.integer(kLastSequence, fleet);
}

bool FactTable::Writer::add_fleet(FleetId fleet, const std::string& name) const {
  return fleet == kServerJournal ||
         database.integer("INSERT INTO fleets VALUES (?, ?) ON CONFLICT DO NOTHING RETURNING 1",
                          fleet, name) == 1;
}

void FactTable::Writer::insert(FleetId fleet, const Fact& fact) const {
  const Identity& identity = fact.identity;
  database.execute("INSERT INTO facts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", fleet,
                   fact.sequence, stored(identity.kind), identity.tail, identity.flight,
                   identity.control_point, fact.recorded_at, Blob{fact.body}, fact.recorded_by,
                   checksum_of(identity, fact.body), identity.key);
}

void FactTable::Writer::erase(FleetId fleet) const {
  database.execute("DELETE FROM facts WHERE fleet = ?", fleet);
  database.execute("DELETE FROM fleets WHERE id = ?", fleet);
}

void FactTable::write(const std::function<void(const Writer&)>& work) {
  const std::lock_guard lock(writer_mutex_);
  writer_.transaction([&] { work({writer_}); });
  truncate_large_wal();
}

// SQLite's automatic checkpoints skip what a reader still needs, so overlapping readers would let
// the write-ahead log grow without end. This one waits for them, but briefly: a backup takes
// minutes.
void FactTable::truncate_large_wal() {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_wal_check_) {
    return;
  }
  next_wal_check_ = now + std::chrono::seconds(2);
  std::error_code error;
  if (std::filesystem::file_size(wal_of(file_), error) > kLargeWalBytes && !error) {
    writer_.try_checkpoint(std::chrono::milliseconds(100));
  }
}

std::vector<FleetHead> FactTable::fleets() const {
  return borrow_reader()->query(kHeads).collect(head_in);
}

std::optional<FleetHead> FactTable::fleet(const std::string& name) const {
  static const std::string sql = fmt::format("{} WHERE name = ?", kHeads);
  const std::vector<FleetHead> heads = borrow_reader()->query(sql, name).collect(head_in);
  return heads.empty() ? std::nullopt : std::optional(heads.front());
}

std::vector<Fact> FactTable::versions(FleetId fleet, const Identity& identity) const {
  static const std::string sql =
      select_facts("TRUE", "by_identity",
                   "kind = ? AND tail = ? AND flight = ? AND control_point = ? AND key = ? "
                   "ORDER BY sequence");
  return borrow_reader()
      ->query(sql, fleet, stored(identity.kind), identity.tail, identity.flight,
              identity.control_point, identity.key)
      .collect(fact_in);
}

std::vector<Fact> FactTable::current(FleetId fleet, const FactQuery& query) const {
  const std::string sql = select_facts(
      "TRUE", "by_identity",
      fmt::format(
          "kind = ? AND sequence <= ? {} ORDER BY tail, flight, control_point, key, sequence",
          query.tail ? "AND tail = ? AND flight BETWEEN ? AND ?" : ""));
  const auto reader = borrow_reader();
  Rows rows = reader->query(sql, fleet, stored(query.kind), query.as_of);
  if (query.tail) {
    rows.bind(*query.tail);
    rows.bind(query.first_flight);
    rows.bind(query.last_flight);
  }
  std::vector<Fact> latest;
  for (Fact& fact : rows.collect(fact_in)) {
    if (!latest.empty() && latest.back().identity == fact.identity) {
      latest.pop_back();
    }
    latest.push_back(std::move(fact));
  }
  return latest;
}

void FactTable::scan(FleetId fleet, const ScanQuery& query,
                     const std::function<bool(const Fact&)>& visit) const {
  const std::string sql = select_facts(
      query.with_loads ? "TRUE" : fmt::format("kind != {}", stored(FactKind::kFlight)),
      query.tail.empty() ? "by_sequence" : "by_tail",
      fmt::format("sequence > ?2 AND sequence <= ?3 AND {} AND ?5 IN (0, kind) "
                  "AND (?6 = '' OR recorded_by = ?6) AND recorded_at >= ?7 AND recorded_at < ?8 "
                  "ORDER BY sequence",
                  query.tail.empty() ? "?4 = ''" : "tail = ?4"));
  const auto reader = borrow_reader();
  Rows rows = reader->query(sql, fleet, query.after, query.until, query.tail,
                            query.kind ? stored(*query.kind) : 0, query.recorded_by,
                            query.recorded_from, query.recorded_before);
  while (rows.next()) {
    Fact fact = fact_in(rows);
    const auto& [kind, tail, flight, control_point, key] = fact.identity;
    fact.replaces =
        query.with_replaces &&
        reader->integer(
            "SELECT 1 FROM facts INDEXED BY by_identity WHERE fleet = ? AND kind = ? AND tail = ? "
            "AND flight = ? AND control_point = ? AND key = ? AND sequence < ? LIMIT 1",
            fleet, stored(kind), tail, flight, control_point, key, fact.sequence) == 1;
    if (!visit(fact)) {
      break;
    }
  }
}

Sequence FactTable::sequence_at(FleetId fleet, std::int64_t time) const {
  return borrow_reader()->integer(
      "SELECT sequence FROM facts INDEXED BY by_sequence WHERE fleet = ? AND recorded_at <= ? "
      "ORDER BY sequence DESC LIMIT 1",
      fleet, time);
}

Sequence FactTable::last_sequence(FleetId fleet) const {
  return borrow_reader()->integer(kLastSequence, fleet);
}

bool FactTable::has_any(FleetId fleet, FactKind kind) const {
  return borrow_reader()->integer("SELECT 1 FROM facts WHERE fleet = ? AND kind = ? LIMIT 1", fleet,
                                  stored(kind)) == 1;
}

std::vector<std::string> FactTable::changed_tails(FleetId fleet, Sequence after,
                                                  Sequence until) const {
  return borrow_reader()
      ->query(
          "SELECT DISTINCT tail FROM facts INDEXED BY by_sequence "
          "WHERE fleet = ? AND sequence > ? AND sequence <= ? AND tail != ''",
          fleet, after, until)
      .collect([](const Rows& rows) { return rows.bytes(0); });
}

std::vector<Fact> FactTable::changes(FleetId fleet, const std::string& tail, Sequence after,
                                     Sequence until) const {
  static const std::string sql = select_facts(
      "FALSE", "by_tail", "tail = ? AND sequence > ? AND sequence <= ? ORDER BY sequence");
  return borrow_reader()->query(sql, fleet, tail, after, until).collect(fact_in);
}

std::vector<std::uint32_t> FactTable::flight_numbers(FleetId fleet, const std::string& tail) const {
  return borrow_reader()
      ->query(
          "SELECT flight FROM (SELECT flight, count(*) AS versions, max(sequence) AS latest FROM "
          "facts WHERE fleet = ?1 AND kind = ?2 AND tail = ?3 GROUP BY flight) WHERE versions = 1 "
          "OR "
          "(SELECT length(body) FROM facts WHERE fleet = ?1 AND sequence = latest) > 1 ORDER BY "
          "flight",
          fleet, stored(FactKind::kFlight), tail)
      .collect([](const Rows& rows) { return static_cast<std::uint32_t>(rows.integer(0)); });
}

std::uint32_t FactTable::last_flight(FleetId fleet, const std::string& tail) const {
  return static_cast<std::uint32_t>(borrow_reader()->integer(
      "SELECT max(flight) FROM facts WHERE fleet = ? AND kind = ? AND tail = ?", fleet,
      stored(FactKind::kFlight), tail));
}

}  // namespace fleettwin
