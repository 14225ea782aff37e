#include "server/twin/facts/definition_change.h"

#include <fmt/core.h>
#include <google/protobuf/util/message_differencer.h>

#include <algorithm>
#include <set>

#include "server/twin/facts/point_fact.h"

namespace fleettwin {
namespace {

using google::protobuf::Message;
using google::protobuf::util::MessageDifferencer;
using Recomputation = v1::ApplyFleetResponse::Recomputation;

// Gathers the paths that differ. A list of plain values counts as one field.
class ChangedPaths final : public MessageDifferencer::Reporter {
 public:
  using Path = std::vector<MessageDifferencer::SpecificField>;

  void ReportAdded(const Message& /*before*/, const Message& /*after*/, const Path& path) override {
    add(path);
  }

  void ReportDeleted(const Message& /*before*/, const Message& /*after*/,
                     const Path& path) override {
    add(path);
  }

  void ReportModified(const Message& /*before*/, const Message& /*after*/,
                      const Path& path) override {
    if (path.back().field->message_type() == nullptr) {
      add(path);
    }
  }

  std::set<std::string> paths;

 private:
  void add(const Path& path) {
    std::string text;
    for (const auto& step : path) {
      text += (text.empty() ? "" : ".") + step.field->name();
      if (step.field->is_repeated() && step.field->message_type() != nullptr) {
        text += fmt::format("[{}]", std::max(step.index, step.new_index));
      }
    }
    paths.insert(text);
  }
};

Recomputation::Scope scope_at(std::size_t index, const FleetModel& before, const FleetModel& after,
                              std::span<const PointFact> facts, bool has_other_estimates) {
  const ControlPoint& point = after.control_points[index];
  const auto earlier = std::ranges::find(before.control_points, point.name, &ControlPoint::name);
  if (earlier == before.control_points.end()) {
    return Recomputation::ADDED;
  }
  if (earlier->digest != point.digest) {
    return Recomputation::EVERYTHING;
  }
  if (has_other_estimates || std::ranges::any_of(facts, [&](const PointFact& fact) {
        return fact.identity.control_point == point.name &&
               fact.rules->is_reinterpreted(fact, before, after);
      })) {
    return Recomputation::OBSERVATIONS;
  }
  const auto coupling = [](const FleetModel& model, const ControlPoint& of) -> const v1::Coupling& {
    return model.definition.control_points(static_cast<int>(&of - model.control_points.data()))
        .coupling();
  };
  const bool is_coupled_alike =
      earlier->groups == point.groups &&
      MessageDifferencer::Equals(coupling(before, *earlier), coupling(after, point));
  return is_coupled_alike ? Recomputation::NOTHING : Recomputation::COUPLING;
}

}  // namespace

void describe_change(const JournalReader& journal, const FleetRecord& before,
                     const FleetModel& after, v1::ApplyFleetResponse& response) {
  ChangedPaths changed;
  MessageDifferencer differencer;
  differencer.ReportDifferencesTo(&changed);
  differencer.Compare(before.model->definition, after.definition);
  response.mutable_changed_fields()->Assign(changed.paths.begin(), changed.paths.end());

  std::map<std::string, std::uint32_t> observations;
  const std::vector<PointFact> facts = point_facts_in_force(journal, before, std::nullopt);
  for (const PointFact& fact : facts) {
    for (const ControlPoint& point : before.model->control_points) {
      observations[point.name] += fact.rules->concerns(fact.identity, point) ? 1 : 0;
    }
  }

  const auto add = [&](const std::string& name, Recomputation::Scope scope) {
    Recomputation& recomputation = *response.add_recomputations();
    recomputation.set_control_point(name);
    recomputation.set_scope(scope);
    recomputation.set_observations(observations[name]);
  };
  const bool has_other_estimates =
      (journal.has_any(before.id, FactKind::kPriorService) ||
       journal.has_any(before.id, FactKind::kLogbookEntry)) &&
      std::ranges::any_of(changed.paths, [](const std::string& path) {
        return path.starts_with("missions") || path.starts_with("usage");
      });
  for (std::size_t index = 0; index < after.control_points.size(); ++index) {
    add(after.control_points[index].name,
        scope_at(index, *before.model, after, facts, has_other_estimates));
  }
  for (const ControlPoint& point : before.model->control_points) {
    if (std::ranges::count(after.control_points, point.name, &ControlPoint::name) == 0) {
      add(point.name, Recomputation::REMOVED);
    }
  }
}

}  // namespace fleettwin
