#include "tools/cli/overwrite.h"

#include <fnmatch.h>

#include <filesystem>

#include <fmt/core.h>

#include "tilegraph/archive.h"
#include "tools/formats/documents/xml.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {
namespace {

namespace fs = std::filesystem;

bool MatchesAny(const fs::path& path, std::initializer_list<const char*> patterns) {
  const std::string name = path.filename();
  return std::ranges::any_of(patterns,
                             [&](const char* each) { return fnmatch(each, name.c_str(), 0) == 0; });
}

// Even one that is empty or not there yet, since RocksDB would take it for its own.
bool IsDatabaseFile(const std::string& path) {
  std::error_code error;
  const fs::path file = fs::weakly_canonical(fs::absolute(path, error), error);
  if (!MatchesAny(file, {"CURRENT", "IDENTITY", "LOCK", "LOG", "LOG.old.*", "MANIFEST-*",
                         "OPTIONS-*", "*.sst", "*.ldb", "*.blob", "[0-9]*.log", "*.dbtmp"})) {
    return false;
  }
  for (const auto& entry : fs::directory_iterator(file.parent_path(), error)) {
    if (MatchesAny(entry.path(), {"CURRENT", "MANIFEST-[0-9]*"})) return true;
  }
  return false;
}

// Stops the reader at the first sign of a graph.
class FirstEdgeSink final : public EdgeSink {
 public:
  Status Begin(const GraphShape& /*shape*/) override { return Status::OK(); }
  Status Add(std::span<const Edge> /*edges*/) override { return Status::Aborted(); }
  Status AddNamed(std::span<const NamedEdge> /*edges*/) override { return Status::Aborted(); }
};

// A file that is damaged, ambiguous or of a format that is not read may hold a graph too.
bool MayHoldGraph(const std::string& path) {
  FirstEdgeSink sink;
  ReadSummary summary;
  const ReaderOptions options = {.ids = IdKind::kName, .skip_bad_lines = true};
  if (!ReadGraphFiles({path}, options, &sink, &summary).ok()) return true;
  // With no edge at all, a table of one column is none. Another format still declares a graph.
  return !summary.formats.empty() && summary.bad_lines == 0;
}

// Gives what would be lost, if anything.
std::string_view FindLoss(const std::string& path, OutputKind kind) {
  std::error_code error;
  if (!fs::is_regular_file(path, error) || fs::file_size(path, error) == 0) return {};
  std::unique_ptr<Input> file;
  if (!OpenFileInput(
           path, [](size_t) { return Status::OK(); }, &file)
           .ok()) {
    return kind == OutputKind::kText ? "" : "which cannot be read and may be a graph file";
  }
  constexpr size_t kStartBytes = 4096;
  const std::string_view start = file->Peek(kStartBytes);
  if (StartsLikeArchive(start))
    return kind == OutputKind::kArchive ? "" : "which is a graph's archive";
  if (kind == OutputKind::kText || XmlRoot(start) == "svg") return {};
  return MayHoldGraph(path) ? "which looks like a graph file" : "";
}

}  // namespace

void OverwriteGuard::Declare(Syntax* syntax) {
  syntax->Switch("--force", "Replace even an input, a graph file or a file of a database", &force_);
}

Status OverwriteGuard::Check(const std::string& path, OutputKind kind,
                             const std::string& input) const {
  if (force_ || path == "-" || path == "/dev/stdout") return Status::OK();
  const std::string_view output = kind == OutputKind::kText      ? "the text"
                                  : kind == OutputKind::kArchive ? "the archive"
                                                                 : "the picture";
  const auto refuse = [&](std::string_view what) {
    return UsageError(
        fmt::format("{} would replace {}; name another file, or pass --force", output, what));
  };
  std::error_code error;
  if (fs::is_regular_file(path, error) &&
      fs::equivalent(input == "-" ? "/dev/stdin" : input, path, error)) {
    return refuse(
        fmt::format("{}, {}", kind == OutputKind::kText ? "the archive" : "its own source", path));
  }
  if (IsDatabaseFile(path)) return refuse(path + ", which is a file of a database");
  const std::string_view loss = FindLoss(path, kind);
  return loss.empty() ? Status::OK() : refuse(fmt::format("{}, {}", path, loss));
}

}  // namespace tilegraph::tools
