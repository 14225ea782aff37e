#pragma once

#include <array>
#include <map>
#include <optional>
#include <valarray>
#include <vector>

#include "models/risk/rare_event.h"

namespace fleettwin {

/// An estimate from all of some draws, followed by the same with each group left out in turn.
/// Arithmetic on these carries the jackknife's standard error along (Efron and Stein 1981).
using Jackknife = std::valarray<double>;

/// One target's draws from many batches, in order of time.
class FailureTimes {
 public:
  /// Batches are divided among this many groups, and must come in multiples of it.
  static constexpr std::size_t kGroups = 16;
  /// Fewer draws than this resolve nothing.
  static constexpr std::size_t kLeastDraws = 10;

  using Sums = std::array<double, kGroups>;

  /// The times over which an exponential density is fitted around one flight.
  struct Window {
    double middle = 0;
    double reach = 0;
    /// Of the log density.
    double slope = 0;
  };

  /// The total of the groups' sums.
  static Jackknife jackknife(const Sums& sums);
  static Jackknife zero() { return Jackknife(kGroups + 1); }
  static double error_of(const Jackknife& estimate);

  /// Takes one target of more batches.
  void add(std::span<const Batch> batches, std::size_t target);

  /// The mass of the times in (after, until].
  Jackknife mass(double after, double until) const;
  /// The same, if it is resolved.
  std::optional<Jackknife> resolved_mass(double after, double until) const;
  /// The mass of (flight − 1, flight], from an exponential density that is fitted around it.
  std::optional<Jackknife> mass_of_flight(double flight) const;
  /// That fit's window, if there is one and it lies wholly in the future.
  std::optional<Window> window_of(double flight) const;
  /// Scales the mass of that flight from now on.
  void correct(double flight, Jackknife factor) { corrections_[flight] = std::move(factor); }
  /// The mass of a range that is widened until it is resolved.
  double bound(double after, double until) const;
  /// Σ mass × detection over the times after `after`.
  Jackknife detected_mass(double after) const;

 private:
  struct Fit {
    Window window;
    Jackknife density;
  };

  struct Grouped : WeightedTime {
    std::size_t group;
  };

  std::size_t count_until(double time) const;
  Sums sums_between(std::size_t first, std::size_t last) const;
  Jackknife mean_of(const Sums& sums) const {
    return jackknife(sums) / static_cast<double>(batches_);
  }
  std::optional<Fit> fit_around(double flight) const;

  std::vector<Grouped> draws_;
  /// The groups' masses over each block of draws.
  std::vector<Sums> blocks_;
  std::size_t batches_ = 0;
  std::map<double, Jackknife> corrections_;
};

}  // namespace fleettwin
