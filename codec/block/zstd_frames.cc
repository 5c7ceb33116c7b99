#include "codec/block/zstd_frames.h"

#include <zdict.h>
#include <zstd.h>

#include <new>
#include <vector>

#include "codec/block/per_thread.h"

namespace tilegraph::codec::block {
namespace {

// With our arguments, zstd fails to make or to compress something only for lack of memory.
template <typename T>
T* Allocated(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

}  // namespace

std::string TrainZstdDictionary(std::span<const std::string_view> samples, size_t capacity) {
  std::string joined;
  std::vector<size_t> sizes;
  for (std::string_view sample : samples) {
    sample = sample.substr(0, kZstdTrainingBytes - joined.size());
    if (sample.empty()) continue;
    joined.append(sample);
    sizes.push_back(sample.size());
  }
  std::string dictionary(capacity, '\0');
  const size_t size = ZDICT_trainFromBuffer(dictionary.data(), capacity, joined.data(),
                                            sizes.data(), static_cast<unsigned>(sizes.size()));
  dictionary.resize(ZDICT_isError(size) != 0 ? 0 : size);
  return dictionary;
}

ZstdEncoder::Context::Context() : state_(Allocated(ZSTD_createCCtx()), ZSTD_freeCCtx) {}

ZstdEncoder::ZstdEncoder(std::string_view dictionary, int level) : level_(level) {
  if (dictionary.empty()) return;
  dictionary_.reset(Allocated(ZSTD_createCDict(dictionary.data(), dictionary.size(), level)),
                    ZSTD_freeCDict);
}

void ZstdEncoder::Compress(std::string_view bytes, bool with_checksum, Context* context,
                           std::string* out) const {
  ZSTD_CCtx* const state = context->state_.get();
  ZSTD_CCtx_reset(state, ZSTD_reset_session_and_parameters);
  ZSTD_CCtx_setParameter(state, ZSTD_c_compressionLevel, level_);
  ZSTD_CCtx_setParameter(state, ZSTD_c_contentSizeFlag, 0);
  ZSTD_CCtx_setParameter(state, ZSTD_c_dictIDFlag, 0);
  ZSTD_CCtx_setParameter(state, ZSTD_c_checksumFlag, with_checksum ? 1 : 0);
  ZSTD_CCtx_refCDict(state, dictionary_.get());

  const size_t start = out->size();
  out->resize(start + ZSTD_compressBound(bytes.size()));
  const size_t size =
      ZSTD_compress2(state, out->data() + start, out->size() - start, bytes.data(), bytes.size());
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  out->resize(start + size);
}

bool ZstdDecoder::Load(std::string_view dictionary) {
  if (dictionary.empty()) return true;
  dictionary_.reset(ZSTD_createDDict(dictionary.data(), dictionary.size()), ZSTD_freeDDict);
  return dictionary_ != nullptr;
}

bool ZstdDecoder::Decompress(std::string_view frame, std::span<char> out) const {
  struct Context {
    std::shared_ptr<ZSTD_DCtx> state{Allocated(ZSTD_createDCtx()), ZSTD_freeDCtx};
  };
  ZSTD_DCtx* const state = PerThread<Context>()->state.get();
  return ZSTD_decompress_usingDDict(state, out.data(), out.size(), frame.data(), frame.size(),
                                    dictionary_.get()) == out.size();
}

size_t ZstdDecoder::owned_bytes() const { return ZSTD_sizeof_DDict(dictionary_.get()); }

}  // namespace tilegraph::codec::block
