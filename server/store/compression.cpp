#include "server/store/compression.h"

#include <zstd.h>

#include "server/store/free_list.h"
#include "server/store/store_error.h"

namespace fleettwin {
namespace {

// Higher levels gain little on packed loads.
constexpr int kLevel = 1;
constexpr unsigned long long kLargestBody = 1U << 30U;

}  // namespace

std::string compress(std::string_view bytes) {
  static FreeList<ZSTD_CCtx> contexts(
      [] { return std::shared_ptr<ZSTD_CCtx>(ZSTD_createCCtx(), ZSTD_freeCCtx); });
  const auto context = contexts.borrow();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, kLevel);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size) != 0) {
    throw StoreError(std::string("cannot compress a flight: ") + ZSTD_getErrorName(size));
  }
  frame.resize(size);
  return frame;
}

std::string decompress(std::string_view frame) {
  static FreeList<ZSTD_DCtx> contexts(
      [] { return std::shared_ptr<ZSTD_DCtx>(ZSTD_createDCtx(), ZSTD_freeDCtx); });
  const auto context = contexts.borrow();
  // This also rejects ZSTD_CONTENTSIZE_UNKNOWN and ZSTD_CONTENTSIZE_ERROR, which are huge.
  if (const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
      size <= kLargestBody) {
    std::string bytes(size, '\0');
    if (ZSTD_decompressDCtx(context.get(), bytes.data(), size, frame.data(), frame.size()) ==
        size) {
      return bytes;
    }
  }
  throw StoreError("a flight in the journal is damaged", true);
}

}  // namespace fleettwin
