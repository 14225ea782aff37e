#pragma once

#include <memory>
#include <optional>

#include "models/prognosis/forecast.h"
#include "models/risk/assessment.h"
#include "server/twin/answers/usage_choice.h"

namespace fleettwin {

/// One control point of one tail after its last flight, given its own observations and those of its
/// coupling group. Every answer about a tail starts from one. It refers into the fleet's state,
/// which must outlive it. Whatever takes an interrupt can be slow.
class ControlPointEstimate {
 public:
  /// `spectrum` prescribes the future flights if it is known. Throws std::domain_error if the
  /// computation fails, or if the filter has.
  ControlPointEstimate(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                       const Usage& spectrum, const Interrupt& interrupt);

  const Forecast& forecast() const { return *forecast_; }
  /// As Forecast::follow_expectation, for both forecasts.
  void follow_expectation();
  /// From the tail's own observations alone.
  Forecast forecast_uncoupled(const Interrupt& interrupt) const;
  /// The future usage must be known.
  RiskCurve assess_risk(const FutureService& future, const RiskOptions& options,
                        const Interrupt& interrupt) const;
  /// The coupled particles, or the tail's own if coupling has moved those by an approximation.
  Particles fetch_exact_particles(const Interrupt& interrupt) const;

  const Filter& filter() const { return *filter_; }
  const GroupMember& member() const { return member_; }
  std::optional<double> rogue_probability() const {
    return coupled_ ? coupled_->rogue_probability : std::nullopt;
  }
  double effective_particles() const { return effective_particles_; }
  const Usage& past_usage() const { return usage_.past; }
  const Usage& future_usage() const { return usage_.future; }
  std::uint32_t missing_flights() const { return usage_.missing_flights; }
  const Flags& flags() const { return flags_; }

 private:
  const Filter* filter_;
  UsageChoice usage_;
  GroupMember member_;
  const Coupler* coupler_ = nullptr;
  std::shared_ptr<const CoupledPosterior> coupled_;
  std::optional<Forecast> forecast_;
  double effective_particles_ = 0;
  bool is_by_expectation_ = false;
  Flags flags_;
};

}  // namespace fleettwin
