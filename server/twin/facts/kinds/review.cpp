#include "server/twin/facts/kinds/review.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

void offer_checked(WriteBatch& batch, const v1::FlightReview& given, const Field& field) {
  batch.record().tail(given.tail(), field / "tail");
  (field / "flight").within(given.flight(), 1, kLastFlightNumber);
  if (given.decision() == v1::FlightReview::DECISION_UNSPECIFIED ||
      !v1::FlightReview::Decision_IsValid(given.decision())) {
    (field / "decision").refuse("must be RELEASE, VOID or REOPEN");
  }
  v1::FlightReview body;
  body.set_decision(given.decision());
  body.set_note((field / "note").text(given.note(), kLongestNote));
  body.set_flight_sequence(given.flight_sequence());
  batch.offer({FactKind::kReview, given.tail(), given.flight()}, body.SerializeAsString(), true,
              field);
}

class ReviewRules final : public FactRules {
 public:
  ReviewRules()
      : FactRules({FactKind::kReview, v1::Fact::REVIEW, v1::Fact::kReview, "review",
                   FactScope::kFlight}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    *exported.mutable_review() = parse_body<v1::FlightReview>(stored);
    exported.mutable_review()->set_tail(stored.identity.tail);
    exported.mutable_review()->set_flight(stored.identity.flight);
  }

  Identity identity_of(const v1::Fact& exported) const override {
    return {kind, exported.review().tail(), exported.review().flight()};
  }

  // Imported facts keep their numbers, so the review still names its flight's version.
  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const override {
    offer_checked(batch, exported.review(), field);
  }
};

}  // namespace

const FactRules& review_rules() {
  static const ReviewRules rules;
  return rules;
}

void offer_review(WriteBatch& batch, v1::FlightReview review, const Field& field) {
  batch.record().tail(review.tail(), field / "tail");
  const std::vector<Fact> versions = batch.journal().versions(
      batch.record().id, {FactKind::kFlight, review.tail(), review.flight()});
  if (versions.empty() || versions.back().body == kWithdrawnFlight) {
    (field / "flight")
        .refuse(
            fmt::format("tail {} has no stored flight {}", quote(review.tail()), review.flight()),
            Code::kNotFound);
  }
  const auto version = static_cast<std::uint64_t>(versions.back().sequence);
  if (review.flight_sequence() != 0 && review.flight_sequence() != version) {
    (field / "flight_sequence")
        .refuse(fmt::format("flight {} of tail {} has changed since; look at it again",
                            review.flight(), quote(review.tail())),
                Code::kAborted);
  }
  review.set_flight_sequence(version);
  offer_checked(batch, review, field);
}

}  // namespace fleettwin
