#pragma once

#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// A Latin hypercube on the unit cube, whose levels include both ends. A swap of two runs' levels
/// is kept if it spreads the runs out (Morris and Mitchell 1995). `runs` is at least 2.
Columns latin_hypercube(std::size_t runs, std::size_t inputs, RandomStream& random);

}  // namespace fleettwin
