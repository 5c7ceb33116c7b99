#include "codec/result.h"

namespace tilegraph::codec {

Result::Result(Code code, std::string message)
    : error_(std::make_unique<Error>(Error{code, std::move(message)})) {}

Result Result::Corrupt(std::string message) { return {Code::kCorrupt, std::move(message)}; }

Result Result::Unsupported(std::string message) { return {Code::kUnsupported, std::move(message)}; }

Result Result::InvalidArgument(std::string message) {
  return {Code::kInvalidArgument, std::move(message)};
}

}  // namespace tilegraph::codec
