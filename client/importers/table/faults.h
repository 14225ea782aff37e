#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>

namespace fleettwin {

/// One or more faults in a user's file. Each is a line of the message that starts "file:line: ".
class FileError : public std::runtime_error {
 public:
  /// Line 0 stands for the whole file.
  FileError(const std::filesystem::path& file, std::size_t line, std::string_view reason);
  explicit FileError(const std::string& message) : std::runtime_error(message) {}
};

/// Gathers a file's faults, so that one run lists them all. Past a thousand, or twenty of one kind,
/// it only counts them.
class Faults {
 public:
  explicit Faults(std::filesystem::path file) : file_(std::move(file)) {}

  /// Faults are of one kind if `kind` is the same, or without it if the reason is.
  void add(std::size_t line, const std::string& reason, const std::string& kind = "");
  /// Adds one that is worded already, and that ended the reading.
  void add_last(const FileError& error);

  std::size_t count() const { return count_; }
  bool is_listed(std::size_t line) const { return listed_.contains(line); }
  const std::filesystem::path& file() const { return file_; }

  /// Throws a FileError that lists them by line, if there are any.
  void raise() const;

 private:
  struct Kind {
    std::size_t count = 0;
    std::size_t first_line = 0;
  };

  std::filesystem::path file_;
  std::multimap<std::size_t, std::string> listed_;
  std::map<std::string, Kind> kinds_;
  std::size_t count_ = 0;
};

}  // namespace fleettwin
