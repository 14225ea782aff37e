#include "models/damage/parametric_model.h"

#include <algorithm>

namespace fleettwin {

ParametricModel::ParametricModel(std::vector<Parameter> parameters,
                                 const std::vector<std::string>& changing)
    : parameters_(std::move(parameters)) {
  std::vector<std::string>& names = description_.parameter_names;
  for (const Parameter& parameter : parameters_) {
    if (!parameter.prior.is_fixed()) {
      description_.score_names.push_back(parameter.name);
      description_.score_kinds.push_back(ScoreKind::kParameter);
    }
    if (parameter.is_shown) {
      names.push_back(parameter.name);
    }
  }
  description_.changing_count = changing.size();
  names.insert(names.end(), changing.begin(), changing.end());
}

Columns ParametricModel::parameters(const Columns& scores) const {
  Columns values(scores.rows(), parameters_.size());
  std::size_t score = 0;
  for (std::size_t column = 0; column < values.columns(); ++column) {
    if (prior(column).is_fixed()) {
      std::ranges::fill(values[column], prior(column).median());
    } else {
      prior(column).at_scores(scores[score++], values[column]);
    }
  }
  return values;
}

Columns ParametricModel::named_parameters(const Columns& parameters, const Columns& state) const {
  Columns named(state.rows(), 0);
  for (std::size_t column = 0; column < parameters_.size(); ++column) {
    if (parameters_[column].is_shown) {
      named.append(parameters.slice(column, 1));
    }
  }
  named.append(changing_values(parameters, state));
  return named;
}

}  // namespace fleettwin
