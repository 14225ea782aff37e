#include "server/twin/answers/estimate.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "models/inference/replay.h"
#include "models/inference/weights.h"
#include "models/prognosis/member_forecast.h"

namespace fleettwin {
namespace {

constexpr int kMostLevels = 200;

bool has_unused_inspection(const TailTwin& twin, std::size_t index) {
  const std::vector<Step>& steps = twin.points[index].posterior->steps;
  return std::ranges::count_if(steps,
                               [](const Step& step) { return step.observation.is_inspection(); }) <
         std::ranges::count_if(
             *twin.point_facts,
             [&](const PointFact& fact) {
               return fact.identity.kind == FactKind::kInspection &&
                      fact.identity.control_point == twin.fleet->control_points[index].name;
             });
}

bool is_unconfirmed(std::span<const Step> steps) {
  if (steps.empty()) {
    return false;
  }
  const auto& [observation, diagnosis] = steps.back();
  return diagnosis.restarts && !diagnosis.weighs && observation.loads_known &&
         observation.renewal == Renewal::kNone;
}

bool has_open_impact(std::span<const Step> steps) {
  bool is_open = false;
  for (const auto& [observation, diagnosis] : steps) {
    is_open = (is_open || diagnosis.verdict.alarm == Alarm::kImpact) &&
              observation.renewal == Renewal::kNone;
  }
  return is_open;
}

}  // namespace

Estimate::Estimate(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                   const Usage& spectrum, const Interrupt& interrupt)
    : twin_(&twin),
      index_(index),
      own_(twin.points[index].posterior.get()),
      model_(fleet.record.model->control_points[index].model.get()) {
  if (!own_->error.empty()) {
    throw std::domain_error(own_->error);
  }
  choose_usages(fleet, spectrum);
  member_ = member_of(fleet.tails.at(twin.tail), index, past_usage_);
  if (const Pool* pool = fleet.pool_of(twin.tail, index)) {
    coupler_ = pool->coupler.get();
    const bool is_lasting = !fleet.is_trial && twin.fleet->control_points[index].coupling.method ==
                                                   CouplingMethod::kFleet;
    coupled_ = is_lasting ? own_->coupled(pool->coupler, member_, interrupt)
                          : coupler_->couple(member_, interrupt);
  }
  forecast_ = forecast_member(*model_, member_, coupled_.get());

  if (forecast_->has_outlived_model()) {
    flags_.insert(v1::OUTLIVED);
  }
  if (spectrum.known() && !model_->traits().grows_by_loads) {
    flags_.insert(v1::LOADS_IGNORED);
  }
  if (model_->extrapolates(past_usage_.totals) || model_->extrapolates(spectrum.totals)) {
    flags_.insert(v1::OUTSIDE_TRAINING);
  }
  if (is_unconfirmed(own_->steps)) {
    flags_.insert(v1::UNCONFIRMED);
  }
  if (has_open_impact(own_->steps)) {
    flags_.insert(v1::IMPACT);
  }
  if (has_unused_inspection(twin, index)) {
    flags_.insert(v1::UNUSED_INSPECTION);
  }

  if (coupled_ && !coupled_->converged) {
    flags_.insert(v1::DEGENERATE);
  }
  if (rogue_probability() > Coupled::kRogue) {
    flags_.insert(v1::ROGUE);
  }
  for (const Step& step : own_->steps) {
    flags_.merge(flags_of(step.diagnosis));
  }
  if (missing_flights() > 0) {
    flags_.insert(v1::MISSING_FLIGHTS);
  }
}

void Estimate::choose_usages(const FleetState& fleet, const Usage& spectrum) {
  past_usage_ = own_usage_ = twin_->usage(index_);
  bool is_own_usage = true;
  if (!past_usage_.known() || !can_fill(past_usage_, twin_->flights_flown)) {
    const Usage pooled = fleet.usage(index_);
    is_own_usage = own_usage_.known() && pooled.totals.flights == own_usage_.totals.flights;
    past_usage_ = is_own_usage ? own_usage_ : pooled;
  }
  future_usage_ = spectrum.known() ? spectrum : past_usage_;
  if (!past_usage_.known()) {
    past_usage_ = spectrum;
    if (!spectrum.known()) {
      flags_.insert(v1::NO_USAGE);
    }
  } else if (spectrum.known() && missing_flights() == 0) {
    return;  // Nothing rests on the past usage.
  } else if (!is_own_usage) {
    flags_.insert(v1::FLEET_USAGE);
  } else if (past_usage_.evidence < kShortHistory) {
    flags_.insert(v1::SHORT_HISTORY);
  }
}

RiskCurve Estimate::risk(const Future& future, const RiskOptions& options,
                         const Interrupt& interrupt) const {
  const bool has_survived =
      model_->traits().survival_is_evidence && !forecast_->has_outlived_model();
  const Present present =
      (coupled_ && !coupled_->can_replay) || !can_replay(*model_, own_->steps)
          ? fitted_present(
                *model_, member_,
                coupled_ ? *coupled_ : Coupled{*own_->particles(), member_.own->observed_after()},
                has_survived)
          : exact_present(*model_, member_, coupled_ ? coupler_->prior_of(member_) : std::nullopt,
                          future.usage, has_survived);
  return assess_risk(*model_, present, future, options,
                     {member_.key, member_.flights_flown, Purpose::kRisk}, interrupt);
}

void Estimate::follow_expectation() {
  is_by_expectation_ = true;
  forecast_->follow_expectation();
}

Forecast Estimate::own_forecast() const {
  Forecast own = coupled_ ? forecast_member(*model_, member_, nullptr) : *forecast_;
  if (is_by_expectation_) {
    own.follow_expectation();
  }
  return own;
}

Particles Estimate::replayable() const {
  return coupled_ && coupled_->can_replay ? coupled_->particles : *own_->particles();
}

std::optional<double> Estimate::rogue_probability() const {
  return coupled_ ? coupled_->rogue_probability : std::nullopt;
}

double Estimate::effective_particles() const {
  return effective_sample_size(
      normalise(coupled_ ? coupled_->particles.log_weights : own_->particles()->log_weights));
}

std::uint32_t Estimate::missing_flights() const {
  return !model_->traits().needs_loads
             ? 0
             : twin_->flights_flown - static_cast<std::uint32_t>(own_usage_.totals.flights);
}

v1::UnsizedFinding unsized_of(const Observation& observation) {
  if (observation.is_sized()) {
    return v1::UNSIZED_FINDING_UNSPECIFIED;
  }
  return observation.finding == Finding::kFound ? v1::CRACK_FOUND : v1::NOTHING_FOUND;
}

Flags flags_of(const Diagnosis& diagnosis) {
  Flags flags;
  if (diagnosis.is_surprising() || diagnosis.verdict.alarm == Alarm::kSurprise) {
    flags.insert(v1::SURPRISE);
  }
  if (diagnosis.restarts) {
    flags.insert(v1::RESTARTED);
  }
  if (!diagnosis.converged) {
    flags.insert(v1::DEGENERATE);
  }
  return flags;
}

std::vector<double> read_levels(const google::protobuf::RepeatedField<double>& requested,
                                const Field& field) {
  if (requested.empty()) {
    return {Diagnosis::kBandLevels.begin(), Diagnosis::kBandLevels.end()};
  }
  if (requested.size() > kMostLevels) {
    field.refuse(fmt::format("may have {} levels, not {}", kMostLevels, requested.size()));
  }
  for (int i = 0; i < requested.size(); ++i) {
    field[i].share(requested[i]);
  }
  return {requested.begin(), requested.end()};
}

google::protobuf::RepeatedPtrField<v1::Distribution::Quantile> describe_band(
    const std::array<double, 3>& values) {
  google::protobuf::RepeatedPtrField<v1::Distribution::Quantile> band;
  for (std::size_t i = 0; i < values.size(); ++i) {
    auto* quantile = band.Add();
    quantile->set_level(Diagnosis::kBandLevels.at(i));
    quantile->set_value(values.at(i));
  }
  return band;
}

v1::CrackSizeAt describe_moment(const DamageModel& model, std::uint32_t flight,
                                const Columns& parameters, const Columns& state,
                                std::span<const double> weights, std::span<const double> levels) {
  v1::CrackSizeAt moment;
  moment.set_flight(flight);
  *moment.mutable_crack_size() = describe({model.sizes(parameters, state), weights}, levels);
  if (const auto names = model.parameter_names(); model.changing_count() > 0) {
    const Columns named = model.named_parameters(parameters, state);
    for (std::size_t i = names.size() - model.changing_count(); i < names.size(); ++i) {
      v1::NamedValue& mean = *moment.add_states();
      mean.set_name(names[i]);
      mean.set_value(std::inner_product(weights.begin(), weights.end(), named[i].begin(), 0.0));
    }
  }
  return moment;
}

v1::Distribution describe(const WeightedSample& sample, std::span<const double> levels) {
  v1::Distribution distribution;
  distribution.set_mean(sample.mean());
  distribution.set_sd(sample.sd());
  for (const double level : levels) {
    auto* quantile = distribution.add_quantiles();
    quantile->set_level(level);
    quantile->set_value(sample.quantile(level));
  }
  return distribution;
}

}  // namespace fleettwin
