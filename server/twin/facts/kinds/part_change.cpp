// A part's serial number, and its fitting to a tail.

#include <fmt/core.h>

#include <cctype>
#include <set>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/prior_service.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

// Both read a tail's flights by their numbers, so they cannot follow a part from tail to tail.
bool can_change_part(const ControlPoint& point) {
  return point.coupling.method != CouplingMethod::kPairwise && point.model().sensors().empty();
}

// All the parts that were given it would be taken for one.
bool is_placeholder(const std::string& serial) {
  static const std::set<std::string> words{"",    "na",  "nsn", "none",   "nil",
                                           "tbd", "unk", "new", "unknown"};
  std::string folded;
  for (const unsigned char letter : serial) {
    if (std::isalnum(letter) != 0 || letter > 0x7F) {
      folded += static_cast<char>(std::tolower(letter));
    }
  }
  return words.contains(folded);
}

class PartChangeRules final : public WorkRules<v1::PartChange> {
 public:
  PartChangeRules()
      : WorkRules({FactKind::kPartChange, v1::Fact::PART_CHANGE, v1::Fact::kPartChange,
                   "part_change", FactScope::kControlPoint}) {}

  // It ends one part's observations and begins another's, and is not among either's.
  void observe(const PointFact& /*fact*/, const FleetModel& /*model*/,
               const ControlPoint& /*point*/, Observation& /*observation*/) const override {}

  bool concerns(const Identity& identity, const ControlPoint& point) const override {
    return identity.control_point == point.part;
  }

  bool renews() const override { return true; }

 private:
  void check_place(const v1::PartChange& /*given*/, const Field& /*field*/) const override {}

  const std::string& find_subject(const FleetModel& model, const std::string& name,
                                  const Field& field) const override {
    return model.find_part(name, field / "part");
  }

  v1::PartChange checked_work(const v1::PartChange& given, const FleetModel& model,
                              const ControlPoint& point, const Field& field) const override {
    const bool is_change = Place::of(given) != Place();
    if (is_change && !given.has_date()) {
      (field / "date").refuse("is required, as dates order a part's moves between tails");
    }
    for (const ControlPoint& each : model.control_points) {
      if (is_change && each.part == point.part && !can_change_part(each)) {
        field.refuse(fmt::format("{} has sensors or pairwise coupling, so its part cannot change; "
                                 "record a replacement if the new one is unused",
                                 quote(each.name)),
                     Code::kFailedPrecondition);
      }
    }
    v1::PartChange body;
    body.set_serial((field / "serial").id(given.serial()));
    if (is_placeholder(given.serial())) {
      (field / "serial")
          .refuse(fmt::format("{} names no part; if it has no number, give it one of your own",
                              quote(given.serial())));
    }
    if (given.has_prior_service()) {
      if (!is_change) {
        (field / "date").refuse("is required for a part that has prior service of its own");
      }
      *body.mutable_prior_service() =
          checked_period(given.prior_service(), model, field / "prior_service");
    }
    return body;
  }

  void check_still_valid(const PointFact& fact, const FleetModel& changed,
                         const ControlPoint& point) const override {
    if (fact.place != Place() && !can_change_part(point)) {
      refuse_definition(fact, "have no use for");
    }
    for (const auto& share : fact.as<v1::PartChange>().prior_service().mission_mix()) {
      check_mission_is_kept(share.mission(), fact.identity.tail, changed);
    }
  }
};

}  // namespace

const WorkRules<v1::PartChange>& part_change_rules() {
  static const PartChangeRules rules;
  return rules;
}

}  // namespace fleettwin
