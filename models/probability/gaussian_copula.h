#pragma once

#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// The dependence between a sample's columns, as the correlations of their ranks' normal scores.
class GaussianCopula {
 public:
  explicit GaussianCopula(const Columns& sample);

  /// Reorders each column so that the rows are a fresh draw from the copula. Every margin stays as
  /// it is. The draw has exactly the copula's correlations, so repeated use does not blur them
  /// (Iman and Conover 1982).
  void impose(Columns& margins, RandomStream& random) const;

 private:
  /// The correlation matrix's upper Cholesky factor.
  Columns factor_;
};

}  // namespace fleettwin
