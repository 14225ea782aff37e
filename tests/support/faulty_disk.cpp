// Preloaded into a server, this becomes SQLite's default VFS. While the folder that
// FLEETTWIN_DISK_FAULTS names has a file "full", writes fail as on a full disk. While it has a file
// "sync", they succeed and syncs fail.

#include <sqlite3.h>
#include <unistd.h>

#include <cstdlib>
#include <map>
#include <mutex>
#include <string>

namespace {

// A file's methods lead back to those that they wrap.
struct Methods {
  sqlite3_io_methods faulty;
  const sqlite3_io_methods* real;
};

sqlite3_vfs* real_vfs = nullptr;

const sqlite3_io_methods& real_methods(const sqlite3_file* file) {
  return *reinterpret_cast<const Methods*>(file->pMethods)->real;
}

bool has_fault(const char* name) {
  return access((std::string(secure_getenv("FLEETTWIN_DISK_FAULTS")) + "/" + name).c_str(), F_OK) ==
         0;
}

int write_file(sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
  return has_fault("full") ? SQLITE_FULL : real_methods(file).xWrite(file, bytes, size, offset);
}

int sync_file(sqlite3_file* file, int flags) {
  return has_fault("sync") ? SQLITE_IOERR_FSYNC : real_methods(file).xSync(file, flags);
}

int open_file(sqlite3_vfs* /*vfs*/, const char* name, sqlite3_file* file, int flags, int* granted) {
  static std::mutex mutex;
  static std::map<const sqlite3_io_methods*, Methods> wrappers;
  const int result = real_vfs->xOpen(real_vfs, name, file, flags, granted);
  if (file->pMethods != nullptr) {
    Methods methods{*file->pMethods, file->pMethods};
    methods.faulty.xWrite = write_file;
    methods.faulty.xSync = sync_file;
    const std::lock_guard lock(mutex);
    file->pMethods = &wrappers.try_emplace(file->pMethods, methods).first->second.faulty;
  }
  return result;
}

[[gnu::constructor]] void install() {
  static sqlite3_vfs faulty;
  real_vfs = sqlite3_vfs_find(nullptr);
  faulty = *real_vfs;
  faulty.zName = "faulty";
  faulty.xOpen = open_file;
  sqlite3_vfs_register(&faulty, 1);
}

}  // namespace
