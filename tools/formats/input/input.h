// A stream of bytes that can be looked at before it is consumed, so that a pipe is recognised by
// content just as a file is.

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "tools/cli/errors.h"

namespace tilegraph::tools {

class Input {
 public:
  explicit Input(std::string name) : name_(std::move(name)) {}
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  virtual ~Input() = default;

  // The unread bytes at hand: at least `bytes` of them, unless the stream ends or fails before.
  // They stay valid until the next Peek().
  std::string_view Peek(size_t bytes) {
    if (end_ - begin_ < bytes) Fill(bytes);
    return {buffer_.get() + begin_, end_ - begin_};
  }

  // At most what Peek() gave.
  void Skip(size_t bytes) { begin_ += bytes; }

  // For messages.
  const std::string& name() const { return name_; }

  // An error ends the stream early.
  const Status& status() const { return status_; }

  // "<name>: <problem>".
  Status Error(std::string_view problem) const;

 private:
  // Fills the start of `room`, and sets `size` to 0 only at the end.
  virtual Status Read(std::span<char> room, size_t* size) = 0;

  void Fill(size_t bytes);

  std::string name_;
  std::unique_ptr<char[]> buffer_;
  size_t capacity_ = 0;
  size_t begin_ = 0;
  size_t end_ = 0;
  bool ended_ = false;
  Status status_;
};

// Told how many more bytes were read, and 0 now and then while a pipe is silent.
using ReadObserver = std::function<Status(size_t bytes)>;

// "-" is standard input.
Status OpenFileInput(const std::string& path, ReadObserver observer, std::unique_ptr<Input>* input);

// `bytes` must outlive the input.
std::unique_ptr<Input> NewMemoryInput(std::string_view bytes);

}  // namespace tilegraph::tools
