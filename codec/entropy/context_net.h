// Predicts a bit from several contexts at once, and learns from each outcome. KT counts for each
// combination of contexts would be too thin to learn from, so this adds up evidence in log odds:
//
//   the caller's prior + each context's weight + eight rectifiers for - eight rectifiers against
//
// Each context has a lane for each rectifier, which takes their sum. The weights find what a
// context says alone, and the rectifiers what several say together. Both follow the gradient of the
// length.

#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/entropy/bit_channel.h"
#include "codec/entropy/integer_math.h"

namespace tilegraph::codec {

template <size_t kInputs>
class ContextNet {
 public:
  using Contexts = std::array<uint8_t, kInputs>;

  // `prior` is in log odds of a one.
  bool Code(BitChannel channel, bool bit, const Contexts& contexts, int prior = 0) {
    Lanes sums{};
    int32_t weights = 0;
#pragma GCC unroll 32
    for (size_t i = 0; i < kInputs; ++i) {
      const size_t row = RowOf(contexts, i);
      weights += weights_[row].value;
      sums.plus += lanes_[row].plus;
      sums.minus += lanes_[row].minus;
    }
    const Lanes active = {sums.plus > 0, sums.minus > 0};
    const Vector rectified = (sums.plus & active.plus) - (sums.minus & active.minus);
    int32_t votes = 0;
    for (int i = 0; i < kLanes; ++i) votes += rectified[i];

    const uint32_t probability = ProbabilityOfLogOdds(prior + (weights >> 8) + (votes >> 3));
    bit = channel.Code(bit, probability);
    uint32_t error = bit ? 65536 - probability : probability;
    // Most errors are tiny. They are saved up, and taught as one to the contexts that come last.
    if (error < kLeastError) {
      saved_errors_[bit] += error;
      if (saved_errors_[bit] < kLeastError) return bit;
      saved_errors_[bit] -= kLeastError;
      error = kLeastError;
    }
    TeachWeights(contexts, bit, error);
    TeachLanes(contexts, active, bit, error);
    return bit;
  }

 private:
  static constexpr int kLanes = 8;
  static constexpr uint32_t kLeastError = 4096;

  // No sum can overflow.
  static constexpr int16_t kLaneLimit = INT16_MAX / std::max<size_t>(kInputs, 2);
  static constexpr int32_t kWeightLimit = 1 << 20;

  using Vector = int16_t __attribute__((vector_size(2 * kLanes)));

  struct alignas(2 * sizeof(Vector)) Lanes {
    Vector plus;
    Vector minus;
  };

  struct Weight {
    int32_t value = 0;
    uint32_t squared_errors = 2048;
  };

  // Lanes that started alike would stay alike. Drawing them takes longer than coding a small part,
  // so it is done once.
  static const std::vector<Lanes>& FirstLanes() {
    static const auto* const first = [] {
      auto* rows = new std::vector<Lanes>(kInputs * 256);
      uint32_t random = 1;
      for (Lanes& lanes : *rows) {
        for (int i = 0; i < 2 * kLanes; ++i) {
          random = random * 1664525 + 1013904223;
          Vector& side = i < kLanes ? lanes.plus : lanes.minus;
          side[i % kLanes] = static_cast<int16_t>(static_cast<int32_t>(random) >> 25);
        }
      }
      return rows;
    }();
    return *first;
  }

  static size_t RowOf(const Contexts& contexts, size_t i) { return i * 256 + contexts[i]; }

  // As in AdaGrad, a weight's steps shrink with the root of its squared errors.
  void TeachWeights(const Contexts& contexts, bool bit, uint32_t error) {
    for (size_t i = 0; i < kInputs; ++i) {
      Weight& weight = weights_[RowOf(contexts, i)];
      weight.squared_errors = std::min(weight.squared_errors + (error * error >> 24), 1U << 20);
      const int width = BitLength(weight.squared_errors);
      const auto step = static_cast<int32_t>(error * (width % 2 == 0 ? 30 : 20) >> (width / 2 + 3));
      weight.value = std::clamp(weight.value + (bit ? step : -step), -kWeightLimit, kWeightLimit);
    }
  }

  void TeachLanes(const Contexts& contexts, const Lanes& active, bool bit, uint32_t error) {
    const auto rate = static_cast<uint32_t>(24 + (96 << 14) / (++lessons_ + (1 << 14)));
    uint32_t& due = saved_steps_[bit];
    due += error * rate;
    const auto size = static_cast<int16_t>(due >> 17);
    due %= 1 << 17;
    if (size == 0) return;
    const Vector step = bit ? Vector{} + size : Vector{} - size;
    for (size_t i = 0; i < kInputs; ++i) {
      Lanes& lanes = lanes_[RowOf(contexts, i)];
      lanes.plus = Limited(lanes.plus + (step & active.plus));
      lanes.minus = Limited(lanes.minus - (step & active.minus));
    }
  }

  static Vector Limited(Vector lanes) {
    const Vector limit = Vector{} + kLaneLimit;
    lanes = lanes < -limit ? -limit : lanes;
    return lanes > limit ? limit : lanes;
  }

  std::vector<Lanes> lanes_ = FirstLanes();
  std::vector<Weight> weights_ = std::vector<Weight>(kInputs * 256);
  std::array<uint32_t, 2> saved_errors_{};  // By outcome.
  std::array<uint32_t, 2> saved_steps_{};
  uint64_t lessons_ = 0;
};

}  // namespace tilegraph::codec
