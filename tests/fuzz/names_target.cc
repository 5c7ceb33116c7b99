// The parts of a packed dictionary. An input is tried as the directory, less its checksum, and as
// what lies inside a page or a piece of the index before Zstandard packs it.

#include <zstd.h>

#include "codec/names/name_pages.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"

namespace tilegraph::fuzz {
namespace {

std::string Pack(std::string_view plain) {
  std::string frame(ZSTD_compressBound(plain.size()), '\0');
  frame.resize(ZSTD_compress(frame.data(), frame.size(), plain.data(), plain.size(), 1));
  return WithChecksum(frame);
}

std::string Inside(std::string_view packed) {
  const std::string frame = WithoutChecksum(packed);
  std::string plain(ZSTD_getFrameContentSize(frame.data(), frame.size()), '\0');
  ZSTD_decompress(plain.data(), plain.size(), frame.data(), frame.size());
  return plain;
}

bool ReadPage(std::string_view packed) {
  std::string unpacked;
  if (!codec::NamePage::Unpack(packed, &unpacked).ok()) return false;
  const codec::NamePage page(unpacked);
  for (size_t place = 0; place < page.size(); ++place) {
    Expect(!page.name(place).empty(), "no name is empty");
    Expect(page.Find(page.name(place)) == place, "each name is found");
    Expect(page.id(page.FindId(page.id(place))) == page.id(place), "each id is found");
  }
  return true;
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  codec::NamePageBuilder builder;
  for (VertexId id = 200; id < 260; ++id) {
    builder.Add("name/" + std::to_string(id * 7), id * id % 61);
    if (id % 20 != 19) continue;
    std::string page;
    builder.Finish(&page);
    seeds.insert(seeds.end(), {Inside(page), WithoutChecksum(page)});
  }
  std::string directory;
  std::string piece;
  builder.FinishDirectory(&directory);
  codec::EncodeNameIndexPiece({{0, 0, 2, 1, 70'000}}, &piece);
  seeds.insert(seeds.end(), {WithoutChecksum(directory), Inside(piece)});
  return seeds;
}

bool Run(std::string_view input) {
  codec::NameDirectory directory;
  bool accepted = directory.DecodeFrom(WithChecksum(input)).ok();
  if (accepted && directory.pages() > 0) {
    for (const std::string_view name : {std::string_view(), input}) {
      Expect(directory.PageOf(name) < directory.pages(), "each name has a page");
    }
  }
  std::string unpacked;
  for (const std::string& packed : {Pack(input), WithChecksum(input)}) {
    accepted |= ReadPage(packed);
    accepted |= codec::UnpackNameIndexPiece(packed, &unpacked).ok();
  }
  return accepted;
}

}  // namespace tilegraph::fuzz
