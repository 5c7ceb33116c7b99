#include "tools/formats/reader.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "tools/formats/archive_input.h"
#include "tools/formats/collector.h"
#include "tools/formats/input/encoding.h"
#include "tools/formats/input/unwrap.h"
#include "tools/formats/properties/value_text.h"
#include "tools/formats/recognition.h"

namespace tilegraph::tools {
namespace {

class InputReader {
 public:
  InputReader(const ReaderOptions& options, EdgeSink* sink, ReadSummary* summary)
      : options_(options), collector_(options, sink, summary) {}

  Status Read(Input* file) {
    return Unwrap(file, options_.member, [this](Input* content) { return ReadContent(content); });
  }

  Status Finish() { return collector_.Finish(); }

 private:
  Status ReadContent(Input* content) {
    if (StartsLikeArchive(content->Peek(kArchiveMagicBytes)))
      return ReadArchive(content, &collector_);
    // A byte order mark overrides a flag that may have been given for several files.
    std::string encoding(GetMarkedEncoding(content->Peek(4)));
    if (encoding.empty() || options_.encoding == kBytesEncoding) encoding = options_.encoding;
    if (encoding.empty() || encoding == kBytesEncoding) {
      return ReadText({content, options_, !encoding.empty(), &last_header_}, &collector_);
    }
    if (!IsKnownEncoding(encoding)) return content->Error("there is no encoding " + encoding);
    const std::unique_ptr<Input> decoded = NewDecodedInput(content, encoding);
    return ReadText({decoded.get(), options_, true, &last_header_}, &collector_);
  }

  const ReaderOptions& options_;
  Collector collector_;
  std::vector<std::string> last_header_;
};

// 0 if a pipe is among them.
uint64_t TotalBytes(const std::vector<std::string>& paths) {
  uint64_t total = 0;
  for (const std::string& path : paths) {
    std::error_code error;
    total += std::filesystem::file_size(path == "-" ? "/dev/stdin" : path, error);
    if (error) return 0;
  }
  return total;
}

}  // namespace

Status CheckReadable(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    if (path == "-") continue;
    if (access(path.c_str(), R_OK) != 0) return SystemError("cannot read " + path);
    if (std::error_code error; std::filesystem::is_directory(path, error)) {
      return Status::InvalidArgument("cannot read " + path, "it is a folder");
    }
  }
  return Status::OK();
}

Status ReadGraphFiles(const std::vector<std::string>& paths, const ReaderOptions& options,
                      EdgeSink* sink, ReadSummary* summary) {
  RETURN_IF_FAILED(CheckReadable(paths));
  const uint64_t total = TotalBytes(paths);
  uint64_t done = 0;
  const ReadObserver observer = [&](size_t bytes) {
    done += bytes;
    return options.progress ? options.progress("reading", done, total) : Status::OK();
  };
  InputReader reader(options, sink, summary);
  for (const std::string& path : paths) {
    std::unique_ptr<Input> file;
    RETURN_IF_FAILED(OpenFileInput(path, observer, &file));
    RETURN_IF_FAILED(reader.Read(file.get()));
  }
  return reader.Finish();
}

Status ReadGraphBytes(std::string_view bytes, const ReaderOptions& options, EdgeSink* sink,
                      ReadSummary* summary) {
  InputReader reader(options, sink, summary);
  RETURN_IF_FAILED(reader.Read(NewMemoryInput(bytes).get()));
  return reader.Finish();
}

std::string SummaryLine(const ReadSummary& summary, std::string_view outcome) {
  std::string line = fmt::format(
      "{}, {}directed, {}{}",
      summary.formats.empty() ? "no data" : fmt::to_string(fmt::join(summary.formats, " and ")),
      summary.shape.undirected ? "un" : "", summary.shape.ids == IdKind::kName ? "names, " : "",
      outcome);
  if (summary.declared) line += fmt::format("; {} vertices declared", summary.declared->count);
  if (const Schema& schema = summary.shape.schema; !schema.properties.empty()) {
    line += "; properties " + DescribeSchema(schema);
  }
  for (const std::string& remark : summary.remarks) line += "; " + remark;
  if (summary.bad_lines > 0) {
    line += fmt::format("; skipped {}, the first at {}", Counted(summary.bad_lines, "bad line"),
                        summary.first_bad_line);
  }
  return line;
}

}  // namespace tilegraph::tools
