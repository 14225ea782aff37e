// libFuzzer's entry. FLEETTWIN_FUZZ names the target.

#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const auto target = fleettwin::fuzz_targets().at(secure_getenv("FLEETTWIN_FUZZ"));
  target({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
