#include <gtest/gtest.h>

#include "tests/fuzz/targets.h"
#include "tests/support/files.h"

namespace fleettwin {
namespace {

TEST(FuzzCorpus, EverySeedAndEveryInputThatOnceFailedIsReadOrRefused) {
  for (const auto& [name, target] : fuzz_targets()) {
    int inputs = 0;
    for (const auto& input :
         std::filesystem::directory_iterator(source_path("tests/fuzz/corpus/" + name))) {
      EXPECT_NO_THROW(target(read_file(input))) << input;
      ++inputs;
    }
    EXPECT_GT(inputs, 0) << name;
  }
}

}  // namespace
}  // namespace fleettwin
