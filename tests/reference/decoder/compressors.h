// The general-purpose compressors that the formats borrow, through their own libraries.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tilegraph::reference {

// Each checks that the result has `size` bytes.
std::string UnpackSnappy(std::string_view block, uint64_t size);
std::string UnpackLz4(std::string_view block, uint64_t size);
std::string UnpackZstd(std::string_view frame, uint64_t size, std::string_view dictionary = {});

// The size of the contents, as the frame's header gives it.
uint64_t ZstdContentSize(std::string_view frame);

}  // namespace tilegraph::reference
