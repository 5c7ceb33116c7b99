#include "codec/names/name_pages.h"

#include <map>
#include <random>

#include "codec/bytes.h"
#include "tests/support/checks.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::codec {
namespace {

using IdsByName = std::map<std::string, VertexId>;

struct PackedDictionary {
  explicit PackedDictionary(const IdsByName& names) {
    NamePageBuilder builder;
    for (const auto& [name, id] : names) {
      builder.Add(name, id);
      if (builder.full()) builder.Finish(&pages.emplace_back());
    }
    if (!builder.empty()) builder.Finish(&pages.emplace_back());
    builder.FinishDirectory(&directory);
  }

  std::vector<std::string> pages;
  std::string directory;
};

IdsByName NumberedNames(const std::string& prefix, VertexId count) {
  IdsByName names;
  for (VertexId id = 0; id < count; ++id) names[prefix + std::to_string(id)] = id;
  return names;
}

std::vector<IdsByName> SampleDictionaries() {
  std::vector<IdsByName> samples{{{"one", 0}}, NumberedNames("", 256), NumberedNames("x/", 3000)};
  samples.resize(6);
  std::mt19937_64 random(1);
  for (VertexId id = 0; id < 700; ++id) {
    samples[3][std::string(id + 1, '\0')] = UINT64_MAX - id;  // Each begins with the one before.
    std::string bytes;
    while (bytes.empty() || random() % 6 != 0) bytes.push_back(static_cast<char>(random()));
    samples[4][bytes] = test::Hashed(id);
  }
  // The longest name there is, behind others that almost fill its page.
  samples[5] = {{std::string(8191, 'a'), 1}, {std::string(64 << 10, 'b'), 0}, {"c", 2}};
  return samples;
}

TEST(NamePages, FindEachNameAndIdAndNoOthers) {
  for (const IdsByName& names : SampleDictionaries()) {
    const PackedDictionary packed(names);
    NameDirectory directory;
    ASSERT_OK(directory.DecodeFrom(packed.directory));
    ASSERT_EQ(directory.pages(), packed.pages.size());
    std::vector<std::string> unpacked(packed.pages.size());
    for (size_t i = 0; i < unpacked.size(); ++i) {
      ASSERT_OK(NamePage::Unpack(packed.pages[i], &unpacked[i]));
    }
    for (const auto& [name, id] : names) {
      const NamePage page(unpacked.at(directory.PageOf(name)));
      const size_t place = page.Find(name);
      ASSERT_LT(place, page.size());
      ASSERT_EQ(page.name(place), name);
      ASSERT_EQ(page.id(place), id);
      ASSERT_EQ(page.FindId(id), place);
      ASSERT_EQ(page.FindId(1 << 20), page.size());
      for (const std::string& near :
           {name + '\0', name + '\xff', name.substr(0, name.size() - 1)}) {
        const NamePage other(unpacked.at(directory.PageOf(near)));
        ASSERT_EQ(other.Find(near) < other.size(), names.contains(near));
      }
    }
  }
}

TEST(NamePages, AreSmallerThanAPlainListOfTheNames) {
  IdsByName names;
  size_t list_bytes = 0;
  for (VertexId id = 0; id < 5000; ++id) {
    const std::string name = std::to_string(test::Hashed(id));
    names[name] = id;
    list_bytes += name.size() + 1;
  }
  const PackedDictionary packed(names);
  size_t bytes = packed.directory.size();
  for (const std::string& page : packed.pages) bytes += page.size();
  EXPECT_LT(bytes, list_bytes * 3 / 4);
}

TEST(NameIndex, RoundTrips) {
  std::vector<uint32_t> pages(kNameIndexPieceIds);
  for (size_t id = 0; id < pages.size(); ++id) pages[id] = static_cast<uint32_t>(test::Hashed(id));
  pages[1] = UINT32_MAX;
  std::string piece;
  std::string unpacked;
  EncodeNameIndexPiece(pages, &piece);
  ASSERT_OK(UnpackNameIndexPiece(piece, &unpacked));
  ASSERT_EQ(unpacked.size(), pages.size() * sizeof(uint32_t));
  for (size_t id = 0; id < pages.size(); ++id) {
    ASSERT_EQ(LoadFixed<uint32_t>(&unpacked[id * sizeof(uint32_t)]), pages[id]);
  }
}

TEST(NamePages, NoticeAFlippedBitInEachByteOfEachPart) {
  const PackedDictionary packed(NumberedNames("name ", 600));
  std::string piece;
  EncodeNameIndexPiece({{0, 2, 1}}, &piece);
  std::string unpacked;
  const auto expect_refusals = [](const std::string& intact, const auto& read) {
    for (size_t at = 0; at < intact.size(); ++at) {
      std::string bytes = intact;
      bytes[at] ^= 2;
      EXPECT_ERROR(read(bytes), "damaged");
      EXPECT_ERROR(read(intact.substr(0, at)), "damaged");
    }
  };
  expect_refusals(packed.pages[1], [&](auto bytes) { return NamePage::Unpack(bytes, &unpacked); });
  expect_refusals(piece, [&](auto bytes) { return UnpackNameIndexPiece(bytes, &unpacked); });
  expect_refusals(packed.directory, [](auto bytes) { return NameDirectory().DecodeFrom(bytes); });
}

}  // namespace
}  // namespace tilegraph::codec
