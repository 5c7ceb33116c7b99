#include "tools/formats/input/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <new>

namespace tilegraph::tools {
namespace {

class GzipInput final : public Input {
 public:
  explicit GzipInput(Input* packed) : Input(packed->name()), packed_(packed) {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipInput() override { inflateEnd(&stream_); }

 private:
  Status Read(std::span<char> room, size_t* size) override {
    while (*size == 0) {
      const std::string_view bytes = packed_->Peek(1);
      if (bytes.empty()) {
        RETURN_IF_FAILED(packed_->status());
        return between_members_ ? Status::OK() : Error("the gzip data is truncated");
      }
      if (between_members_ && bytes[0] == '\0') {  // Padding to a block.
        packed_->Skip(std::min(bytes.size(), bytes.find_first_not_of('\0')));
        continue;
      }
      stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
      stream_.avail_in = static_cast<uInt>(bytes.size());
      stream_.next_out = reinterpret_cast<Bytef*>(room.data());
      stream_.avail_out = static_cast<uInt>(room.size());
      const int result = inflate(&stream_, Z_NO_FLUSH);
      if (result != Z_OK && result != Z_STREAM_END) {
        return Error(std::string("the gzip data is damaged: ") +
                     (stream_.msg != nullptr ? stream_.msg : zError(result)));
      }
      packed_->Skip(bytes.size() - stream_.avail_in);
      *size = room.size() - stream_.avail_out;
      between_members_ = result == Z_STREAM_END;
      if (between_members_) inflateReset(&stream_);
    }
    return Status::OK();
  }

  Input* packed_;
  z_stream stream_ = {};
  bool between_members_ = false;
};

}  // namespace

std::unique_ptr<Input> NewGzipInput(Input* packed) { return std::make_unique<GzipInput>(packed); }

}  // namespace tilegraph::tools
