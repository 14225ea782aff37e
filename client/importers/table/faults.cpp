#include "client/importers/table/faults.h"

#include <fmt/core.h>

#include <limits>

namespace fleettwin {
namespace {

constexpr std::size_t kMostListed = 1000;
constexpr std::size_t kMostOfOneKind = 20;

}  // namespace

FileError::FileError(const std::filesystem::path& file, std::size_t line, std::string_view reason)
    : FileError(line == 0 ? fmt::format("{}: {}", file.string(), reason)
                          : fmt::format("{}:{}: {}", file.string(), line, reason)) {}

void Faults::add(std::size_t line, const std::string& reason, const std::string& kind) {
  ++count_;
  if (listed_.size() < kMostListed) {
    Kind& like = kinds_.try_emplace(kind.empty() ? reason : kind, Kind{0, line}).first->second;
    if (++like.count <= kMostOfOneKind) {
      listed_.emplace(line, FileError(file_, line, reason).what());
    }
  }
}

void Faults::add_last(const FileError& error) {
  ++count_;
  listed_.emplace(std::numeric_limits<std::size_t>::max(), error.what());
}

void Faults::raise() const {
  if (count_ == 0) {
    return;
  }
  std::string message = count_ > 1 ? fmt::format("{} has {} faults:", file_.string(), count_) : "";
  for (const auto& [line, text] : listed_) {
    message += (message.empty() ? "" : "\n") + text;
  }
  std::size_t unlisted = count_ - listed_.size();
  for (const auto& [name, like] : kinds_) {
    if (like.count > kMostOfOneKind) {
      message += fmt::format("\nand {} more like that on line {}", like.count - kMostOfOneKind,
                             like.first_line);
      unlisted -= like.count - kMostOfOneKind;
    }
  }
  throw FileError(unlisted > 0 ? fmt::format("{}\nand {} more", message, unlisted) : message);
}

}  // namespace fleettwin
