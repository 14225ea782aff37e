#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "client/importers/external_sorter.h"
#include "client/importers/table/faults.h"

namespace fleettwin {

/// Some facts of a file. Whatever the server refuses of them can be traced to a line.
template <class Message>
struct Imported {
  std::vector<Message> items;
  /// The line on which each item starts.
  std::vector<std::size_t> lines;
};

/// A file that has been read to its end: its faults, and the facts of its sound rows. Those go to
/// a scratch file if they are many, so they can be read more than once in bounded memory.
template <class Message>
struct FactFile {
  using Visit = std::function<void(Message, std::size_t line)>;

  Faults faults;
  std::size_t count = 0;
  std::function<void(const Visit&)> for_each;

  /// A batch fits in one request.
  void for_each_batch(const std::function<void(const Imported<Message>&)>& visit) const {
    constexpr std::size_t kMostItems = 20'000;
    constexpr std::size_t kMostBytes = 4 << 20;
    Imported<Message> batch;
    std::size_t bytes = 0;
    for_each([&](Message item, std::size_t line) {
      if (batch.items.size() == kMostItems || bytes > kMostBytes) {
        visit(batch);
        batch = {};
        bytes = 0;
      }
      bytes += item.ByteSizeLong();
      batch.items.push_back(std::move(item));
      batch.lines.push_back(line);
    });
    if (!batch.items.empty()) {
      visit(batch);
    }
  }

  /// In memory, and in the file's order. Throws the faults if there are any.
  Imported<Message> all() const {
    faults.raise();
    std::map<std::size_t, Message> by_line;
    for_each([&](Message item, std::size_t line) { by_line[line] = std::move(item); });
    Imported<Message> whole;
    for (auto& [line, item] : by_line) {
      whole.items.push_back(std::move(item));
      whole.lines.push_back(line);
    }
    return whole;
  }
};

/// A file whose facts are few enough to be held in memory.
template <class Message>
FactFile<Message> held_facts(const Faults& faults, Imported<Message> facts) {
  const std::size_t count = facts.items.size();
  return {faults, count, [held = std::move(facts)](const typename FactFile<Message>::Visit& visit) {
            for (std::size_t i = 0; i < held.items.size(); ++i) {
              visit(held.items[i], held.lines[i]);
            }
          }};
}

/// FactFile::for_each for a sorter whose entries each hold one message, and have no key.
template <class Message>
auto in_line_order(std::shared_ptr<ExternalSorter> sorter) {
  return [sorter = std::move(sorter)](const typename FactFile<Message>::Visit& visit) {
    sorter->for_each([&](const ExternalSorter::Entry& entry) {
      Message message;
      message.ParseFromString(entry.bytes);
      visit(std::move(message), entry.line);
    });
  };
}

}  // namespace fleettwin
