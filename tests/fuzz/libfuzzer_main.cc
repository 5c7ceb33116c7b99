// Connects a target to libFuzzer. The seeds are written to the folder FUZZ_CORPUS, if it is set.

#include <cstdint>
#include <fstream>

#include "tests/fuzz/fuzz_target.h"

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* const corpus = std::getenv("FUZZ_CORPUS");
  if (corpus == nullptr) return 0;
  int number = 0;
  for (const std::string& seed : tilegraph::fuzz::Seeds()) {
    std::ofstream(corpus + ("/seed-" + std::to_string(number++)), std::ios::binary) << seed;
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  tilegraph::fuzz::Run({reinterpret_cast<const char*>(data), size});
  return 0;
}
