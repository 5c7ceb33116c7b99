//   piece := byte    model: the writer tries each, and keeps the shortest
//            varint  size
//            bytes   a range coder's stream, with each class in turn under that model

#include "codec/numbering/classes.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "codec/bytes.h"
#include "codec/entropy/kt_estimator.h"
#include "codec/entropy/length_class.h"
#include "codec/entropy/range_coder.h"

namespace tilegraph::codec {
namespace {

enum class ClassModel : uint8_t { kUniform, kCounted, kCountedByPrevious, kNearby, kCount };

// All classes are equally likely. This suits the leaves of vertices whose ids are random.
class UniformClasses {
 public:
  explicit UniformClasses(uint32_t class_count) : class_count_(class_count) {}

  void Encode(uint32_t value, RangeEncoder* encoder) const {
    encoder->Encode(value, 1, class_count_);
  }

  uint64_t Decode(RangeDecoder* decoder) const {
    const uint64_t value = decoder->Peek(class_count_);
    decoder->Consume(value, 1);
    return value;
  }

 private:
  const uint32_t class_count_;
};

// KT estimates for a few classes: one set, or one for each class that the vertex before may have.
class CountedClasses {
 public:
  static constexpr uint32_t kMostClasses = 32;

  CountedClasses(uint32_t class_count, bool by_previous)
      : class_count_(class_count), by_previous_(by_previous) {
    assert(class_count <= kMostClasses);
  }

  void Encode(uint32_t value, RangeEncoder* encoder) {
    estimates_[context_].Encode(value, encoder, class_count_);
    if (by_previous_) context_ = value;
  }

  uint64_t Decode(RangeDecoder* decoder) {
    const size_t value = estimates_[context_].Decode(decoder, class_count_);
    if (by_previous_) context_ = value;
    return value;
  }

 private:
  const uint32_t class_count_;
  const bool by_previous_;
  size_t context_ = 0;
  std::array<KtSymbol<kMostClasses>, kMostClasses> estimates_;
};

// For ids with locality, where a vertex tends to be in or near the leaf of one shortly before it.
// A symbol names one of the last kRecent distinct classes. Or it gives the length class of the
// distance from the very last, and raw bits follow: the rest of that distance, then its sign. Or it
// says that the class is far away, and follows as a uniform one.
class NearbyClasses {
 public:
  explicit NearbyClasses(uint32_t class_count) : uniform_(class_count), far_(class_count / 8) {}

  void Encode(uint32_t value, RangeEncoder* encoder) {
    auto symbol = static_cast<size_t>(std::ranges::find(recent_, value) - recent_.begin());
    const bool down = value < recent_[0];
    const uint32_t distance = down ? recent_[0] - value : value - recent_[0];
    if (symbol == kRecent && distance < far_) symbol += Distance::Of(distance);
    estimates_[context_].Encode(symbol, encoder);
    if (symbol == kFar) uniform_.Encode(value, encoder);
    if (symbol > kFar) {
      encoder->EncodeRaw(uint64_t{distance} << 1 | down, Distance::RawBits(symbol - kFar) + 1);
    }
    Remember(value, symbol);
  }

  uint64_t Decode(RangeDecoder* decoder) {
    const size_t symbol = estimates_[context_].Decode(decoder);
    uint64_t value = 0;
    if (symbol < kFar) {
      value = recent_[symbol];
    } else if (symbol == kFar) {
      value = uniform_.Decode(decoder);
    } else {
      const uint64_t raw = decoder->DecodeRaw(Distance::RawBits(symbol - kFar) + 1);
      const uint64_t distance = Distance::Base(symbol - kFar) + (raw >> 1);
      value = (raw & 1) != 0 ? recent_[0] - distance : recent_[0] + distance;
    }
    Remember(static_cast<uint32_t>(value), symbol);
    return value;
  }

 private:
  using Distance = LengthClass<>;
  static constexpr size_t kRecent = 8;
  static constexpr size_t kFar = kRecent;  // In the place of distance 0, which is a recent class.
  static constexpr size_t kSymbols = kFar + Distance::Of(UINT32_MAX / 8) + 1;

  // The next symbol's context is whether this one was the last class, a recent, far or near one.
  void Remember(uint32_t value, size_t symbol) {
    for (size_t i = std::min(symbol, kRecent - 1); i > 0; --i) recent_[i] = recent_[i - 1];
    recent_[0] = value;
    context_ = size_t{symbol > 0} + size_t{symbol >= kFar} + size_t{symbol > kFar};
  }

  const UniformClasses uniform_;
  const uint32_t far_;
  std::array<uint32_t, kRecent> recent_{};  // The latest first.
  size_t context_ = 0;
  std::array<KtSymbol<kSymbols>, 4> estimates_;
};

// Returns what `use` makes of a fresh model, or false if there is none such for so many classes.
template <typename Use>
bool WithClassModel(ClassModel model, uint32_t class_count, Use use) {
  switch (model) {
    case ClassModel::kUniform:
      return use(UniformClasses(class_count));
    case ClassModel::kCounted:
    case ClassModel::kCountedByPrevious:
      return class_count <= CountedClasses::kMostClasses &&
             use(CountedClasses(class_count, model == ClassModel::kCountedByPrevious));
    case ClassModel::kNearby:
      return use(NearbyClasses(class_count));
    default:
      return false;
  }
}

}  // namespace

void EncodeClasses(std::span<const uint32_t> classes, uint32_t class_count, std::string* out) {
  assert(std::ranges::all_of(classes, [&](uint32_t value) { return value < class_count; }));
  uint8_t best_model = 0;
  std::string best;
  for (uint8_t id = 0; id < static_cast<uint8_t>(ClassModel::kCount); ++id) {
    std::string bytes;
    const bool usable = WithClassModel(ClassModel{id}, class_count, [&](auto model) {
      RangeEncoder encoder(&bytes);
      for (const uint32_t value : classes) model.Encode(value, &encoder);
      encoder.Finish();
      return true;
    });
    if (usable && (id == 0 || bytes.size() < best.size())) {
      best_model = id;
      best = std::move(bytes);
    }
  }
  PutFixed(best_model, out);
  PutSized(best, out);
}

bool DecodeClasses(std::string_view* input, uint32_t class_count, std::span<uint32_t> classes) {
  uint8_t id = 0;
  std::string_view bytes;
  if (!GetFixed(input, &id) || !GetSized(input, &bytes)) return false;
  if (class_count == 0 && !classes.empty()) return false;
  return WithClassModel(ClassModel{id}, class_count, [&](auto model) {
    RangeDecoder decoder(bytes);
    for (uint32_t& place : classes) {
      const uint64_t value = model.Decode(&decoder);
      if (value >= class_count) return false;
      place = static_cast<uint32_t>(value);
    }
    return decoder.AtEnd();
  });
}

}  // namespace tilegraph::codec
