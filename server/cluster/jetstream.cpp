#include "server/cluster/jetstream.h"

#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <span>

#include "server/cluster/nats_connection.h"

namespace fleettwin {
namespace {

constexpr std::int64_t kInfoMilliseconds = 1000;
constexpr std::int64_t kMessageMilliseconds = 2000;
constexpr std::int64_t kCreateMilliseconds = 5000;
// A leader hears from its replicas every second, and is trusted for this long after it last heard
// from a majority. They may elect another meanwhile, so a new leader is trusted only after as long.
constexpr std::chrono::seconds kLease(2);
constexpr std::chrono::seconds kRepublishTimeout(5);
// Keeps each message well within its time limit, and leaves room for its headers.
constexpr std::int64_t kLargestMessage = 512 << 10;

using Clock = std::chrono::steady_clock;
using StreamInfo = Owned<jsStreamInfo, jsStreamInfo_Destroy>;
using Message = Owned<natsMsg, natsMsg_Destroy>;

bool has_majority(const jsClusterInfo& cluster, Clock::duration within) {
  const std::span peers(cluster.Replicas, cluster.ReplicasLen);
  const auto heard = std::ranges::count_if(peers, [&](const jsPeerInfo* peer) {
    return peer->Active > 0 && std::chrono::nanoseconds(peer->Active) < within;
  });
  return 2 * (heard + 1) > std::ssize(peers) + 1;
}

// libnats puts a description into its JSON as it is.
std::string json_safe(std::string text) {
  std::ranges::replace_if(
      text,
      [](char letter) { return letter < ' ' || letter > '~' || letter == '"' || letter == '\\'; },
      '?');
  return text;
}

jsOptions within(std::int64_t milliseconds) {
  jsOptions options;
  jsOptions_Init(&options);
  options.Wait = milliseconds;
  return options;
}

}  // namespace

struct JetStream::Parts {
  std::string subject_of(FleetId stream) const {
    return fmt::format("{}.journal.{}", options.name, stream);
  }

  // While it reconnects, libnats would keep a message and send it later.
  jsCtx* connected() const {
    if (natsConnection_Status(connection.get()) != NATS_CONN_STATUS_CONNECTED) {
      throw JournalUnreachable("there is no connection to NATS");
    }
    return context.get();
  }

  std::uint64_t reconnections() const {
    natsStatistics* statistics = nullptr;
    require(natsStatistics_Create(&statistics), "libnats");
    const Owned<natsStatistics, natsStatistics_Destroy> owned(statistics);
    natsConnection_GetStats(connection.get(), statistics);
    std::uint64_t count = 0;
    natsStatistics_GetCounts(statistics, nullptr, nullptr, nullptr, nullptr, &count);
    return count;
  }

  /// Null if there is no such stream.
  StreamInfo stream_info(const std::string& name) const;
  bool has_previous_lease_expired(FleetId stream, const std::string& leader);
  Message compose(FleetId stream, Position after, std::string_view data) const;
  /// NATS_MISMATCH if the stream does not end where the message expects.
  natsStatus send(const Message& message, std::int64_t milliseconds) const;

  struct LeaderTerm {
    std::string leader;
    Clock::time_point trusted_from;
  };

