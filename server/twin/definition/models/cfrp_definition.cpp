#include "server/twin/definition/models/cfrp_definition.h"

#include "models/filters/liu_west_filter.h"
#include "server/twin/definition/models/crack_definition.h"

namespace fleettwin {
namespace {

constexpr double kMostPlies = 1000;
// 1 J/m².
constexpr double kInMpaMm = 1e-3;
constexpr double kInKsiInch = 5.7101e-6;

void read_laminate(const v1::Cfrp& given, const Field& field, CfrpOptions& options) {
  options.fibre_modulus = build_prior(given.fibre_modulus(), field / "fibre_modulus", 1, 1e7);
  options.transverse_modulus =
      build_prior(given.transverse_modulus(), field / "transverse_modulus", 1, 1e7);
  options.shear_modulus = build_prior(given.shear_modulus(), field / "shear_modulus", 1, 1e7);
  options.ply_thickness = build_prior(given.ply_thickness(), field / "ply_thickness", 1e-4, 100);
  options.plies_along = (field / "plies_along").within(given.plies_along(), 1, kMostPlies);
  options.plies_across = (field / "plies_across").within(given.plies_across(), 1, kMostPlies);
  options.stiffness_loss =
      given.has_stiffness_loss()
          ? std::optional((field / "stiffness_loss").within(given.stiffness_loss(), 1e-6, 100))
          : std::nullopt;
}

}  // namespace

CfrpOptions read_cfrp(const v1::Cfrp& given, v1::FleetDefinition::Units units, const Field& field) {
  const auto or_zero = [&](bool is_given, const v1::Prior& prior, const char* name, double most) {
    return is_given ? build_prior(prior, field / name, 0, most) : Prior::fixed(0);
  };
  CfrpOptions options;
  read_laminate(given, field, options);
  options.critical_density =
      build_prior(given.critical_density(), field / "critical_density", 1e-6, 1e4);
  options.initial_density =
      build_flaw(given.initial_density(), options.critical_density, field / "initial_density");
  options.critical_stiffness =
      or_zero(given.has_critical_stiffness(), given.critical_stiffness(), "critical_stiffness", 1);

  options.log10_rate = build_prior(given.log10_rate(), field / "log10_rate", -60, 0);
  options.exponent =
      build_prior(given.exponent(), field / "exponent", 0.1, CfrpOptions::kLargestExponent);
  options.reference_energy = units == v1::FleetDefinition::SI ? kInMpaMm : kInKsiInch;
  if (given.has_reference_energy()) {
    options.reference_energy =
        (field / "reference_energy").within(given.reference_energy(), 1e-9, 1e3);
  }

  options.density_noise = build_prior(given.density_noise(), field / "density_noise", 0,
                                      options.critical_density.median());
  options.stiffness_noise =
      or_zero(given.has_stiffness_noise(), given.stiffness_noise(), "stiffness_noise", 1);
  options.density_sd = (field / "density_sd").positive(given.density_sd());
  options.stiffness_sd = (field / "stiffness_sd").positive(given.stiffness_sd());
  return options;
}

std::shared_ptr<const Filter> build_cfrp(const v1::ControlPoint& point,
                                         v1::FleetDefinition::Units units, const Field& field) {
  const v1::Cfrp& given = point.cfrp();
  const CfrpOptions options = read_cfrp(given, units, field);
  const double discount = given.has_discount()
                              ? (field / "discount").within(given.discount(), 0.5, 0.99)
                              : kCfrpDiscount;
  return make_liu_west_filter(make_cfrp(options), liu_west_bandwidth(discount));
}

}  // namespace fleettwin
