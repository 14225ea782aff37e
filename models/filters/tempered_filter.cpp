#include "models/filters/tempered_filter.h"

#include "models/filters/path_filter.h"

namespace fleettwin {
namespace {

class TemperedFilter final : public PathFilter {
 public:
  using PathFilter::PathFilter;

  std::optional<Replay> smoothed_paths(std::span<const FilterStep> steps,
                                       const Particles& particles) const override {
    return replay(model(), steps, particles.scores);
  }

 private:
  // A replay gives the survivals again.
  Fit assimilate(Belief& belief, std::span<const double> /*log_survivals*/, RandomStream& random,
                 const Interrupt& interrupt) const override {
    return assimilate_by_tempering(belief, random, interrupt);
  }
};

}  // namespace

std::shared_ptr<const Filter> make_tempered_filter(std::shared_ptr<const DamageModel> model) {
  return std::make_shared<TemperedFilter>(std::move(model), PathFilter::Options());
}

}  // namespace fleettwin