  NatsOptions options;
  std::string announcement_subject;
  NatsConnection connection;
  Owned<jsCtx, jsCtx_Destroy> context;
  Owned<natsSubscription, natsSubscription_Destroy> announcements;
  std::mutex mutex;
  std::map<FleetId, LeaderTerm> terms;
};

JetStream::JetStream(const NatsOptions& options)
    : parts_(new Parts{options, options.name + ".news"}) {
  parts_->connection = connect_to_nats(options);
  jsCtx* context = nullptr;
  require(natsConnection_JetStream(&context, parts_->connection.get(), nullptr), "JetStream");
  parts_->context.reset(context);
  natsSubscription* announcements = nullptr;
  require(natsConnection_SubscribeSync(&announcements, parts_->connection.get(),
                                       parts_->announcement_subject.c_str()),
          parts_->announcement_subject);
  parts_->announcements.reset(announcements);
}

JetStream::~JetStream() = default;

std::string JetStream::name_of(FleetId stream) const {
  return fmt::format("{}_{}", parts_->options.name, stream);
}

std::size_t JetStream::largest_message() const {
  return std::min(natsConnection_GetMaxPayload(parts_->connection.get()) / 2, kLargestMessage);
}

void JetStream::create(FleetId stream, const std::string& description) {
  const std::string name = name_of(stream);
  const std::string subject = parts_->subject_of(stream);
  const std::string plain = json_safe(description);
  const char* subjects = subject.c_str();
  jsStreamConfig config;
  jsStreamConfig_Init(&config);
  config.Name = name.c_str();
  config.Description = plain.c_str();
  config.Subjects = &subjects;
  config.SubjectsLen = 1;
  config.Storage = js_FileStorage;
  config.Replicas = parts_->options.replicas;
  // Whatever limit is set later, no old message may make way for a new one.
  config.Discard = js_DiscardNew;
  config.DenyDelete = true;
  config.DenyPurge = true;
  jsOptions options = within(kCreateMilliseconds);
  jsErrCode code{};
  const natsStatus status = js_AddStream(nullptr, parts_->connected(), &config, &options, &code);
  if (status == NATS_OK || code == JSStreamNameExistErr) {
    return;
  }
  const std::string failure = fmt::format(
      "cannot create the stream {}, which needs {} NATS nodes up (--journal-replicas): {}", name,
      config.Replicas, reason_of(status));
  if (code == JSStreamReplicasNotSupportedErr) {
    throw StoreError(failure);
  }
  throw JournalUnreachable(failure);
}

void JetStream::remove(FleetId stream) {
  const std::string name = name_of(stream);
  jsOptions options = within(kMessageMilliseconds);
  jsErrCode code{};
  const natsStatus status = js_DeleteStream(parts_->connected(), name.c_str(), &options, &code);
  if (status != NATS_OK && code != JSStreamNotFoundErr) {
    throw JournalUnreachable(
        fmt::format("cannot delete the stream {}: {}", name, reason_of(status)));
  }
}

StreamInfo JetStream::Parts::stream_info(const std::string& name) const {
  jsOptions wait = within(kInfoMilliseconds);
  jsErrCode code{};
  jsStreamInfo* info = nullptr;
  const natsStatus status = js_GetStreamInfo(&info, connected(), name.c_str(), &wait, &code);
  if (status != NATS_OK && code != JSStreamNotFoundErr) {
    throw JournalUnreachable(
        fmt::format("the stream {} does not answer: {}", name,
                    status == NATS_NO_RESPONDERS ? "is JetStream enabled?" : reason_of(status)));
  }
  return StreamInfo(info);
}

bool JetStream::Parts::has_previous_lease_expired(FleetId stream, const std::string& leader) {
  const std::lock_guard lock(mutex);
  LeaderTerm& term = terms.try_emplace(stream, LeaderTerm{leader}).first->second;
  if (term.leader != leader) {
    term = {leader, Clock::now() + kLease};
  }
  return Clock::now() >= term.trusted_from;
}

std::optional<JetStream::End> JetStream::end_of(FleetId stream) {
  const std::string name = name_of(stream);
  const StreamInfo info = parts_->stream_info(name);
  if (!info) {
    return std::nullopt;
  }
  const jsClusterInfo* cluster = info->Cluster;
  const std::string leader =
      cluster == nullptr || cluster->Leader == nullptr ? "" : cluster->Leader;
  const bool is_replicated = cluster != nullptr && info->Config->Replicas > 1;
  if (is_replicated && (leader.empty() || !has_majority(*cluster, kLease))) {
    throw JournalUnreachable(fmt::format("the stream {} has no leader with a majority", name));
  }
  if (is_replicated && !parts_->has_previous_lease_expired(stream, leader)) {
    throw JournalUnreachable(fmt::format("the stream {} has just changed its leader", name));
  }
  // While the connection was down, the leader may have been restarted under the same name.
  return End{info->State.LastSeq, fmt::format("{} {}", leader, parts_->reconnections()),
             is_replicated};
}

std::string JetStream::read(FleetId stream, Position position) {
  const std::string name = name_of(stream);
  jsOptions options = within(kMessageMilliseconds);
  natsMsg* message = nullptr;
  const natsStatus status =
      js_GetMsg(&message, parts_->connected(), name.c_str(), position, &options, nullptr);
  const Message owned(message);
  if (status != NATS_OK) {
    throw JournalUnreachable(fmt::format("cannot read message {} of the stream {}: {}", position,
                                         name, reason_of(status)));
  }
  return {natsMsg_GetData(message), static_cast<std::size_t>(natsMsg_GetDataLength(message))};
}

Message JetStream::Parts::compose(FleetId stream, Position after, std::string_view data) const {
  natsMsg* message = nullptr;
  require(natsMsg_Create(&message, subject_of(stream).c_str(), nullptr, data.data(),
                         static_cast<int>(data.size())),
          "libnats");
  Message owned(message);
  // The header is set by hand, as jsPubOptions cannot expect an empty stream. A per-subject check
  // would let fleets share a stream, but NATS 2.9 makes it before replicating, and so can let two
  // writers pass.
  require(natsMsgHeader_Set(message, "Nats-Expected-Last-Sequence", std::to_string(after).c_str()),
          "libnats");
  return owned;
}

natsStatus JetStream::Parts::send(const Message& message, std::int64_t milliseconds) const {
  jsPubOptions wait;
  jsPubOptions_Init(&wait);
  wait.MaxWait = milliseconds;
  jsErrCode code{};
  jsPubAck* receipt = nullptr;
  const natsStatus status = js_PublishMsg(&receipt, connected(), message.get(), &wait, &code);
  jsPubAck_Destroy(receipt);
  return code == JSStreamWrongLastSequenceErr ? NATS_MISMATCH : status;
}

bool JetStream::publish(FleetId stream, Position after, std::string_view message) {
  const natsStatus status =
      parts_->send(parts_->compose(stream, after, message), kMessageMilliseconds);
  if (status != NATS_OK && status != NATS_MISMATCH) {
    throw JournalUnreachable(fmt::format("the stream {} did not confirm a write: {}",
                                         name_of(stream), reason_of(status)));
  }
  return status == NATS_OK;
}

// Once a stream has refused writes, a NATS 2.9.10 node that leads it for a second time numbers its
// proposals from where it left off. They are dropped without a word until that number has caught
// up, which at one for each time limit would take hours. So while the replicas are seen to take
// them, they are sent ever faster, though slowly enough to overshoot by little.
void JetStream::publish_with_retries(FleetId stream, Position after, std::string_view message) {
  const Message copy = parts_->compose(stream, after, message);
  const auto deadline = Clock::now() + kRepublishTimeout;
  for (int sent = 0; Clock::now() < deadline; sent += 1 + sent / 16) {
    const auto start = Clock::now();
    for (int more = 0; more < sent / 16; ++more) {
      natsConnection_PublishMsg(parts_->connection.get(), copy.get());
    }
    const natsStatus status = parts_->send(copy, sent == 0 ? kInfoMilliseconds : 20);
    if (status == NATS_OK || status == NATS_MISMATCH) {
      return;
    }
    const StreamInfo info = status == NATS_TIMEOUT ? parts_->stream_info(name_of(stream)) : nullptr;
    if (!info || info->State.LastSeq != after || info->Cluster == nullptr ||
        !has_majority(*info->Cluster, Clock::now() - start)) {
      break;
    }
  }
  publish(stream, after, message);
}

void JetStream::announce(FleetId stream) {
  natsConnection_PublishString(parts_->connection.get(), parts_->announcement_subject.c_str(),
                               std::to_string(stream).c_str());
}

std::set<FleetId> JetStream::await_announcements(std::chrono::milliseconds most) {
  std::set<FleetId> streams;
  natsMsg* message = nullptr;
  while (natsSubscription_NextMsg(&message, parts_->announcements.get(),
                                  streams.empty() ? most.count() : 0) == NATS_OK) {
    const Message owned(message);
    FleetId stream = kServerJournal;
    const char* text = natsMsg_GetData(message);
    streams.insert(text != nullptr && absl::SimpleAtoi(text, &stream) ? stream : kServerJournal);
  }
  return streams;
}

}  // namespace fleettwin
