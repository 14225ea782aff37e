#include "server/cluster/nats_journal.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "cluster/entry.pb.h"
#include "proto/cluster.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// The fact's identity, which unlike its sequence stays the same when a write is retried.
std::string conflict_key_of(const stored::Entry::Fact& fact) {
  return fmt::format("{}\t{}\t{}\t{}\t{}", fact.kind(), fact.tail(), fact.flight(),
                     fact.control_point(), fact.key());
}

bool matches(std::string_view name, std::string_view pattern) {
  return pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1))
                                : name == pattern;
}

}  // namespace

NatsJournal::NatsJournal(const std::filesystem::path& replica, const NatsOptions& options,
                         std::vector<std::string> followed)
    : followed_(std::move(followed)),
      jetstream_(options),
      replica_(replica),
      server_(std::make_shared<FollowedStream>(jetstream_, replica_, kServerJournal)) {}

bool NatsJournal::follows(const std::string& name) const {
  return followed_.empty() || std::ranges::any_of(followed_, [&](const std::string& pattern) {
           return matches(name, pattern);
         });
}

std::shared_ptr<FollowedStream> NatsJournal::stream_of(FleetId fleet) {
  if (fleet == kServerJournal) {
    return server_;
  }
  const std::lock_guard lock(mutex_);
  auto& stream = fleets_[fleet];
  if (!stream) {
    stream = std::make_shared<FollowedStream>(jetstream_, replica_, fleet);
  }
  return stream;
}

void NatsJournal::join() {
  server_->catch_up();
  for (const auto& [name, fleet] : replica_.fleets()) {
    const Sequence before = reader().last_sequence(fleet);
    if (follows(name)) {
      catch_up(name);
      if (const Sequence after = reader().last_sequence(fleet); after > before) {
        spdlog::info("fleet {} has caught up, from fact {} to {}", quote(name), before, after);
      }
    } else if (before > 0) {
      // This throws if the cluster has lost facts, of which the copy may be the last.
      FollowedStream(jetstream_, replica_, fleet).catch_up();
      replica_.forget(fleet);
    }
  }
  const std::vector<std::string> names = listing().followed;
  for (const std::string& pattern : followed_) {
    if (std::ranges::none_of(names,
                             [&](const std::string& name) { return matches(name, pattern); })) {
      spdlog::warn("--fleets has {}, which is no fleet's name so far", quote(pattern));
    }
  }
}

Journal::Listing NatsJournal::listing() const {
  Listing listing;
  for (const auto& [name, fleet] : replica_.fleets()) {
    (follows(name) ? listing.followed : listing.elsewhere).push_back(name);
  }
  return listing;
}

void NatsJournal::catch_up(const std::string& fleet) {
  if (!fleet.empty() && !follows(fleet)) {
    throw not_followed(fleet);
  }
  server_->catch_up();
  for (auto id = replica_.find(fleet); id; id = replica_.find(fleet)) {
    const std::shared_ptr<FollowedStream> stream = stream_of(*id);
    try {
      stream->catch_up();
    } catch (const StoreError&) {
      server_->catch_up();
      if (replica_.find(fleet) == id) {
        throw;
      }
      continue;  // The fleet and its stream have just been deleted.
    }
    const std::optional<std::string> deleter = stream->closed_by();
    if (!deleter) {
      break;
    }
    finish_deletion(*id, fleet, *deleter);
  }
}

void NatsJournal::append(FleetId fleet, const std::string& name, std::span<const Fact> facts) {
  stored::Entry entry;
  for (const Fact& fact : facts) {
    add_fact(fact, entry);
  }
  if (fleet != kServerJournal && facts.front().sequence == 1) {
    create(fleet, name, entry);
  } else {
    write(fleet, name, facts.front().sequence - 1, entry);
  }
}

void NatsJournal::write(FleetId fleet, const std::string& name, Sequence after,
                        const stored::Entry& entry) {
  if (fleet != kServerJournal && replica_.find(name) != fleet) {
    throw WriteConflict();
  }
  const std::shared_ptr<FollowedStream> stream = stream_of(fleet);
  try {
    stream->append(
        [&] {
          if (reader().last_sequence(fleet) != after || stream->closed_by()) {
            throw WriteConflict();
          }
          return entry;
        },
        entry.facts().empty() ? "" : conflict_key_of(entry.facts(0)));
  } catch (const WriteConflict&) {
    if (const std::optional<std::string> deleter = stream->closed_by()) {
      finish_deletion(fleet, name, *deleter);
    }
    throw;
  }
}

// The fleet is listed only once its stream has its first facts, so no server sees it empty.
void NatsJournal::create(FleetId fleet, const std::string& name, const stored::Entry& first) {
  catch_up(name);
  if (replica_.find(name) || reader().last_sequence(fleet) > 0) {
    throw WriteConflict();
  }
  try {
    jetstream_.create(fleet, "The fleet " + name);
    if (!EntryLog(jetstream_, fleet, {}).append(first)) {
      throw JournalUnreachable(jetstream_.name_of(fleet) + " is not a new stream");
    }
  } catch (const StoreError&) {
    discard(fleet);
    throw;
  }
  server_->append([&]() -> std::optional<stored::Entry> {
    if (replica_.find(name)) {
      return std::nullopt;
    }
    stored::Entry entry;
    entry.add_created()->set_id(fleet);
    entry.mutable_created(0)->set_name(name);
    return entry;
  });
  const bool is_first = replica_.find(name) == fleet;
  if (!is_first) {
    discard(fleet);
  }
  catch_up(name);
  if (!is_first) {
    throw WriteConflict();
  }
}

// Closing the fleet's own stream decides any race with a write. Any server that sees it closed
// finishes the deletion.
void NatsJournal::erase(const FleetHead& head, const std::string& sender) {
  stored::Entry closing;
  closing.set_closed_by(sender);
  write(head.id, head.name, head.sequence, closing);
  finish_deletion(head.id, head.name, sender);
}

void NatsJournal::finish_deletion(FleetId fleet, const std::string& name,
                                  const std::string& sender) {
  server_->append([&]() -> std::optional<stored::Entry> {
    if (replica_.find(name) != fleet) {
      return std::nullopt;
    }
    stored::Entry entry;
    add_fact(deletion_notice({fleet, name}, sender, reader().last_sequence(kServerJournal) + 1),
             entry);
    entry.add_deleted(fleet);
    return entry;
  });
  discard(fleet);
}

void NatsJournal::discard(FleetId stream) noexcept {
  try {
    jetstream_.remove(stream);
  } catch (const std::exception& error) {
    spdlog::warn("{}. No fleet uses it, so it may be deleted by hand", error.what());
  }
}

std::set<std::string> NatsJournal::await_changes() {
  const std::set<FleetId> grown = jetstream_.await_announcements(std::chrono::milliseconds(200));
  std::set<std::string> names;
  std::set<FleetId> live;
  if (grown.contains(kServerJournal)) {
    names.emplace();
  }
  for (const auto& [name, fleet] : replica_.fleets()) {
    live.insert(fleet);
    if (grown.contains(fleet) && follows(name)) {
      names.insert(name);
    }
  }
  // A stream that is still in use may be of a fleet that was created since the list was read.
  const std::lock_guard lock(mutex_);
  std::erase_if(fleets_, [&](const auto& stream) {
    return !live.contains(stream.first) && stream.second.use_count() == 1;
  });
  return names;
}

}  // namespace fleettwin
