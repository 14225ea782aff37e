#include "server/twin/state/allocator.h"

#include <malloc.h>

namespace fleettwin {

void tune_allocator(std::size_t threads) {
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread has started.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_TOP_PAD, 4 << 20);
  mallopt(M_ARENA_MAX, static_cast<int>(threads) + 2);
  // NOLINTEND(concurrency-mt-unsafe)
}

}  // namespace fleettwin
