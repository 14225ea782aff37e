#include "server/twin/answers/records_answer.h"

#include "server/twin/answers/distributions.h"
#include "server/twin/answers/flags.h"

namespace fleettwin {
namespace {

using Assessed = v1::ControlPointTwin::Assessment;

void add_diagnosis(const FilterStep& step, std::span<const std::string> names, Assessed& assessed) {
  const auto& [observation, diagnosis] = step;
  for (const v1::Flag flag : flags_of(diagnosis)) {
    add_flag(flag, assessed);
  }
  assessed.clear_parameters();
  for (std::size_t i = 0; i < names.size(); ++i) {
    auto& parameter = *assessed.add_parameters();
    parameter.set_name(names[i]);
    parameter.mutable_distribution()->set_mean(diagnosis.parameter_means[i]);
    parameter.mutable_distribution()->set_sd(diagnosis.parameter_sds[i]);
  }
  if (observation.loads_known) {
    if (observation.is_sized()) {
      assessed.set_exceedance(diagnosis.exceedance);
    }
    if (observation.method) {
      assessed.set_detection_probability(diagnosis.detection);
    }
    *assessed.mutable_forecast() = describe_band(diagnosis.forecast);
  }
}

// An inspection that is not used leaves the parameters as they were.
void keep_parameters(const v1::ControlPointTwin& answer, bool follows_another, Assessed& assessed) {
  if (follows_another) {
    *assessed.mutable_parameters() = answer.inspections().rbegin()->parameters();
    return;
  }
  for (const auto& parameter : answer.parameters()) {
    auto& kept = *assessed.add_parameters();
    kept.set_name(parameter.name());
    kept.mutable_distribution()->set_mean(parameter.prior().mean());
    kept.mutable_distribution()->set_sd(parameter.prior().sd());
  }
}

template <class Message>
Message with_doubts(const PointFact& fact, const TailTwin& twin) {
  Message message = fact.as<Message>();
  const auto doubts = fact.doubts(*twin.fleet, twin.loads.screening.flights().last_number());
  message.mutable_doubts()->Assign(doubts.begin(), doubts.end());
  return message;
}

struct RecordLister {
  void add(const TailTwin::Part& part, bool is_fitted) const {
    const PartLife& life = *part.life;
    const int listed = answer.inspections_size();
    for (const PartRecord& record :
         std::span(life.records).subspan(is_fitted ? 0 : life.earlier_records)) {
      const TailTwin& then = *fleet.tails.at(record.fact.identity.tail);
      const v1::Moment at =
          &then == &twin ? clock.of(record.fact) : ServiceClock(fleet, then).of(record.fact);
      if (!record.is(FactKind::kInspection)) {
        add_work(record, then, at, is_fitted);
        continue;
      }
      Assessed assessed;
      describe_finding(record.fact, assessed);
      *assessed.mutable_record() = with_doubts<v1::Inspection>(record.fact, then);
      *assessed.mutable_at() = at;
      assessed.set_sd(assessed.size_bound() == v1::SIZE_BOUND_UNSPECIFIED ? assessed.record().sd()
                                                                          : 0);
      assessed.set_use(is_fitted ? record.use : Assessed::PART_REMOVED);
      const Flags flags = flags_of(record);
      assessed.mutable_flags()->Assign(flags.begin(), flags.end());
      keep_parameters(answer, answer.inspections_size() > listed, assessed);
      if (part.posterior && record.step && *record.step < part.posterior->steps.size()) {
        add_diagnosis(part.posterior->steps[*record.step],
                      twin.fleet->control_points[index].model().parameter_names(), assessed);
      }
      *answer.add_inspections() = std::move(assessed);
    }
  }

  void add_work(const PartRecord& record, const TailTwin& then, const v1::Moment& at,
                bool is_fitted) const {
    v1::ControlPointTwin::Work& work = *answer.add_work();
    *work.mutable_at() = at;
    if (record.is(FactKind::kPartChange)) {
      *work.mutable_part_change() = with_doubts<v1::PartChange>(record.fact, then);
      return;
    }
    *work.mutable_repair() = with_doubts<v1::Repair>(record.fact, then);
    if (is_fitted && &then == &twin && record.step) {
      (*answer.add_repairs() = work.repair()).set_after_flight(record.fact.flight);
    }
  }

  const FleetState& fleet;
  const TailTwin& twin;
  std::size_t index;
  const ServiceClock& clock;
  v1::ControlPointTwin& answer;
};

}  // namespace

void add_records(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                 const ServiceClock& clock, v1::ControlPointTwin& answer) {
  const RecordLister lister{fleet, twin, index, clock, answer};
  const TailTwin::Point& fitted = twin.points[index];
  for (const TailTwin::Part& part : fitted.removed) {
    // One that came back has its records listed with it.
    if (part.life->serial.empty() || part.life->serial != fitted.life->serial) {
      lister.add(part, false);
    }
  }
  lister.add(fitted, true);
  answer.set_serial(fitted.life->serial);
}

}  // namespace fleettwin
