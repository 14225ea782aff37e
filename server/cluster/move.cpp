#include "server/cluster/move.h"

#include <fmt/core.h>
#include <xxhash.h>

#include "cluster/entry.pb.h"
#include "server/cluster/nats_journal.h"
#include "server/store/backup.h"

namespace fleettwin {
namespace {

constexpr std::size_t kEntryBytes = 1 << 20;
constexpr const char* kOtherFacts =
    "the cluster has other facts than this journal. Move into an empty one, as another "
    "--journal-name is, or use `fleettwin export` and `fleettwin import facts`";

// The facts in (after, until].
stored::Entry entry_of(const JournalReader& journal, FleetId fleet, Sequence after,
                       Sequence until) {
  stored::Entry entry;
  journal.scan(fleet, {after, until}, [&](const Fact& fact) {
    add_fact(fact, entry);
    return true;
  });
  return entry;
}

Moved count(const JournalReader& journal) {
  Moved moved{journal.fleets().size()};
  for (const FleetHead& head : journal.fleets()) {
    moved.facts += head.sequence;
  }
  return moved;
}

std::uint64_t digest_of(const JournalReader& journal, const FleetHead& head) {
  std::uint64_t digest = 0;
  journal.scan(head.id, {.until = head.sequence}, [&](const Fact& fact) {
    const auto& [kind, tail, flight, control_point, key] = fact.identity;
    const std::string about =
        fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}", fact.sequence, static_cast<int>(kind), tail,
                    flight, control_point, key, fact.recorded_at, fact.recorded_by);
    digest = XXH3_64bits_withSeed(about.data(), about.size(), digest);
    digest = XXH3_64bits_withSeed(fact.body.data(), fact.body.size(), digest);
    return true;
  });
  return digest;
}

// Returns the last fact that an interrupted move has left in the stream.
Sequence check_partial_upload(const JournalReader& journal, const FleetHead& head, EntryLog& log) {
  Sequence last = 0;
  log.read_to_end([&](const stored::Entry& entry, StreamCursor /*cursor*/) {
    const stored::Entry own = entry_of(journal, head.id, last, last + entry.facts_size());
    if (own.SerializeAsString() != entry.SerializeAsString()) {
      throw StoreError(kOtherFacts);
    }
    last += entry.facts_size();
  });
  return last;
}

void upload_fleet(const JournalReader& journal, const FleetHead& head, JetStream& jetstream) {
  jetstream.create(head.id, "The fleet " + head.name);
  EntryLog log(jetstream, head.id, {});
  const Sequence last = check_partial_upload(journal, head, log);
  stored::Entry entry;
  std::size_t bytes = 0;
  journal.scan(head.id, {last, head.sequence}, [&](const Fact& fact) {
    add_fact(fact, entry);
    bytes += entry.facts().rbegin()->ByteSizeLong();
    if (bytes > kEntryBytes || fact.sequence == head.sequence) {
      if (!log.append(entry)) {
        throw StoreError("something else is writing to " + jetstream.name_of(head.id));
      }
      entry.Clear();
      bytes = 0;
    }
    return true;
  });
}

// Returns whether the cluster was empty.
bool upload_if_empty(const JournalReader& journal, const std::filesystem::path& replica_file,
                     const NatsOptions& options) {
  JetStream jetstream(options);
  Replica replica(replica_file);
  FollowedStream server(jetstream, replica, kServerJournal);
  const auto is_empty = [&] { return replica.cursor(kServerJournal).position == 0; };
  server.catch_up();
  if (!is_empty()) {
    return false;
  }
  stored::Entry whole;
  for (const FleetHead& head : journal.fleets()) {
    upload_fleet(journal, head, jetstream);
    stored::Entry::Fleet& created = *whole.add_created();
    created.set_id(head.id);
    created.set_name(head.name);
  }
  whole.MergeFrom(entry_of(journal, kServerJournal, 0, journal.last_sequence(kServerJournal)));
  server.append([&] { return is_empty() ? std::optional(whole) : std::nullopt; });
  return true;
}

void remove_database(const std::filesystem::path& file) {
  for (const char* suffix : {"", "-wal", "-shm"}) {
    std::filesystem::remove(file.string() + suffix);
  }
}

// A database that has been closed may still have its log.
void rename_database(const std::filesystem::path& from, const std::filesystem::path& to) {
  remove_database(to);
  for (const char* suffix : {"", "-wal", "-shm"}) {
    if (std::filesystem::exists(from.string() + suffix)) {
      std::filesystem::rename(from.string() + suffix, to.string() + suffix);
    }
  }
  sync_to_disk(to.parent_path());
}

Moved upload_and_compare(const DataDirectory& directory, const std::filesystem::path& replica,
                         const NatsOptions& options) {
  const FactTable journal(directory.journal());
  const bool was_empty = upload_if_empty(journal, replica, options);
  NatsJournal cluster(replica, options);
  cluster.catch_up("");
  std::vector<FleetHead> heads = journal.fleets();
  heads.push_back({kServerJournal, "", journal.last_sequence(kServerJournal)});
  for (const FleetHead& head : heads) {
    cluster.catch_up(head.name);
    if (digest_of(journal, head) != digest_of(cluster.reader(), head)) {
      throw StoreError(kOtherFacts);
    }
  }
  Moved moved = count(journal);
  moved.was_there = !was_empty;
  return moved;
}

}  // namespace

Moved move_to_cluster(const DataDirectory& directory, const NatsOptions& options) {
  if (!std::filesystem::exists(directory.journal())) {
    throw StoreError("there is no journal at " + directory.journal().string());
  }
  if (std::filesystem::exists(directory.replica())) {
    throw StoreError(directory.replica().string() + " exists already; move it away first");
  }
  const std::filesystem::path partial = directory.replica().string() + ".partial";
  remove_database(partial);
  const Moved moved = upload_and_compare(directory, partial, options);
  rename_database(partial, directory.replica());
  rename_database(directory.journal(),
                  directory.journal().parent_path() / DataDirectory::kJournalSetAside);
  return moved;
}

Moved move_from_cluster(const DataDirectory& directory, const NatsOptions& options) {
  if (std::filesystem::exists(directory.journal())) {
    throw StoreError(directory.journal().string() + " exists already; give another --data");
  }
  Moved moved;
  bool is_empty = false;
  {
    NatsJournal cluster(directory.replica(), options);
    cluster.join();
    moved = count(cluster.reader());
    is_empty = moved.fleets == 0 && cluster.reader().last_sequence(kServerJournal) == 0;
  }
  if (is_empty) {
    remove_database(directory.replica());
    throw StoreError(fmt::format("the cluster has no facts under the name \"{}\" (--journal-name)",
                                 options.name));
  }
  copy_journal(directory.replica(), directory.journal());
  remove_database(directory.replica());
  return moved;
}

}  // namespace fleettwin
