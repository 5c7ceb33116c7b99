#include "tools/formats/input/encoding.h"

#include <iconv.h>

#include <cerrno>

#include <boost/locale/utf.hpp>
#include <fmt/core.h>

namespace tilegraph::tools {
namespace {

// Null if iconv does not know an encoding.
std::shared_ptr<void> OpenConverter(const std::string& from) {
  iconv_t converter = iconv_open("UTF-8", from.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) return nullptr;
  return {converter, iconv_close};
}

// Moves both arguments past what was converted. False at bytes that are no character.
bool Convert(iconv_t converter, std::string_view* text, std::span<char>* buffer) {
  char* in = const_cast<char*>(text->data());
  char* out = buffer->data();
  size_t in_left = text->size();
  size_t out_left = buffer->size();
  const bool complete = iconv(converter, &in, &in_left, &out, &out_left) != SIZE_MAX;
  *text = {in, in_left};
  *buffer = {out, out_left};
  return complete || errno != EILSEQ;
}

class DecodedInput final : public Input {
 public:
  DecodedInput(Input* encoded, const std::string& encoding)
      : Input(encoded->name()),
        encoded_(encoded),
        encoding_(encoding),
        converter_(OpenConverter(encoding)) {}

 private:
  Status Read(std::span<char> buffer, size_t* size) override {
    constexpr size_t kLongestCharacter = 16;
    while (*size == 0) {
      const std::string_view text = encoded_->Peek(kLongestCharacter);
      if (text.empty()) return encoded_->status();
      std::string_view rest = text;
      std::span<char> unused = buffer;
      const bool valid = Convert(converter_.get(), &rest, &unused);
      encoded_->Skip(text.size() - rest.size());
      offset_ += text.size() - rest.size();
      *size = buffer.size() - unused.size();
      if (!valid || rest.size() == text.size()) {
        RETURN_IF_FAILED(encoded_->status());
        return Error(fmt::format("byte {} is not valid {}; --encoding names the right encoding",
                                 offset_, encoding_));
      }
    }
    return Status::OK();
  }

  Input* encoded_;
  std::string encoding_;
  std::shared_ptr<void> converter_;
  uint64_t offset_ = 0;
};

}  // namespace

bool IsKnownEncoding(const std::string& encoding) {
  return encoding == kBytesEncoding || OpenConverter(encoding) != nullptr;
}

std::string_view GetMarkedEncoding(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with(kUtf8Mark)) return "UTF-8";
  if (head.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (head.starts_with("\xff\xfe")) return "UTF-16LE";
  return head.starts_with("\xfe\xff") ? "UTF-16BE" : "";
}

std::unique_ptr<Input> NewDecodedInput(Input* encoded, const std::string& encoding) {
  return std::make_unique<DecodedInput>(encoded, encoding);
}

bool IsUtf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  for (const auto* next = text.begin(); next != text.end();) {
    if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(next, text.end()))) return false;
  }
  return true;
}

bool AppendUtf8(uint32_t code_point, std::string* text) {
  if (!boost::locale::utf::is_valid_codepoint(code_point)) return false;
  boost::locale::utf::utf_traits<char>::encode(code_point, std::back_inserter(*text));
  return true;
}

}  // namespace tilegraph::tools
