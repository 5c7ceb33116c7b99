// An archive is a whole graph in one stream of bytes, for backup and transfer. It holds each edge
// once and has no random access. See docs/archives.md.
//
// Each object is for one thread at a time. After a call has failed, all later ones fail alike.

#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include <rocksdb/status.h>

#include "tilegraph/archive_types.h"
#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Takes the next bytes of an archive. Its error is what the writing call returns.
using ByteSink = std::function<rocksdb::Status(std::string_view bytes)>;

// Fills some of `buffer` with the next bytes, and sets `size` to their number: 0 only at the end.
using ByteSource = std::function<rocksdb::Status(std::span<char> buffer, size_t* size)>;

// Whether data that starts so is meant to be an archive. It looks at kArchiveMagicBytes bytes.
inline constexpr size_t kArchiveMagicBytes = 8;
TILEGRAPH_API bool StartsLikeArchive(std::string_view bytes);

// Packs one state of a graph, which may be written to meanwhile. An archive's names have
// consecutive ids, so each id is lowered by the number of erased names below it.
TILEGRAPH_API rocksdb::Status PackGraph(const Graph& graph, const PackOptions& options,
                                        const ByteSink& sink, uint64_t* edges = nullptr);

// Packs edges from anywhere. The archive is not valid until Finish() succeeds.
class TILEGRAPH_API ArchiveWriter {
 public:
  static rocksdb::Status Start(const ArchiveHeader& header, const PackOptions& options,
                               ByteSink sink, std::unique_ptr<ArchiveWriter>* writer);

  ArchiveWriter(const ArchiveWriter&) = delete;
  ArchiveWriter& operator=(const ArchiveWriter&) = delete;
  virtual ~ArchiveWriter() = default;

  // For IdKind::kName: the name of the next id, from 0 on. Names are distinct, and all come before
  // the first edge.
  virtual rocksdb::Status AddName(std::string_view name) = 0;

  // Edges ascend over all calls, without repeats. An undirected one has source <= target.
  virtual rocksdb::Status Add(std::span<const Edge> edges) = 0;

  virtual rocksdb::Status Finish() = 0;

 protected:
  ArchiveWriter() = default;
};

// Safe on any bytes. Damage gives Corruption, an archive from a newer release NotSupported, and one
// beyond the limits InvalidArgument.
class TILEGRAPH_API ArchiveReader {
 public:
  // Reads the header and the names.
  static rocksdb::Status Open(ByteSource source, const UnpackLimits& limits,
                              std::unique_ptr<ArchiveReader>* reader);

  // The same for an archive in memory, which must outlive the reader.
  static rocksdb::Status Open(std::string_view bytes, const UnpackLimits& limits,
                              std::unique_ptr<ArchiveReader>* reader);

  ArchiveReader(const ArchiveReader&) = delete;
  ArchiveReader& operator=(const ArchiveReader&) = delete;
  virtual ~ArchiveReader() = default;

  virtual const ArchiveHeader& header() const = 0;

  // By id; empty for IdKind::kNumber.
  virtual std::span<const std::string> names() const = 0;

  // Gives the next edges, ascending and valid until the next call, or none at the end. They have
  // passed their checksums, but only the end shows that the archive is complete.
  virtual rocksdb::Status Next(std::span<const Edge>* edges) = 0;

 protected:
  ArchiveReader() = default;
};

}  // namespace tilegraph
