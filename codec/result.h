// The codec layer's counterpart of rocksdb::Status, which it may not include.

#pragma once

#include <memory>
#include <string>
#include <utility>

namespace tilegraph::codec {

// Success is a null pointer, so returning it costs nothing.
class [[nodiscard]] Result {
 public:
  enum class Code { kOk, kCorrupt, kUnsupported, kInvalidArgument };

  Result() = default;

  // The bytes are damaged.
  static Result Corrupt(std::string message);
  // The bytes come from a newer release.
  static Result Unsupported(std::string message);
  // The caller asked for something that cannot be done.
  static Result InvalidArgument(std::string message);

  bool ok() const { return error_ == nullptr; }
  Code code() const { return ok() ? Code::kOk : error_->code; }
  std::string ToString() const { return ok() ? "OK" : error_->message; }

 private:
  struct Error {
    Code code;
    std::string message;
  };

  Result(Code code, std::string message);

  std::unique_ptr<Error> error_;
};

}  // namespace tilegraph::codec

// Works for Result and for rocksdb::Status.
#define TILEGRAPH_RETURN_IF_ERROR(expression)       \
  do {                                              \
    if (auto failed = (expression); !failed.ok()) { \
      return failed;                                \
    }                                               \
  } while (false)
