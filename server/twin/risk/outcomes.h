#pragma once

#include <optional>
#include <span>
#include <vector>

#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/risk/risk_question.h"

namespace fleettwin {

/// A control point's future with inspections by the named method after those flights from now. It
/// notes which of them come too soon after the one before to be a new chance.
FutureService future_service(const TailTwin& twin, std::size_t index, const Usage& usage,
                             const std::vector<std::uint32_t>& inspections,
                             const Methods::value_type& method);

/// What the inspections of some curves are expected to bring up to `horizon`. `extra_visits` of
/// them are outside a regular check.
v1::Expectation expectation_of(std::span<const RiskCurve> curves, std::uint32_t inspections,
                               std::uint32_t extra_visits, std::uint32_t horizon,
                               const v1::Planning& planning);

/// One tail's risk, given what planned inspections find or what is done instead. Inspections count
/// flights from now. It refers to its arguments.
class TailOutcomes {
 public:
  using Flights = std::vector<std::uint32_t>;

  /// The tail must have a risk profile under that question.
  TailOutcomes(const TailTwin& twin, const RiskQuestion& question, const Interrupt& interrupt);

  /// Whether every control point has a method, and can be repaired.
  bool can_inspect() const;
  bool has_open_crack() const;

  /// After the last, if none finds anything. With `repairs_open`, the first repairs open cracks.
  v1::Outcome if_nothing_found(const Flights& inspections, bool repairs_open = false) const;

  /// If it finds a crack at that control point, which is repaired, and none at the others.
  v1::Outcome if_found(std::uint32_t inspection, const std::string& control_point) const;

  /// What would clear the tail then, where its usual inspection does not. Only a repair
  /// or a replacement clears an open crack.
  std::vector<v1::Remedy> remedies(std::uint32_t inspection) const;

  /// Whatever is found, with open cracks repaired at the first. The curves' SFPOF is precise there
  /// and at `horizon`.
  std::vector<RiskCurve> curves(const Flights& inspections, std::uint32_t horizon) const;

 private:
  /// What is supposed of one control point.
  struct Case {
    /// The usual one if it is null.
    const Methods::value_type* method = nullptr;
    Renewal renewal = Renewal::kNone;
    bool is_found = false;
  };

  FutureService future_at(std::size_t place, const Flights& inspections,
                          const Case& supposed) const;
  RiskCurve curve_at(std::size_t place, const Flights& inspections, const Case& supposed) const;
  Case usual_case(std::size_t place, bool repairs_open) const;
  std::optional<std::uint32_t> safe_flights(std::span<const RiskCurve> curves,
                                            std::uint32_t after) const;
  /// Where the tail is not cleared, or everywhere if only the sum of its risks is too high.
  std::vector<std::size_t> blocked_places(std::span<const RiskCurve> usual,
                                          std::uint32_t inspection) const;
  v1::Outcome describe_outcome(std::span<const RiskCurve> curves, std::uint32_t after) const;

  const TailTwin* twin_;
  const RiskQuestion* question_;
  const Interrupt* interrupt_;
  ServiceClock clock_;
  std::vector<std::size_t> points_;
  std::vector<ControlPointEstimate> estimates_;
};

}  // namespace fleettwin
