#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace fleettwin {

/// Bytes that can be read from any place, and more than once. Copies share them. Every failure
/// throws FileError.
class DiskFile {
 public:
  /// "-" is standard input. That, like any pipe, is first copied to a scratch file.
  static DiskFile open(const std::filesystem::path& path);
  /// An empty file in TMPDIR, which goes with the last copy. Errors give it this name.
  static DiskFile scratch(const std::filesystem::path& name);

  /// Fewer bytes only at the end.
  std::string read(std::size_t offset, std::size_t count) const;
  void append(std::string_view bytes);

  std::size_t size() const { return size_; }
  int descriptor() const { return fileno(file_.get()); }
  const std::filesystem::path& name() const { return name_; }

 private:
  DiskFile(std::filesystem::path name, std::FILE* file, std::string_view failure);

  std::filesystem::path name_;
  std::shared_ptr<std::FILE> file_;
  std::size_t size_ = 0;
};

}  // namespace fleettwin
