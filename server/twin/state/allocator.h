#pragma once

#include <cstddef>

namespace fleettwin {

/// Tunes the allocator, before any thread starts. Columns of particles come and go at a great rate,
/// and by default each would be mapped and faulted in.
void tune_allocator(std::size_t threads);

}  // namespace fleettwin
