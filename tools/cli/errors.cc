#include "tools/cli/errors.h"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include <fmt/core.h>

namespace tilegraph::tools {
namespace {

constexpr std::string_view kUsagePrefix = "wrong usage: ";

std::string Printable(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
}

}  // namespace

Status UsageError(std::string_view message) {
  return Status::InvalidArgument(fmt::format("{}{}", kUsagePrefix, message));
}

bool IsUsageError(const Status& status) {
  return status.IsInvalidArgument() && Describe(status).starts_with(kUsagePrefix);
}

Status SystemError(std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  return Status::IOError(action, cause);
}

std::string Describe(const Status& status) {
  // The name of the code helps only where the message may not say what kind of trouble it is.
  if (status.getState() == nullptr || status.IsCorruption()) return status.ToString();
  return status.getState();
}

std::string Excerpt(std::string_view text) {
  constexpr size_t kShownBytes = 60;
  std::string shown;
  for (const char c : text) {
    const bool inside_character = (static_cast<unsigned char>(c) & 0xc0) == 0x80;
    if (shown.size() >= kShownBytes + (inside_character ? 3 : 0)) return '"' + shown + "...\"";
    shown += Printable(c);
  }
  return '"' + shown + '"';
}

std::string OneLine(std::string_view message) {
  while (message.ends_with('\n')) message.remove_suffix(1);
  std::string line;
  for (const char c : message) line += Printable(c);
  return line;
}

std::string Counted(uint64_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

void Notice(std::string_view line) {
  const std::string text = fmt::format("{}\n", line);
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace tilegraph::tools
