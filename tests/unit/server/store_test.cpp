#include <gmock/gmock.h>

#include "server/store/data_directory.h"
#include "server/store/snapshot_store.h"
#include "server/store/sqlite_journal.h"
#include "tests/support/files.h"

namespace fleettwin {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class Store : public testing::Test {
 protected:
  static Fact flight(Sequence sequence, std::uint32_t number, const std::string& body) {
    return {{FactKind::kFlight, "T'; DROP TABLE facts; --", number}, body, sequence};
  }

  void tamper(const std::string& sql) const {
    Database(file, Database::Access::kWrite).run_script(sql);
  }

  ScratchFolder folder;
  std::filesystem::path file = folder.path() / "test.db";
  SnapshotOwner owner{1, "T1", "panel"};
};

TEST_F(Store, JournalKeepsNothingOfAnAppendThatFails) {
  SqliteJournal journal(file);
  journal.append(7, "trial", {{flight(1, 1, "")}});
  EXPECT_THROW(journal.append(7, "trial", {{flight(2, 2, ""), flight(1, 3, "")}}), StoreError);
  EXPECT_EQ(journal.reader().fleets().at(0).sequence, 1);
  journal.append(7, "trial", {{flight(2, 2, "")}});
  EXPECT_EQ(journal.reader().fleets().at(0).sequence, 2);
}

TEST_F(Store, JournalIsInWalModeAndRefusesANewerFormatUntouched) {
  SqliteJournal(file).append(7, "trial", {{flight(1, 1, "")}});
  EXPECT_EQ(Database(file, Database::Access::kWrite)
                .integer("SELECT journal_mode = 'wal' FROM pragma_journal_mode"),
            1);
  tamper("PRAGMA user_version = 99");
  const std::string before = read_file(file);
  EXPECT_THAT([&] { const SqliteJournal journal(file); },
              ThrowsMessage<StoreError>(HasSubstr("format 99")));
  EXPECT_EQ(read_file(file), before);
}

TEST_F(Store, JournalRefusesAnotherProgramsDatabase) {
  tamper("CREATE TABLE notes (text)");
  EXPECT_THAT([&] { const SqliteJournal journal(file); },
              ThrowsMessage<StoreError>(HasSubstr("not a fleettwin journal")));
}

TEST_F(Store, SnapshotOfAnotherVersionOrWithAWrongChecksumIsAbsent) {
  SnapshotStore(file, 1).save(owner, 5, "particles");
  EXPECT_EQ(SnapshotStore(file, 1).load(owner, 5), "particles");
  EXPECT_EQ(SnapshotStore(file, 1).load(owner, 6), std::nullopt);
  EXPECT_EQ(SnapshotStore(file, 2).load(owner, 5), std::nullopt);
  tamper("UPDATE snapshots SET body = CAST('particlez' AS BLOB)");
  EXPECT_EQ(SnapshotStore(file, 1).load(owner, 5), std::nullopt);
}

TEST_F(Store, SnapshotsThatAreNoLongerWantedAreDropped) {
  SnapshotStore store(file, 1);
  store.save(owner, 5, "old");
  store.save(owner, UINT64_MAX, "new");
  store.save({2, "T1"}, 5, "another fleet's");
  store.keep_only(owner, {{UINT64_MAX}});
  store.keep_fleets({{1}});
  EXPECT_EQ(store.load(owner, 5), std::nullopt);
  EXPECT_EQ(store.load(owner, UINT64_MAX), "new");
  EXPECT_EQ(store.load({2, "T1"}, 5), std::nullopt);
}

TEST_F(Store, DataDirectoryHasOneHolderAtATime) {
  const auto open = [&] { const DataDirectory directory(folder.path() / "a/b"); };
  {
    const DataDirectory held(folder.path() / "a/b");
    EXPECT_THAT(open, ThrowsMessage<StoreError>(HasSubstr("another server has it")));
  }
  EXPECT_NO_THROW(open());
}

}  // namespace
}  // namespace fleettwin
