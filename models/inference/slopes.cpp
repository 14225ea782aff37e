#include "models/inference/slopes.h"

#include <vector>

namespace fleettwin {

Columns mean_slopes(const Predictor& predict, const Columns& points, double step) {
  // The points once as they are, and once more for each score, with that score nudged.
  const std::size_t count = points.rows();
  std::vector<std::size_t> rows(count * (points.columns() + 1));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i] = i % count;
  }
  Columns nudged = points.select(rows);
  for (std::size_t score = 0; score < points.columns(); ++score) {
    for (double& value : nudged[score].subspan((score + 1) * count, count)) {
      value += step;
    }
  }

  const Columns predicted = predict(nudged);
  Columns slopes(predicted.columns(), points.columns());
  for (std::size_t output = 0; output < predicted.columns(); ++output) {
    for (std::size_t row = count; row < predicted.rows(); ++row) {
      slopes[row / count - 1][output] += (predicted[output][row] - predicted[output][row % count]) /
                                         step / static_cast<double>(count);
    }
  }
  return slopes;
}

}  // namespace fleettwin
