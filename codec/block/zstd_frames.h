// The few uses of zstd that block compression has. Frames hold neither their size nor the id of
// their dictionary, since our formats know both.

#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <string_view>

struct ZSTD_CDict_s;
struct ZSTD_DDict_s;
struct ZSTD_CCtx_s;

namespace tilegraph::codec::block {

// "Best zstd" is the smallest output of kZstdLevel with each of these dictionary sizes, trained on
// kZstdTrainingBytes. A dictionary is stored in each file, and often costs more than it saves.
inline constexpr int kZstdLevel = 9;
inline constexpr std::array<size_t, 3> kZstdDictionarySizes = {0, size_t{128} << 10,
                                                               size_t{1} << 20};
inline constexpr size_t kZstdTrainingBytes = size_t{16} << 20;

// RocksDB's level for kZSTD unless the host sets one.
inline constexpr int kDefaultZstdLevel = 3;

// The most that a frame of `size` bytes can hold: 128 KiB for each block of four bytes.
inline constexpr uint64_t MostInZstdFrame(size_t size) { return uint64_t{size} << 15; }

// Trains on the first kZstdTrainingBytes of `samples`. Empty if they are too few.
std::string TrainZstdDictionary(std::span<const std::string_view> samples, size_t capacity);

// Its methods may run on several threads, each with a context of its own.
class ZstdEncoder {
 public:
  class Context {
   public:
    Context();

   private:
    friend class ZstdEncoder;
    std::shared_ptr<ZSTD_CCtx_s> state_;
  };

  explicit ZstdEncoder(std::string_view dictionary = {}, int level = kZstdLevel);

  // Appends a frame.
  void Compress(std::string_view bytes, bool with_checksum, Context* context,
                std::string* out) const;

 private:
  int level_;
  std::shared_ptr<ZSTD_CDict_s> dictionary_;
};

class ZstdDecoder {
 public:
  // False if `dictionary` is malformed.
  [[nodiscard]] bool Load(std::string_view dictionary);

  // False unless `frame` fills `out` exactly.
  [[nodiscard]] bool Decompress(std::string_view frame, std::span<char> out) const;

  size_t owned_bytes() const;

 private:
  std::shared_ptr<ZSTD_DDict_s> dictionary_;
};

}  // namespace tilegraph::codec::block
