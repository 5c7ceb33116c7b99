// Block compression. An input is a byte that says what follows:
//   0: a sized dictionary without its checksum, and a coded block
//   1: a plain block, to learn from and to code

#include "codec/block/learn/learn_encoder.h"
#include "codec/block/learn/tuning.h"
#include "codec/checksum.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/sample_stores.h"

namespace tilegraph::fuzz {
namespace {

namespace block = codec::block;

// An honest zstd frame can hold more, which only takes time.
constexpr uint64_t kLargestTried = 2 << 20;

bool RunDecoder(std::string_view input) {
  std::string_view unchecked;
  if (!codec::GetSized(&input, &unchecked)) return false;
  std::string checked(unchecked);
  codec::PutShortChecksum(0, &checked);
  const std::vector<char> dictionary(checked.begin(), checked.end());
  block::BlockDecoder decoder;
  uint64_t size = 0;
  if (!decoder.Load({dictionary.data(), dictionary.size()}).ok() ||
      !block::BlockDecoder::PlainSize(input, &size).ok() || size > kLargestTried) {
    return false;
  }
  Expect(decoder.dictionary().OwnedBytes() < 2 * block::kMaxTableBytes, "memory is bounded");
  std::vector<char> fast(size), portable(size);
  if (!decoder.Decode(input, fast).ok()) return false;
  Expect(decoder.Decode(input, portable, block::InstructionSet::kPortable).ok() && fast == portable,
         "both decoders agree");
  return true;
}

std::unique_ptr<block::BlockEncoder> EncoderByColumns(std::span<const std::string_view> blocks) {
  std::vector<std::string> tables;
  const auto plan = std::make_shared<block::Plan>(block::LearnPlan(blocks, {}, &tables));
  auto encoder = std::make_unique<block::BlockEncoder>(plan, tables, "");
  encoder->set_suspect_share(100);
  Expect(!encoder->dictionary().empty(), "a reader takes what is learned");
  return encoder;
}

bool RunEncoder(std::string_view plain) {
  block::BlockEncoder::Workspace workspace;
  std::string coded;
  Expect(EncoderByColumns({&plain, 1})->Encode(plain, &workspace, &coded), "any bytes are coded");
  return true;
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  bool flag = false;
  for (const char* layout : {"dense", "hashed", "sized", "interleaved", "in-value", "json"}) {
    const std::vector<std::string> plain =
        test::MakeBlocks(test::LayOut(layout, test::SkewedArcs(40, 200)),
                         {.block_size = 1500, .values_apart = flag, .sequence_numbers = !flag});
    flag = !flag;
    const std::vector<std::string_view> views = test::ViewsOf(plain);
    const auto encoder = EncoderByColumns(std::span(views).first(views.size() / 2));
    block::BlockEncoder::Workspace workspace;
    for (size_t i = 0; i < 16; ++i) {
      std::string coded;
      Expect(encoder->Encode(plain[i % plain.size()], &workspace, &coded), "a block is coded");
      std::string& seed = seeds.emplace_back(1, '\0');
      codec::PutSized(encoder->dictionary().substr(0, encoder->dictionary().size() - 4), &seed);
      seed += coded;
    }
    seeds.emplace_back(1, '\1').append(plain[0]);
  }
  return seeds;
}

bool Run(std::string_view input) {
  uint8_t kind = 0;
  if (!codec::GetFixed(&input, &kind)) return false;
  return kind == 1 ? RunEncoder(input) : RunDecoder(input);
}

}  // namespace tilegraph::fuzz
