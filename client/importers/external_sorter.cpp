#include "client/importers/external_sorter.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <queue>
#include <tuple>
#include <utility>

namespace fleettwin {
namespace {

using Entry = ExternalSorter::Entry;
// The line, and the sizes of the key and the bytes that follow it.
using Prefix = std::array<std::size_t, 3>;

constexpr std::size_t kBuffer = 1 << 15;

bool precedes(const Entry& left, const Entry& right) {
  return std::tie(left.key, left.line) < std::tie(right.key, right.line);
}

// Reads one sorted run. It holds only the key of its next entry, as there may be very many runs.
class RunReader {
 public:
  RunReader(const DiskFile& file, std::size_t start, std::size_t end)
      : file_(&file), offset_(start), end_(end) {}

  const Entry& head() const { return head_; }

  bool advance() {
    if (offset_ == end_) {
      return false;
    }
    Prefix prefix{};
    std::memcpy(prefix.data(), take(sizeof prefix).data(), sizeof prefix);
    head_ = {take(prefix[1]), prefix[0]};
    unread_bytes_ = prefix[2];
    return true;
  }

  Entry take_entry() { return {head_.key, head_.line, take(unread_bytes_)}; }

 private:
  std::string take(std::size_t count) {
    const std::size_t start = std::exchange(offset_, offset_ + count);
    if (count > kBuffer) {
      return file_->read(start, count);
    }
    if (offset_ > buffered_at_ + buffer_.size()) {
      buffer_ = file_->read(start, kBuffer);
      buffered_at_ = start;
    }
    return buffer_.substr(start - buffered_at_, count);
  }

  const DiskFile* file_;
  std::size_t offset_;
  std::size_t end_;
  std::string buffer_;
  std::size_t buffered_at_ = 0;
  Entry head_;
  std::size_t unread_bytes_ = 0;
};

}  // namespace

void ExternalSorter::add(Entry entry) {
  held_bytes_ += 2 * sizeof entry + entry.key.size() + entry.bytes.size();
  held_.push_back(std::move(entry));
  if (held_bytes_ > memory_) {
    spill();
  }
}

void ExternalSorter::spill() {
  DiskFile& file = file_ ? *file_ : file_.emplace(DiskFile::scratch(name_));
  std::ranges::sort(held_, precedes);
  std::string bytes;
  for (const Entry& entry : held_) {
    const Prefix prefix{entry.line, entry.key.size(), entry.bytes.size()};
    bytes.append(reinterpret_cast<const char*>(prefix.data()), sizeof prefix);
    bytes.append(entry.key).append(entry.bytes);
    if (bytes.size() > kBuffer || &entry == &held_.back()) {
      file.append(std::exchange(bytes, {}));
    }
  }
  run_ends_.push_back(file.size());
  held_ = std::vector<Entry>();
  held_bytes_ = 0;
}

void ExternalSorter::for_each(const std::function<void(const Entry&)>& visit) {
  if (!file_) {
    std::ranges::sort(held_, precedes);
    std::ranges::for_each(held_, visit);
    return;
  }
  if (!held_.empty()) {
    spill();
  }
  std::vector<RunReader> runs;
  for (std::size_t start = 0; const std::size_t end : run_ends_) {
    runs.emplace_back(*file_, std::exchange(start, end), end);
  }
  const auto follows = [](RunReader* left, RunReader* right) {
    return precedes(right->head(), left->head());
  };
  std::priority_queue<RunReader*, std::vector<RunReader*>, decltype(follows)> waiting;
  for (RunReader& run : runs) {
    run.advance();
    waiting.push(&run);
  }
  while (!waiting.empty()) {
    RunReader* run = waiting.top();
    waiting.pop();
    visit(run->take_entry());
    if (run->advance()) {
      waiting.push(run);
    }
  }
}

}  // namespace fleettwin
