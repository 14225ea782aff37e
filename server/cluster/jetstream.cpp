#include "server/cluster/jetstream.h"

#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "server/cluster/nats_connection.h"

namespace fleettwin {
namespace {

constexpr std::int64_t kLookMilliseconds = 1000;
constexpr std::int64_t kMessageMilliseconds = 2000;
constexpr std::int64_t kCreateMilliseconds = 5000;
// Replicas hear from their leader every second, and elect another after four at the soonest.
constexpr std::chrono::seconds kLease(3);
// Keeps each message well within its time limit, and leaves room for its headers.
constexpr std::int64_t kLargestMessage = 512 << 10;

using Message = Owned<natsMsg, natsMsg_Destroy>;

bool has_majority(const jsClusterInfo& cluster) {
  const std::span peers(cluster.Replicas, cluster.ReplicasLen);
  const auto heard = std::ranges::count_if(peers, [](const jsPeerInfo* peer) {
    return peer->Active > 0 && std::chrono::nanoseconds(peer->Active) < kLease;
  });
  return 2 * (heard + 1) > std::ssize(peers) + 1;
}

// libnats puts a description into its JSON as it is.
std::string without_markup(std::string text) {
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
      throw CutOff("there is no connection to NATS");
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

  NatsOptions options;
  std::string news_subject;
  NatsConnection connection;
  Owned<jsCtx, jsCtx_Destroy> context;
  Owned<natsSubscription, natsSubscription_Destroy> news;
};

JetStream::JetStream(const NatsOptions& options)
    : parts_(std::make_unique<Parts>(Parts{options, options.name + ".news"})) {
  parts_->connection = connect_to_nats(options);
  jsCtx* context = nullptr;
  require(natsConnection_JetStream(&context, parts_->connection.get(), nullptr), "JetStream");
  parts_->context.reset(context);
  natsSubscription* news = nullptr;
  require(
      natsConnection_SubscribeSync(&news, parts_->connection.get(), parts_->news_subject.c_str()),
      parts_->news_subject);
  parts_->news.reset(news);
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
  const std::string plain = without_markup(description);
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
  const std::string failure =
      fmt::format("cannot create the stream {} with {} replicas (--journal-replicas): {}", name,
                  config.Replicas, reason_of(status));
  if (code == JSStreamReplicasNotSupportedErr) {
    throw StoreError(failure);
  }
  throw CutOff(failure);
}

void JetStream::remove(FleetId stream) {
  const std::string name = name_of(stream);
  jsOptions options = within(kMessageMilliseconds);
  jsErrCode code{};
  const natsStatus status = js_DeleteStream(parts_->connected(), name.c_str(), &options, &code);
  if (status != NATS_OK && code != JSStreamNotFoundErr) {
    throw CutOff(fmt::format("cannot delete the stream {}: {}", name, reason_of(status)));
  }
}

std::optional<JetStream::End> JetStream::end_of(FleetId stream) {
  const std::string name = name_of(stream);
  jsOptions options = within(kLookMilliseconds);
  jsErrCode code{};
  jsStreamInfo* info = nullptr;
  const natsStatus status =
      js_GetStreamInfo(&info, parts_->connected(), name.c_str(), &options, &code);
  const Owned<jsStreamInfo, jsStreamInfo_Destroy> owned(info);
  if (code == JSStreamNotFoundErr) {
    return std::nullopt;
  }
  if (status != NATS_OK) {
    throw CutOff(
        fmt::format("the stream {} does not answer: {}", name,
                    status == NATS_NO_RESPONDERS ? "is JetStream enabled?" : reason_of(status)));
  }
  const jsClusterInfo* cluster = info->Cluster;
  if (cluster != nullptr &&
      (cluster->Leader == nullptr || *cluster->Leader == 0 || !has_majority(*cluster))) {
    throw CutOff(fmt::format("the stream {} has no leader with a majority", name));
  }
  // While the connection was down, the leader may have been restarted under the same name.
  return End{info->State.LastSeq, fmt::format("{} {}", cluster == nullptr ? "" : cluster->Leader,
                                              parts_->reconnections())};
}

std::string JetStream::read(FleetId stream, Position position) {
  const std::string name = name_of(stream);
  jsOptions options = within(kMessageMilliseconds);
  natsMsg* message = nullptr;
  const natsStatus status =
      js_GetMsg(&message, parts_->connected(), name.c_str(), position, &options, nullptr);
  const Message owned(message);
  if (status != NATS_OK) {
    throw CutOff(fmt::format("cannot read message {} of the stream {}: {}", position, name,
                             reason_of(status)));
  }
  return {natsMsg_GetData(message), static_cast<std::size_t>(natsMsg_GetDataLength(message))};
}

bool JetStream::publish(FleetId stream, Position after, std::string_view message) {
  natsMsg* sent = nullptr;
  require(natsMsg_Create(&sent, parts_->subject_of(stream).c_str(), nullptr, message.data(),
                         static_cast<int>(message.size())),
          "libnats");
  const Message owned(sent);
  // jsPubOptions cannot expect an empty stream. The like check for one subject would let fleets
  // share a stream, but NATS 2.9 makes it before replicating, and so can let two writers pass.
  require(natsMsgHeader_Set(sent, "Nats-Expected-Last-Sequence", std::to_string(after).c_str()),
          "libnats");
  jsPubOptions options;
  jsPubOptions_Init(&options);
  options.MaxWait = kMessageMilliseconds;
  jsErrCode code{};
  jsPubAck* receipt = nullptr;
  const natsStatus status = js_PublishMsg(&receipt, parts_->connected(), sent, &options, &code);
  jsPubAck_Destroy(receipt);
  if (status != NATS_OK && code != JSStreamWrongLastSequenceErr) {
    throw CutOff(fmt::format("the stream {} did not confirm a write: {}", name_of(stream),
                             reason_of(status)));
  }
  return status == NATS_OK;
}

void JetStream::announce(FleetId stream) {
  natsConnection_PublishString(parts_->connection.get(), parts_->news_subject.c_str(),
                               std::to_string(stream).c_str());
}

std::set<FleetId> JetStream::await_announcements(std::chrono::milliseconds most) {
  std::set<FleetId> streams;
  natsMsg* message = nullptr;
  while (natsSubscription_NextMsg(&message, parts_->news.get(),
                                  streams.empty() ? most.count() : 0) == NATS_OK) {
    const Message owned(message);
    FleetId stream = kServerJournal;
    const char* text = natsMsg_GetData(message);
    streams.insert(text != nullptr && absl::SimpleAtoi(text, &stream) ? stream : kServerJournal);
  }
  return streams;
}

}  // namespace fleettwin
