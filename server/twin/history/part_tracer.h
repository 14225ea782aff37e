#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "server/twin/history/part_life.h"
#include "server/twin/state/tail_twin.h"

namespace fleettwin {

using TailTwins = std::map<std::string, std::shared_ptr<const TailTwin>>;

/// Follows parts from tail to tail by their serial numbers. It refers to the twins, whose loads and
/// facts must be up to date. It does not read their diagnoses.
class PartTracer {
 public:
  /// For tails that have no part changes.
  PartTracer() = default;
  explicit PartTracer(const TailTwins& tails);

  /// The tails that share a serial number with another, or that have had one part twice.
  std::set<std::string> linked_tails() const;

  /// Each part that the tail has had at that control point. The last is the one that is fitted.
  std::vector<TracedPart> trace(const TailTwin& twin, std::size_t index) const;

 private:
  /// A part's time on one tail.
  struct Tenure {
    const TailTwin* twin = nullptr;
    /// The record that names the part, if there is one.
    const PointFact* naming = nullptr;
    std::span<const PointFact> facts;
    /// Null while it is fitted.
    const PointFact* removal = nullptr;
  };

  struct Fitting {
    const TailTwin* twin;
    const PointFact* fact;
  };

  static std::vector<Tenure> tenures_of(const TailTwin& twin, const ControlPoint& point);
  TracedPart trace(const Tenure& tenure, std::size_t index) const;
  TracedPart arriving(const Tenure& tenure, std::size_t index) const;
  /// All the fittings of a record's part, in order of date.
  std::span<const Fitting> fittings_of(const PointFact& naming) const;

  /// By part and serial number.
  std::map<std::pair<std::string, std::string>, std::vector<Fitting>> fittings_;
};

}  // namespace fleettwin
