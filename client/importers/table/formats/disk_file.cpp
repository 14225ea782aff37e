#include "client/importers/table/formats/disk_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "client/importers/table/faults.h"

namespace fleettwin {
namespace {

constexpr std::string_view kUnreadable = "cannot be read";
constexpr std::string_view kNoRoom = "needs a scratch file in TMPDIR";

[[noreturn]] void fail(const std::filesystem::path& name, std::string_view failure) {
  throw FileError(name, 0, fmt::format("{}: {}", failure, std::generic_category().message(errno)));
}

}  // namespace

DiskFile::DiskFile(std::filesystem::path name, std::FILE* file, std::string_view failure)
    : name_(std::move(name)) {
  if (file == nullptr) {
    fail(name_, failure);
  }
  file_.reset(file, [](std::FILE* open) { static_cast<void>(std::fclose(open)); });
}

DiskFile DiskFile::open(const std::filesystem::path& path) {
  DiskFile file(path,
                path == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb"),
                kUnreadable);
  struct stat status{};
  fstat(file.descriptor(), &status);
  if (S_ISDIR(status.st_mode)) {
    throw FileError(path, 0, "is a folder, not a file");
  }
  if (S_ISREG(status.st_mode) && path != "-") {
    file.size_ = status.st_size;
    return file;
  }
  DiskFile copy = scratch(path);
  std::array<char, 65536> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.file_.get())) {
    copy.append({buffer.data(), count});
  }
  if (std::ferror(file.file_.get()) != 0) {
    fail(path, kUnreadable);
  }
  return copy;
}

DiskFile DiskFile::scratch(const std::filesystem::path& name) {
  std::string pattern = std::filesystem::temp_directory_path() / "fleettwin-XXXXXX";
  const int descriptor = mkostemp(pattern.data(), O_CLOEXEC);
  DiskFile file(name, descriptor < 0 ? nullptr : fdopen(descriptor, "r+b"), kNoRoom);
  unlink(pattern.c_str());
  return file;
}

std::string DiskFile::read(std::size_t offset, std::size_t count) const {
  std::string bytes(std::min(count, size_ - std::min(offset, size_)), '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t more = pread(descriptor(), bytes.data() + done, bytes.size() - done,
                               static_cast<off_t>(offset + done));
    if (more < 0) {
      fail(name_, kUnreadable);
    }
    if (more == 0) {
      throw FileError(name_, 0, "became shorter while it was being read");
    }
    done += more;
  }
  return bytes;
}

void DiskFile::append(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size() ||
      std::fflush(file_.get()) != 0) {
    fail(name_, kNoRoom);
  }
  size_ += bytes.size();
}

}  // namespace fleettwin
