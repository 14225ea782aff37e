#pragma once

#include <string>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// A model whose parameters are independent priors, one in each column.
class ParametricModel : public DamageModel {
 public:
  struct Parameter {
    std::string name;
    Prior prior;
    /// Whether answers report it.
    bool is_shown = !prior.is_fixed();
  };

  /// Describes the scores and the named parameters. `changing` names the columns of
  /// changing_values().
  ParametricModel(std::vector<Parameter> parameters, const std::vector<std::string>& changing);

  Columns parameters(const Columns& scores) const final;
  Columns named_parameters(const Columns& parameters, const Columns& state) const final;

 protected:
  const Prior& prior(std::size_t column) const { return parameters_[column].prior; }
  /// What answers report of the state, besides the size.
  virtual Columns changing_values(const Columns& parameters, const Columns& state) const = 0;

 private:
  std::vector<Parameter> parameters_;
};

}  // namespace fleettwin
