#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "client/importers/table/formats/disk_file.h"

namespace fleettwin {

/// Sorts any number of entries in bounded memory: those that do not fit go to a scratch file in
/// sorted runs, which are merged as they are read.
class ExternalSorter {
 public:
  struct Entry {
    std::string key;
    std::size_t line = 0;
    std::string bytes;
  };

  /// `name` is for errors.
  explicit ExternalSorter(std::filesystem::path name, std::size_t memory = 16 << 20)
      : name_(std::move(name)), memory_(memory) {}

  void add(Entry entry);
  /// In order of key, and then of line.
  void for_each(const std::function<void(const Entry&)>& visit);

 private:
  void spill();

  std::filesystem::path name_;
  std::size_t memory_;
  std::vector<Entry> held_;
  std::size_t held_bytes_ = 0;
  std::optional<DiskFile> file_;
  std::vector<std::size_t> run_ends_;
};

}  // namespace fleettwin
