#include "models/surrogate/design.h"

#include "models/probability/eigen_view.h"

namespace fleettwin {

Columns latin_hypercube(std::size_t runs, std::size_t inputs, RandomStream& random) {
  constexpr std::size_t kSwaps = 20'000;
  const auto pick = [&](std::size_t count) {
    return static_cast<std::size_t>(random.uniform() * static_cast<double>(count));
  };
  Columns design(runs, inputs);
  for (std::size_t input = 0; input < inputs; ++input) {
    for (std::size_t run = 0; run < runs; ++run) {
      design[input][run] = static_cast<double>(run) / static_cast<double>(runs - 1);
      std::swap(design[input][run], design[input][pick(run + 1)]);
    }
  }
  // The sum of a run's inverse distances to the others, to the eighth power.
  const auto crowding = [&](std::size_t run) {
    const auto points = as_matrix(design);
    Eigen::ArrayXd squares =
        (points.rowwise() - points.row(eigen_size(run))).rowwise().squaredNorm();
    squares[eigen_size(run)] = HUGE_VAL;
    return squares.square().square().inverse().sum();
  };
  for (std::size_t tried = 0; tried < kSwaps; ++tried) {
    const auto levels = design[pick(inputs)];
    const std::size_t one = pick(runs);
    const std::size_t other = pick(runs);
    const double before = crowding(one) + crowding(other);
    std::swap(levels[one], levels[other]);
    if (crowding(one) + crowding(other) > before) {
      std::swap(levels[one], levels[other]);
    }
  }
  return design;
}

}  // namespace fleettwin
