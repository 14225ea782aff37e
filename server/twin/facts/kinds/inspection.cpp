// What an inspection found: a measured size or a bound on it, a crack that was not sized, or
// nothing.

#include <fmt/core.h>
#include <google/protobuf/util/message_differencer.h>

#include "models/inference/evidence.h"
#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"
#include "server/twin/screening/inspection_doubts.h"

namespace fleettwin {
namespace {

void copy_size(const v1::Inspection& given, double usual_sd, const ControlPoint& point,
               const Field& field, v1::Inspection& body) {
  const double largest = point.model().largest_size();
  const Field size = field / "crack_size";
  if (given.crack_size() == 0) {
    size.refuse("must be positive, not 0; if no crack was found, report that finding instead");
  }
  if (size.positive(given.crack_size()) > largest) {
    size.refuse(
        fmt::format("{} is impossible at {}, where no crack can exceed {:g}; check its unit",
                    given.crack_size(), quote(point.name), largest));
  }
  body.set_crack_size(given.crack_size());
  body.set_sd((field / "sd").positive(given.sd() == 0 ? usual_sd : given.sd()));
  (field / "sd").within(body.sd(), 0, largest);
  if (!v1::SizeBound_IsValid(given.size_bound())) {
    (field / "size_bound").refuse("must be LESS_THAN or GREATER_THAN, or be left out");
  }
  body.set_size_bound(given.size_bound());
}

bool is_measured(const v1::Inspection& inspection) {
  return !inspection.has_unsized() && inspection.size_bound() == v1::SIZE_BOUND_UNSPECIFIED;
}

// A censored size is an unsized finding by a method that reports only what measures more than it.
std::shared_ptr<const Detection> censored(const Detection* method, const v1::Inspection& bound) {
  auto with_threshold =
      std::make_shared<Detection>(method != nullptr ? *method : Detection::certain());
  with_threshold->false_calls = 0;
  with_threshold->threshold = bound.crack_size();
  with_threshold->sd = Measurement{bound.crack_size(), bound.sd()}.floored_sd();
  return with_threshold;
}

class InspectionRules final : public WorkRules<v1::Inspection> {
 public:
  InspectionRules()
      : WorkRules({FactKind::kInspection, v1::Fact::INSPECTION, v1::Fact::kInspection, "inspection",
                   FactScope::kControlPoint}) {}

  void observe(const PointFact& fact, const FleetModel& model, const ControlPoint& /*point*/,
               Observation& observation) const override {
    const auto& inspection = fact.as<v1::Inspection>();
    if (!is_measured(inspection)) {
      const bool is_found =
          inspection.unsized() == v1::CRACK_FOUND || inspection.size_bound() == v1::GREATER_THAN;
      observation.finding = is_found ? Finding::kFound : Finding::kNothing;
    } else {
      observation.finding = Finding::kSized;
      observation.measurements = {{inspection.crack_size(), inspection.sd(), kMainSize}};
    }
    if (!inspection.method().empty()) {
      observation.method = model.methods.at(inspection.method());
    }
    if (inspection.size_bound() != v1::SIZE_BOUND_UNSPECIFIED) {
      observation.method = censored(observation.method.get(), inspection);
    }
  }

  std::vector<v1::Doubt> doubts(const PointFact& fact, const FleetModel& model,
                                std::uint32_t last_recorded) const override {
    return doubts_about(fact.as<v1::Inspection>(), model, last_recorded);
  }

  bool is_released(const PointFact& fact) const override {
    return fact.as<v1::Inspection>().released();
  }

  int precedence() const override { return 2; }

  bool is_reinterpreted(const PointFact& fact, const FleetModel& before,
                        const FleetModel& after) const override {
    const std::string& name = fact.as<v1::Inspection>().method();
    const auto method_in = [&](const FleetModel& model) -> const v1::InspectionMethod& {
      return *std::ranges::find(model.definition.inspection_methods(), name,
                                &v1::InspectionMethod::name);
    };
    return !name.empty() &&
           !google::protobuf::util::MessageDifferencer::Equals(method_in(before), method_in(after));
  }

 private:
  WorkLabel label_of(const v1::Inspection& inspection) const override {
    WorkLabel label{Place::of(inspection).leading(), inspection.method(),
                    std::max(inspection.repeat(), 1U)};
    const bool is_dated = inspection.has_date() && !label.place.time;
    if (is_dated || !inspection.inspector().empty() || !inspection.work_order().empty()) {
      label.signature = fmt::format("{} {} {}", is_dated ? inspection.date().seconds() : 0,
                                    quote(inspection.inspector()), quote(inspection.work_order()));
    }
    return label;
  }

  // The default method and sd are stored, so that a later definition cannot change their meaning.
  v1::Inspection checked_work(const v1::Inspection& given, const FleetModel& model,
                              const ControlPoint& point, const Field& field) const override {
    v1::Inspection body;
    body.set_released(given.released());
    body.set_repeat((field / "repeat").within(given.repeat(), 0, 1000) > 1 ? given.repeat() : 0);
    double usual_sd = 0;
    if (given.has_unsized() || !given.method().empty() ||
        (given.sd() == 0 && !point.inspection_method.empty())) {
      const auto& [name, method] = model.find_method(given.method(), point, field / "method");
      body.set_method(name);
      usual_sd = method->sd;
    }
    if (!is_measured(given) && !point.filter->supports().unsized_findings) {
      (field / (given.has_unsized() ? "unsized" : "size_bound"))
          .refuse(fmt::format("{} has a Kalman filter, which takes only measured sizes",
                              quote(point.name)));
    }
    if (!given.has_unsized()) {
      if (!given.has_crack_size()) {
        (field / "crack_size")
            .refuse("is required, unless nothing was found or the crack was not sized");
      }
      copy_size(given, usual_sd, point, field, body);
      return body;
    }
    if (given.unsized() != v1::NOTHING_FOUND && given.unsized() != v1::CRACK_FOUND) {
      (field / "unsized").refuse("must be NOTHING_FOUND or CRACK_FOUND");
    }
    if (given.size_bound() != v1::SIZE_BOUND_UNSPECIFIED) {
      (field / "size_bound").refuse("needs a crack_size");
    }
    if (given.sd() != 0) {
      (field / "sd").refuse("must be left out where no size was measured");
    }
    body.set_unsized(given.unsized());
    return body;
  }

  void check_still_valid(const PointFact& fact, const FleetModel& changed,
                         const ControlPoint& point) const override {
    const auto& inspection = fact.as<v1::Inspection>();
    if (!is_measured(inspection) && !point.filter->supports().unsized_findings) {
      refuse_definition(fact, "have no use for");
    }
    if (inspection.crack_size() > point.model().largest_size()) {
      refuse_definition(fact, "have no room for");
    }
    if (!inspection.method().empty() && !changed.methods.contains(inspection.method())) {
      Field("definition.inspection_methods")
          .refuse(
              fmt::format("must keep {}, which inspected tail {} {}", quote(inspection.method()),
                          quote(inspection.tail()), fact.place.describe()),
              Code::kFailedPrecondition);
    }
  }
};

}  // namespace

const WorkRules<v1::Inspection>& inspection_rules() {
  static const InspectionRules rules;
  return rules;
}

}  // namespace fleettwin
