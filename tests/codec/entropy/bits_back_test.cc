#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <vector>

#include <gtest/gtest.h>

#include "codec/entropy/ans_stack.h"
#include "codec/entropy/polya_urn.h"
#include "codec/entropy/ranked_multiset.h"

namespace tilegraph::codec {
namespace {

TEST(AnsStack, UndoesPushesAndPopsInAnyMixAndCostsTheirSum) {
  struct Step {
    bool push;
    Uint128 start, total;
    uint64_t count;
  };
  std::mt19937_64 random(1);
  AnsStack stack;
  std::vector<Step> steps;
  double bits = 0;
  for (int i = 0; i < 20000; ++i) {
    Step step{i < 10 || random() % 3 != 0, 0, (Uint128{random()} << 8 >> random() % 72) + 1, 1};
    step.count = 1 + static_cast<uint64_t>(random() % 1000 % step.total);
    if (step.push) {
      step.start = random() % (step.total - step.count + 1);
      stack.Push(step.start, step.count, step.total);
    } else {
      step.start = stack.Peek(step.total) / step.count * step.count;
      step.count = static_cast<uint64_t>(std::min<Uint128>(step.count, step.total - step.start));
      stack.Pop(step.start, step.count);
    }
    const double cost =
        std::log2(static_cast<double>(step.total) / static_cast<double>(step.count));
    bits += step.push ? cost : -cost;
    steps.push_back(step);
  }
  std::string bytes;
  stack.Store(&bytes);
  EXPECT_NEAR(static_cast<double>(bytes.size()), bits / 8 + 10, 3);

  AnsStack loaded;
  ASSERT_TRUE(loaded.Load(bytes));
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    if (step->push) {
      ASSERT_TRUE(loaded.Peek(step->total) - step->start < step->count);
      loaded.Pop(step->start, step->count);
    } else {
      loaded.Push(step->start, step->count, step->total);
    }
  }
  EXPECT_TRUE(loaded.AtStart());
}

TEST(AnsStack, RejectsWhatItNeverStores) {
  AnsStack stack;
  EXPECT_FALSE(stack.Load(""));
  EXPECT_FALSE(stack.Load("abcde"));
  EXPECT_FALSE(stack.Load(std::string("abcd\0\0\0\0", 8)));
}

TEST(RankedMultiset, AgreesWithASortedList) {
  std::mt19937_64 random(2);
  RankedMultiset<uint64_t> set;
  std::vector<uint64_t> list;
  const auto expect_ranks = [&](uint64_t key, RankedMultiset<uint64_t>::Ranks ranks) {
    const auto [first, end] = std::equal_range(list.begin(), list.end(), key);
    ASSERT_EQ(ranks.below, static_cast<uint64_t>(first - list.begin()));
    ASSERT_EQ(ranks.copies, static_cast<uint64_t>(end - first));
  };
  for (int i = 0; i < 30000; ++i) {
    if (list.empty() || random() % 3 != 0) {
      const uint64_t key = random() % 5000;
      list.insert(std::ranges::lower_bound(list, key), key);
      expect_ranks(key, set.Add(key));
      continue;
    }
    const uint64_t rank = random() % list.size();
    expect_ranks(list[rank], i % 2 == 0 ? set.RemoveAt(rank).ranks : set.Remove(list[rank]));
    list.erase(list.begin() + static_cast<ptrdiff_t>(rank));
  }
  EXPECT_EQ(set.size(), list.size());
}

TEST(PolyaUrn, GivesEachNumberItsShareOfTheSlots) {
  for (const uint64_t stake : {uint64_t{1}, uint64_t{2}}) {
    std::mt19937_64 random(3);
    PolyaUrn urn(299, stake);
    std::map<uint64_t, uint64_t> drawn;
    for (int i = 0; i < 200; ++i) {
      const uint64_t number = 5 + random() % 290;
      const PolyaUrn::Slots slots = urn.Draw(number);
      EXPECT_EQ(slots.count, 1 + stake * drawn[number]++);
    }
    Uint128 slot = 0;
    for (uint64_t number = 0; number < 300; ++number) {
      for (uint64_t i = 0; i <= stake * drawn[number]; ++i) ASSERT_EQ(urn.Owner(slot++), number);
    }
    EXPECT_TRUE(slot == urn.total());
  }
}

}  // namespace
}  // namespace tilegraph::codec
