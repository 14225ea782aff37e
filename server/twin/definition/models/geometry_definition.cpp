#include "server/twin/definition/models/geometry_definition.h"

#include <cmath>

#include <fmt/format.h>

#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

constexpr double kSmallestFactor = 1e-6;
constexpr double kLargestFactor = 1e6;

double width_above(double width, double least, std::string_view what, const Field& field) {
  if (field.positive(width) <= least) {
    field.refuse(fmt::format("must be more than {}, not {}", what, width));
  }
  return width;
}

Geometry build_hole(const v1::Geometry::Hole& hole, double critical_size, const Field& field) {
  const double diameter = (field / "diameter").within(hole.diameter(), kSmallestSize, kLargestSize);
  (field / "cracks").require(hole.cracks() > 0);
  (field / "cracks").within(hole.cracks(), 1, 2);
  const double least = diameter + 2 * critical_size;
  const double width =
      hole.has_width()
          ? width_above(hole.width(), least,
                        fmt::format("{:g}, the diameter and twice the critical size", least),
                        field / "width")
          : HUGE_VAL;
  return Geometry::hole(diameter, static_cast<int>(hole.cracks()), width);
}

Geometry build_table(const v1::Geometry::Table& table, double critical_size, const Field& field) {
  const int rows = table.crack_size_size();
  const auto sizes = build_column(table.crack_size(), rows, kSizeColumn, field);
  const auto factors =
      build_column(table.factor(), rows, {"factor", kSmallestFactor, kLargestFactor}, field);
  check_reach(sizes, critical_size, field);
  return Geometry::table(sizes, factors);
}

Geometry build_intensities(const v1::Geometry::IntensityTable& table, const CrackOptions& crack,
                           const Field& field) {
  const int rows = table.crack_size_size();
  const auto sizes = build_column(table.crack_size(), rows, kSizeColumn, field);
  const auto values =
      build_column(table.k_per_stress(), rows, {"k_per_stress", 0, kLargestFactor}, field);
  for (std::size_t row = sizes.front() == 0 ? 1 : 0; row < sizes.size(); ++row) {
    (field / "k_per_stress")[row].positive(values[row]);
  }
  check_reach(sizes, crack.critical_size.median(), field);
  return Geometry::k_per_stress(sizes, values, crack.length_in_delta_k);
}

}  // namespace

Geometry build_geometry(const v1::Geometry& geometry, const CrackOptions& crack,
                        const Field& field) {
  const double critical_size = crack.critical_size.median();
  switch (geometry.shape_case()) {
    case v1::Geometry::kConstant:
      return Geometry::constant(
          (field / "constant").within(geometry.constant(), kSmallestFactor, kLargestFactor));
    case v1::Geometry::kCentreCrack:
      return Geometry::centre_crack(width_above(
          geometry.centre_crack().width(), 2 * critical_size,
          fmt::format("twice the critical size {}, which is a half length", critical_size),
          field / "centre_crack.width"));
    case v1::Geometry::kEdgeCrack:
      return Geometry::edge_crack(
          geometry.edge_crack().has_width()
              ? width_above(geometry.edge_crack().width(), critical_size,
                            fmt::format("the critical size {}", critical_size),
                            field / "edge_crack.width")
              : HUGE_VAL);
    case v1::Geometry::kHole:
      return build_hole(geometry.hole(), critical_size, field / "hole");
    case v1::Geometry::kTable:
      return build_table(geometry.table(), critical_size, field / "table");
    case v1::Geometry::kKPerStress:
      return build_intensities(geometry.k_per_stress(), crack, field / "k_per_stress");
    case v1::Geometry::SHAPE_NOT_SET:
      break;
  }
  field.refuse(
      "is required: one of constant, centre_crack, edge_crack, hole, table and k_per_stress");
}

}  // namespace fleettwin
