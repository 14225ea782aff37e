#include "server/store/sqlite_journal.h"

namespace fleettwin {

Journal::Listing SqliteJournal::listing() const {
  Listing listing;
  for (const FleetHead& head : table_.fleets()) {
    listing.followed.push_back(head.name);
  }
  return listing;
}

void SqliteJournal::append(FleetId fleet, const std::string& name, std::span<const Fact> facts) {
  table_.write([&](const FactTable::Writer& writer) {
    const Sequence last = writer.last_sequence(fleet);
    if (facts.front().sequence != last + 1 || (last == 0 && !writer.add_fleet(fleet, name))) {
      throw WriteConflict();
    }
    for (const Fact& fact : facts) {
      writer.insert(fleet, fact);
    }
  });
}

void SqliteJournal::erase(const FleetHead& head, const std::string& sender) {
  table_.write([&](const FactTable::Writer& writer) {
    if (writer.last_sequence(head.id) != head.sequence) {
      throw WriteConflict();
    }
    writer.erase(head.id);
    writer.insert(kServerJournal,
                  deletion_notice(head, sender, writer.last_sequence(kServerJournal) + 1));
  });
}

}  // namespace fleettwin
