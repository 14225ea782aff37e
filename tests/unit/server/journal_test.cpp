// One suite for both journals, and then what only a shared one does.

#include <gmock/gmock.h>

#include <random>
#include <thread>

#include "cluster/entry.pb.h"
#include "server/cluster/nats_journal.h"
#include "server/store/sqlite_journal.h"
#include "tests/support/nats_cluster.h"

namespace fleettwin {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

constexpr const char* kTail = "T'; DROP TABLE facts; --";
constexpr const char* kName = "a.b *> \"c\"/\xc3\xa9";

Fact flight_fact(Sequence sequence, std::uint32_t number, const std::string& body = "") {
  return {{FactKind::kFlight, kTail, number}, body, sequence, 1000 * sequence, "gateway"};
}

std::vector<Fact> all_facts(const Journal& journal, FleetId fleet) {
  std::vector<Fact> facts;
  journal.reader().scan(fleet,
                        {.until = journal.reader().last_sequence(fleet), .with_replaces = true},
                        [&](const Fact& fact) {
                          facts.push_back(fact);
                          return true;
                        });
  return facts;
}

class Journals : public testing::TestWithParam<std::string> {
 protected:
  /// As a server that starts now finds the journal. One of a cluster has an empty disk.
  std::unique_ptr<Journal> open() {
    if (GetParam() == "Sqlite") {
      return std::make_unique<SqliteJournal>(folder.path() / "journal.db");
    }
    if (!nats) {
      nats.emplace(1);
    }
    auto journal =
        std::make_unique<NatsJournal>(folder.path() / std::to_string(++opened), nats->options());
    journal->join();
    return journal;
  }

  /// The one message of a new entry, or of the first part of one.
  static std::string part(std::uint32_t format, bool ends, const std::string& data) {
    stored::Part part;
    part.set_format(format);
    part.set_entry(1);
    part.set_begins(true);
    part.set_ends(ends);
    part.set_data(data);
    return part.SerializeAsString();
  }

  void publish(FleetId stream, const std::string& message) const {
    JetStream jetstream(nats.value().options());
    ASSERT_TRUE(jetstream.publish(stream, jetstream.end_of(stream).value().position, message));
  }

