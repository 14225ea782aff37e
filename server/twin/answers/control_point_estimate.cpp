#include "server/twin/answers/control_point_estimate.h"

#include "models/inference/weights.h"
#include "models/prognosis/member_forecast.h"
#include "models/risk/current_state.h"

namespace fleettwin {

namespace {

// A prescribed spectrum is the last resort for prior service too.
std::shared_ptr<const TailTwin> with_baseline(std::shared_ptr<const TailTwin> twin,
                                              std::size_t index, const Usage& spectrum) {
  if (!spectrum.known() || twin->can_estimate(index)) {
    return twin;
  }
  auto supposed = std::make_shared<TailTwin>(*twin);
  supposed->baseline_usage =
      std::make_shared<UsageSample>(UsageSample{std::vector(index + 1, spectrum.totals)});
  if (!supposed->can_estimate(index)) {
    throw std::domain_error(
        "its prior hours cannot be told in flights, as no flight has hours; give its prior "
        "flights");
  }
  return supposed;
}

}  // namespace

ControlPointEstimate::ControlPointEstimate(const FleetState& fleet, const TailTwin& twin,
                                           std::size_t index, const Usage& spectrum,
                                           const Interrupt& interrupt)
    : filter_(twin.fleet->control_points[index].filter.get()),
      usage_(fleet, twin, index, spectrum),
      member_(
          member_of(with_baseline(fleet.tails.at(twin.tail), index, spectrum), index, usage_.past)),
      flags_(usage_.flags) {
  const DiagnosedPoint& own = twin.points[index];
  if (!own.error.empty()) {
    throw std::domain_error(own.error);
  }

  if (const CouplingGroup* group = fleet.coupling_group(twin.tail, index)) {
    coupler_ = group->coupler.get();
    // The pairwise method also reads the tail's flights, which change far more often.
    const bool can_cache =
        !fleet.is_hypothetical &&
        twin.fleet->control_points[index].coupling.method == CouplingMethod::kFleet;
    coupled_ = can_cache ? own.couple_cached(group->coupler, member_, interrupt)
                         : coupler_->couple(member_, interrupt);
  }
  const auto uncoupled = coupled_ ? nullptr : own.posterior->fetch_particles(interrupt);
  const Particles& particles = coupled_ ? coupled_->particles : *uncoupled;
  forecast_ = forecast_member(filter_->model(), member_, particles,
                              coupled_ ? coupled_->flight : own.posterior->observed_after());
  effective_particles_ = effective_sample_size(normalise(particles.log_weights));

  flags_.merge(observation_flags(twin, index));
  if (forecast_->has_outlived_model()) {
    flags_.insert(v1::OUTLIVED);
  }
  if (coupled_ && !coupled_->converged) {
    flags_.insert(v1::DEGENERATE);
  }
  if (rogue_probability() > CoupledPosterior::kRogueThreshold) {
    flags_.insert(v1::ROGUE);
  }
}

void ControlPointEstimate::follow_expectation() {
  is_by_expectation_ = true;
  forecast_->follow_expectation();
}

Forecast ControlPointEstimate::forecast_uncoupled(const Interrupt& interrupt) const {
  Forecast own =
      coupled_ ? forecast_member(filter_->model(), member_, nullptr, interrupt) : *forecast_;
  if (is_by_expectation_) {
    own.follow_expectation();
  }
  return own;
}

RiskCurve ControlPointEstimate::assess_risk(const FutureService& future, const RiskOptions& options,
                                            const Interrupt& interrupt) const {
  const DamageModel& model = filter_->model();
  const bool has_survived = model.description().survival_is_evidence &&
                            member_.has_survived_its_flights() && !forecast_->has_outlived_model();
  const TransportMap current =
      coupled_ && coupled_->is_approximate
          ? fitted_current_state(model, member_, *coupled_, has_survived)
          : current_state(*filter_, member_, coupled_ ? coupler_->prior_of(member_) : std::nullopt,
                          future.usage, has_survived, interrupt);
  return fleettwin::assess_risk(model, current, future, options,
                                {member_.key, member_.flights_flown, Purpose::kRisk}, interrupt);
}

Particles ControlPointEstimate::fetch_exact_particles(const Interrupt& interrupt) const {
  return coupled_ && !coupled_->is_approximate ? coupled_->particles
                                               : *member_.own->fetch_particles(interrupt);
}

}  // namespace fleettwin
