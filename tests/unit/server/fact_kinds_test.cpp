// The table of kinds against the schema and the released numbers.

#include <gmock/gmock.h>
#include <zstd.h>

#include "server/store/compression.h"
#include "server/twin/facts/fact_transfer.h"
#include "server/twin/facts/flight_packing.h"
#include "server/twin/facts/kinds/table.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

TEST(FactKinds, EachBodyOfTheSchemaHasOneRowThatAgreesWithIt) {
  const auto& bodies = *v1::Fact::GetDescriptor()->FindOneofByName("body");
  EXPECT_EQ(std::ssize(fact_kinds()), bodies.field_count());
  for (int i = 0; i < bodies.field_count(); ++i) {
    const auto& body = *bodies.field(i);
    SCOPED_TRACE(body.name());
    const FactRules* rules =
        find_rules(&FactTraits::api_body, static_cast<v1::Fact::BodyCase>(body.number()));
    ASSERT_NE(rules, nullptr);
    EXPECT_EQ(rules->noun, body.name());
    EXPECT_THAT(v1::Fact::Kind_Name(rules->api_kind), testing::StrCaseEq(body.name()));
    EXPECT_EQ(find_rules(&FactTraits::kind, rules->kind), rules) << "its number is taken";
    EXPECT_EQ(rules->scope == FactScope::kControlPoint, find_point_rules(rules->kind) != nullptr);
  }
}

// Journals hold these numbers. Add a new kind's, and never change one.
TEST(FactKinds, KeepTheirStoredNumbers) {
  std::map<int, std::string_view> nouns;
  for (const FactRules* rules : fact_kinds()) {
    nouns[static_cast<int>(rules->kind)] = rules->noun;
  }
  const std::map<int, std::string_view> released{
      {1, "definition"}, {2, "tail"},           {3, "flight"},         {4, "inspection"},
      {5, "repair"},     {6, "reading"},        {7, "token"},          {8, "deleted_fleet"},
      {9, "review"},     {10, "prior_service"}, {11, "logbook_entry"}, {12, "part_change"}};
  EXPECT_EQ(nouns, released);
}

TEST(FactKinds, AnUnknownKindIsListedWithoutABody) {
  const v1::Fact listed = export_fact({{static_cast<FactKind>(200), "T1"}, "body", 7});
  EXPECT_EQ(listed.sequence(), 7);
  EXPECT_EQ(listed.body_case(), v1::Fact::BODY_NOT_SET);
}

TEST(FactKinds, AFlightIsTheSameHoweverItWasCompressed) {
  const std::string packed = pack_flight(flight("T1", 1));
  std::string other_frame(ZSTD_compressBound(packed.size()), '\0');
  const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                        ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 0);
  other_frame.resize(ZSTD_compress2(context.get(), other_frame.data(), other_frame.size(),
                                    packed.data(), packed.size()));
  ASSERT_NE(other_frame, compress(packed));
  EXPECT_TRUE(flight_rules().is_same_body(other_frame, compress(packed)));
  EXPECT_FALSE(
      flight_rules().is_same_body(other_frame, compress(pack_flight(flight("T1", 1, 49)))));
}

}  // namespace
}  // namespace fleettwin