  ScratchFolder folder;
  std::optional<NatsCluster> nats;
  int opened = 0;
};

TEST_P(Journals, ReadFactsAsTheyStoodAtAnySequence) {
  const std::string binary("a\0\xff", 3);
  open()->append(7, kName,
                 {{flight_fact(1, 2, binary), flight_fact(2, 1), flight_fact(3, 2, "new")}});
  const auto journal = open();
  const JournalReader& reader = journal->reader();
  EXPECT_THAT(reader.current(7, {FactKind::kFlight, 2, kTail}),
              ElementsAre(Field(&Fact::body, ""), Field(&Fact::body, binary)));
  EXPECT_THAT(
      reader.current(7, {FactKind::kFlight, 3, kTail, 2, 2}),
      ElementsAre(testing::AllOf(Field(&Fact::body, "new"), Field(&Fact::recorded_by, "gateway"))));
  EXPECT_THAT(all_facts(*journal, 7),
              ElementsAre(Field(&Fact::replaces, false), Field(&Fact::replaces, false),
                          Field(&Fact::replaces, true)));
  EXPECT_THAT(reader.flight_numbers(7, kTail), ElementsAre(1, 2));
  EXPECT_EQ(reader.sequence_at(7, 2500), 2);
  EXPECT_EQ(reader.fleet(kName).value().sequence, 3);
  EXPECT_THAT(journal->listing().followed, ElementsAre(kName));
}

TEST_P(Journals, KeepNothingOfAnAppendThatDoesNotContinueTheFleet) {
  const auto first = open();
  first->append(7, kName, {{flight_fact(1, 1)}});
  const auto second = open();
  first->append(7, kName, {{flight_fact(2, 2, "first")}});
  EXPECT_THROW(second->append(7, kName, {{flight_fact(2, 2, "second"), flight_fact(3, 3)}}),
               WriteConflict);
  EXPECT_THROW(second->append(7, kName, {{flight_fact(4, 4)}}), WriteConflict);
  EXPECT_THROW(second->append(8, kName, {{flight_fact(1, 1)}}), WriteConflict);
  EXPECT_THAT(all_facts(*second, 7), ElementsAre(testing::_, Field(&Fact::body, "first")));
  second->append(7, kName, {{flight_fact(3, 3)}});
  EXPECT_THAT(open()->reader().fleets(), ElementsAre(Field(&FleetHead::sequence, 3)));
}

TEST_P(Journals, HoldAFactOfSeveralMegabytes) {
  std::string noise(3'000'000, 0);
  std::seed_seq seed{1};
  std::mt19937 random(seed);
  std::ranges::generate(noise, [&] { return static_cast<char>(random()); });
  open()->append(7, kName, {{flight_fact(1, 1, noise), flight_fact(2, 2, "after")}});
  const std::vector<Fact> facts = all_facts(*open(), 7);
  ASSERT_EQ(facts.size(), 2);
  EXPECT_TRUE(facts[0].body == noise);
  EXPECT_EQ(facts[1].body, "after");
}

TEST_P(Journals, EraseAFleetOnlyAsItWasSeenAndNoteWhoDid) {
  const auto first = open();
  first->append(7, kName, {{flight_fact(1, 1)}});
  const auto second = open();
  first->append(7, kName, {{flight_fact(2, 2)}});
  EXPECT_THROW(second->erase({7, kName, 1}, "owner"), WriteConflict);
  second->erase({7, kName, 2}, "owner");
  EXPECT_THROW(second->append(7, kName, {{flight_fact(3, 3)}}), WriteConflict);
  second->append(8, kName, {{flight_fact(1, 9)}});
  first->catch_up(kName);
  EXPECT_THAT(all_facts(*first, 7), IsEmpty());
  EXPECT_THAT(first->reader().flight_numbers(8, kTail), ElementsAre(9));
  EXPECT_THAT(all_facts(*open(), kServerJournal), ElementsAre(Field(&Fact::recorded_by, "owner")));
}

TEST_P(Journals, GiveEachSequenceToExactlyOneOfSeveralWriters) {
  constexpr std::uint32_t kEach = 25;
  const std::array journals{open(), open(), open()};
  std::array<std::vector<Sequence>, 3> won;
  {
    std::vector<std::jthread> writers;
    for (std::size_t i = 0; i < journals.size(); ++i) {
      writers.emplace_back([&, i] {
        for (int attempt = 0; attempt < 100'000 && won.at(i).size() < kEach; ++attempt) {
          const Sequence next = journals.at(i)->reader().last_sequence(kServerJournal) + 1;
          try {
            journals.at(i)->append(kServerJournal, "", {{flight_fact(next, 1, std::to_string(i))}});
            won.at(i).push_back(next);
          } catch (const WriteConflict&) {
            continue;
          }
        }
      });
    }
  }
  const std::vector<Fact> facts = all_facts(*open(), kServerJournal);
  ASSERT_EQ(facts.size(), 3 * kEach);
  for (std::size_t i = 0; i < won.size(); ++i) {
    for (const Sequence sequence : won.at(i)) {
      EXPECT_EQ(facts.at(sequence - 1).body, std::to_string(i));
    }
  }
}

using SharedJournal = Journals;

TEST_P(SharedJournal, PassesOverAnEntryWhoseWriterDied) {
  const auto journal = open();
  journal->append(7, kName, {{flight_fact(1, 1)}});
  publish(7, part(1, false, "half of an entry"));
  journal->append(7, kName, {{flight_fact(2, 2)}});
  EXPECT_THAT(open()->reader().flight_numbers(7, kTail), ElementsAre(1, 2));
}

TEST_P(SharedJournal, FinishesADeletionWhoseServerDied) {
  const auto journal = open();
  journal->append(7, kName, {{flight_fact(1, 1)}});
  JetStream jetstream(nats.value().options());
  EntryLog log(jetstream, 7, {});
  log.read_to_end([](const stored::Entry&, StreamCursor) {});
  stored::Entry closing;
  closing.set_closed_by("owner");
  ASSERT_TRUE(log.append(closing));
  EXPECT_THROW(journal->append(7, kName, {{flight_fact(2, 2)}}), WriteConflict);
  EXPECT_THAT(journal->listing().followed, IsEmpty());
  EXPECT_THAT(all_facts(*open(), kServerJournal), ElementsAre(Field(&Fact::recorded_by, "owner")));
  EXPECT_FALSE(jetstream.end_of(7));
}

TEST_P(SharedJournal, StopsAtAMessageThatItCannotRead) {
  const auto journal = open();
  journal->append(7, "newer", {{flight_fact(1, 1)}});
  journal->append(8, "damaged", {{flight_fact(1, 1)}});
  publish(7, part(99, true, ""));
  publish(8, part(1, true, "\xff"));
  EXPECT_THAT([&] { journal->catch_up("newer"); },
              ThrowsMessage<StoreError>(HasSubstr("format 99")));
  EXPECT_THAT([&] { journal->catch_up("damaged"); },
              ThrowsMessage<StoreError>(HasSubstr("damaged")));
  EXPECT_THROW(journal->append(7, "newer", {{flight_fact(2, 2)}}), StoreError);
}

std::string name_of(const testing::TestParamInfo<std::string>& kind) {
  return kind.param;
}

INSTANTIATE_TEST_SUITE_P(Both, Journals, testing::Values("Sqlite", "Nats"), name_of);
INSTANTIATE_TEST_SUITE_P(Only, SharedJournal, testing::Values("Nats"), name_of);

}  // namespace
}  // namespace fleettwin
