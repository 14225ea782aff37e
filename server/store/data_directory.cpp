#include "server/store/data_directory.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "server/store/store_error.h"

namespace fleettwin {

void sync_to_disk(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (error != 0) {
    throw StoreError(
        fmt::format("cannot sync {}: {}", path.string(), std::generic_category().message(error)));
  }
}

DataDirectory::DataDirectory(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  if (std::filesystem::create_directories(path_, error)) {
    sync_to_disk(path_ / "..");
  }
  if (!error) {
    lock_ = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) == 0) {
      return;
    }
    error.assign(errno, std::generic_category());
  }
  if (lock_ >= 0) {
    close(lock_);
  }
  throw StoreError(fmt::format(
      "cannot use the data directory {}: {}", path_.string(),
      error == std::errc::operation_would_block ? "another server has it" : error.message()));
}

std::filesystem::path DataDirectory::facts_in(const std::filesystem::path& path) {
  const bool is_node = !exists(path / kJournal) && exists(path / kReplica);
  return path / (is_node ? kReplica : kJournal);
}

DataDirectory::~DataDirectory() {
  close(lock_);
}

}  // namespace fleettwin
