#include "models/surrogate/response_slice.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/probability/eigen_view.h"
#include "models/surrogate/response_slice_kernel.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostNodes = 16;

double angle_of(std::size_t node, std::size_t count) {
  return std::numbers::pi * (static_cast<double>(node) + 0.5) / static_cast<double>(count);
}

double share_of(std::size_t order, double angle) {
  return order == 0 ? 1 : 2 * std::cos(static_cast<double>(order) * angle);
}

Coordinate scaled(const ResponseSlice::Axis& axis, std::span<const double> values) {
  return {values, (axis.min + axis.max) / 2, axis.max > axis.min ? 2 / (axis.max - axis.min) : 0};
}

}  // namespace

ResponseSlice::ResponseSlice(std::shared_ptr<const GaussianProcess> process,
                             const std::array<Axis, 2>& axes)
    : process_(std::move(process)), axes_(axes) {
  for (std::size_t input = 0; input < process_->inputs().columns(); ++input) {
    if (input != axes[0].input && input != axes[1].input) {
      rest_.push_back(input);
    }
  }
  const auto outputs = as_vector(process_->outputs());
  const double own_error =
      (as_vector(process_->leave_one_out().means) - outputs).norm() / std::sqrt(outputs.size());
  const double tolerance = std::max(own_error / 10, 1e-4 * outputs.cwiseAbs().mean());
  sds_ = grid_of({3, 2});
  means_ = grid_of({2, 2});
  while (error_of(means_) > tolerance && std::ranges::max(means_.counts) < kMostNodes) {
    const auto [first, second] = means_.counts;
    means_ = std::ranges::min({grid_of({first + 1, second}), grid_of({first, second + 1})}, {},
                              [this](const Grid& grid) { return error_of(grid); });
  }
}

ResponseSlice::Grid ResponseSlice::grid_of(std::array<std::size_t, 2> counts) const {
  const std::size_t size = counts[0] * counts[1];
  Columns nodes(size, 2);
  Columns to_coefficients(size, size);
  for (std::size_t node = 0; node < size; ++node) {
    const std::array angles{angle_of(node % counts[0], counts[0]),
                            angle_of(node / counts[0], counts[1])};
    for (std::size_t axis = 0; axis < 2; ++axis) {
      nodes[axis][node] =
          std::lerp(axes_.at(axis).min, axes_.at(axis).max, (1 + std::cos(angles.at(axis))) / 2);
    }
    for (std::size_t term = 0; term < size; ++term) {
      to_coefficients[term][node] = share_of(term % counts[0], angles[0]) *
                                    share_of(term / counts[0], angles[1]) /
                                    static_cast<double>(size);
    }
  }
  return {counts, process_->correlations(std::array{axes_[0].input, axes_[1].input}, nodes),
          std::move(to_coefficients)};
}

Columns ResponseSlice::mean_coefficients(const Grid& grid, const Columns& rest_correlations) const {
  const Eigen::MatrixXd by_run = as_vector(process_->weights()).asDiagonal() *
                                 as_matrix(grid.correlations).transpose() *
                                 as_matrix(grid.to_coefficients);
  Eigen::MatrixXd coefficients = as_matrix(rest_correlations) * by_run;
  coefficients.col(0).array() += process_->settings().mean;
  return to_columns(coefficients);
}

// The largest, at the runs, with their two inputs moved onto the axes.
double ResponseSlice::error_of(const Grid& grid) const {
  Columns points = process_->inputs();
  Columns rest(points.rows(), 0);
  for (const std::size_t input : rest_) {
    rest.append(points.slice(input, 1));
  }
  for (const auto& [input, min, max] : axes_) {
    auto column = as_matrix(points).col(eigen_size(input));
    column = column.cwiseMax(min).cwiseMin(max);
  }
  const Columns coefficients = mean_coefficients(grid, process_->correlations(rest_, rest));
  std::vector<double> values(points.rows());
  const Surface surface{coefficients.values(), grid.counts};
  evaluate_surfaces(surface, surface, scaled(axes_[0], points[axes_[0].input]),
                    scaled(axes_[1], points[axes_[1].input]), std::vector<double>(points.rows()),
                    values);
  return (as_vector(values) - as_vector(process_->predict(points).means)).cwiseAbs().maxCoeff();
}

std::size_t ResponseSlice::width() const {
  return means_.to_coefficients.rows() + sds_.to_coefficients.rows();
}

void ResponseSlice::prepare(std::span<const std::span<const double>> rest,
                            std::span<double> coefficients) const {
  Columns values(coefficients.size() / width(), rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    std::ranges::copy(rest[i], values[i].begin());
  }
  const Columns near = process_->correlations(rest_, values);
  Columns all = mean_coefficients(means_, near);
  Eigen::MatrixXd sds(values.rows(), sds_.correlations.rows());
  for (Eigen::Index node = 0; node < sds.cols(); ++node) {
    const Columns at_node =
        to_columns(as_matrix(near) * as_matrix(sds_.correlations).row(node).asDiagonal());
    sds.col(node) = as_vector(process_->variances_of(at_node)).cwiseSqrt();
  }
  all.append(to_columns(sds * as_matrix(sds_.to_coefficients)));
  std::ranges::copy(all.values(), coefficients.begin());
}

void ResponseSlice::evaluate(std::span<const double> coefficients, std::span<const double> first,
                             std::span<const double> second, std::span<const double> scores,
                             std::span<double> values) const {
  const std::size_t of_means = means_.to_coefficients.rows() * values.size();
  evaluate_surfaces({coefficients.first(of_means), means_.counts},
                    {coefficients.subspan(of_means), sds_.counts}, scaled(axes_[0], first),
                    scaled(axes_[1], second), scores, values);
}

}  // namespace fleettwin
