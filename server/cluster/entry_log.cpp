#include "server/cluster/entry_log.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <utility>

#include "cluster/entry.pb.h"

namespace fleettwin {
namespace {

constexpr std::uint32_t kStreamFormat = 2;
// How long a writer may be silent before the others take it to have gone.
constexpr std::chrono::seconds kClaimTimeout(1);
constexpr int kClaimAttempts = 20;

// Only an entry that a server of format 1 would misread has format 2, so that servers can be
// upgraded one at a time.
std::uint32_t format_of(const stored::Entry& entry) {
  const auto is_new = [](const stored::Entry::Fact& fact) {
    return !fact.key().empty() ||
           fact.kind() >= static_cast<std::uint32_t>(FactKind::kPriorService);
  };
  return std::ranges::any_of(entry.facts(), is_new) ? kStreamFormat : 1;
}

stored::Part first_part(const stored::Entry& entry = {}) {
  std::random_device device;
  stored::Part part;
  part.set_format(format_of(entry));
  part.set_entry(std::uniform_int_distribution<std::uint64_t>(1)(device));
  part.set_begins(true);
  return part;
}

StoreError unreadable(const std::string& stream, Position position) {
  return StoreError(fmt::format("message {} of the stream {} is damaged", position, stream), true);
}

JournalUnreachable leader_change(const std::string& stream) {
  return JournalUnreachable(fmt::format("the stream {} is changing its leader", stream));
}

StoreError loss_in(const std::string& stream) {
  return StoreError(fmt::format("the stream {} has lost facts that a server has a copy of", stream),
                    true);
}

}  // namespace

stored::Part EntryLog::read_part(Position position) const {
  stored::Part part;
  if (!part.ParseFromString(jetstream_->read(stream_, position)) || part.format() == 0) {
    throw unreadable(jetstream_->name_of(stream_), position);
  }
  if (part.format() > kStreamFormat) {
    throw StoreError(
        fmt::format("the stream {} has format {}, and this server reads up to {}: upgrade it",
                    jetstream_->name_of(stream_), part.format(), kStreamFormat),
        true);
  }
  return part;
}

void EntryLog::read_up_to(Position end, const Visit& visit) {
  while (position_ < end) {
    const stored::Part part = read_part(++position_);
    if (part.begins()) {
      open_entry_ = part.entry();
      open_data_.clear();
    } else if (part.entry() != open_entry_) {
      throw unreadable(jetstream_->name_of(stream_), position_);
    }
    open_data_ += part.data();
    last_part_ = Clock::now();
    if (!part.ends()) {
      continue;
    }
    open_entry_ = 0;
    if (!open_data_.empty()) {
      stored::Entry entry;
      if (!entry.ParseFromString(std::exchange(open_data_, {}))) {
        throw unreadable(jetstream_->name_of(stream_), position_);
      }
      if (part.previous() != cursor_.entry) {
        throw loss_in(jetstream_->name_of(stream_));
      }
      cursor_ = {position_, part.entry()};
      visit(std::move(entry), cursor_);
    }
  }
}

// A new leader answers before it has applied all that the old one confirmed. A write is applied
// after those, so an empty one serves as a barrier, whether it is confirmed or refused.
void EntryLog::confirm_leader(const JetStream::End& end) {
  stored::Part empty = first_part();
  empty.set_ends(true);
  // A stream that has lost its end refuses this, and so stays as it is.
  jetstream_->publish_with_retries(stream_, std::max(end.position, cursor_.position),
                                   empty.SerializeAsString());
  const std::optional<JetStream::End> confirmed = jetstream_->end_of(stream_);
  if (!confirmed || confirmed->leader != end.leader) {
    throw leader_change(jetstream_->name_of(stream_));
  }
  if (const auto& [position, entry] = cursor_;
      position > 0 && (confirmed->position < position || read_part(position).entry() != entry)) {
    throw loss_in(jetstream_->name_of(stream_));
  }
  leader_ = confirmed->leader;
  is_replicated_ = confirmed->is_replicated;
  position_ = cursor_.position;
}

bool EntryLog::read_to_end(const Visit& visit) {
  std::optional<JetStream::End> end = jetstream_->end_of(stream_);
  while (end && (end->leader != leader_ || end->position < position_)) {
    confirm_leader(*end);
    end = jetstream_->end_of(stream_);
  }
  if (end) {
    read_up_to(end->position, visit);
  }
  return end.has_value();
}

std::optional<StreamCursor> EntryLog::append(const stored::Entry& entry) {
  const std::string data = entry.SerializeAsString();
  if (data.empty()) {
    return cursor_;  // Readers would not count it.
  }
  const std::size_t most = jetstream_->largest_message();
  stored::Part part = first_part(entry);
  part.set_previous(cursor_.entry);
  for (std::size_t sent = 0; !part.ends(); sent += most) {
    part.set_begins(sent == 0);
    part.set_ends(sent + most >= data.size());
    part.set_data(data.substr(sent, most));
    if (!jetstream_->publish(stream_, position_, part.SerializeAsString())) {
      return std::nullopt;
    }
    ++position_;
    open_entry_ = 0;
  }
  // A new leader may have stored it while other servers still read from the old one, under its
  // lease.
  if (is_replicated_) {
    const std::optional<JetStream::End> end = jetstream_->end_of(stream_);
    if (end && (end->leader != leader_ || end->position < position_)) {
      throw leader_change(jetstream_->name_of(stream_));
    }
  }
  jetstream_->announce(stream_);
  return cursor_ = {position_, part.entry()};
}

void EntryLog::rewind(StreamCursor cursor) {
  cursor_ = cursor;
  position_ = cursor.position;
  open_entry_ = 0;
}

bool EntryLog::is_busy() const {
  return open_entry_ != 0 && open_entry_ != own_entry_ && Clock::now() < last_part_ + kClaimTimeout;
}

// A claim is an entry that begins and never ends. It needs no reading first, so it is quick.
void EntryLog::claim_next_write() {
  const stored::Part claim = first_part();
  own_entry_ = claim.entry();
  for (int attempt = 0; attempt < kClaimAttempts; ++attempt) {
    const std::optional<JetStream::End> end = jetstream_->end_of(stream_);
    if (!end || jetstream_->publish(stream_, end->position, claim.SerializeAsString())) {
      return;
    }
  }
}

}  // namespace fleettwin
