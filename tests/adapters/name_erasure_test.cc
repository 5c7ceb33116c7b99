#include <zstd.h>

#include <thread>

#include <fmt/core.h>
#include <rocksdb/snapshot.h>

#include "adapters/graph/dictionary.h"
#include "codec/names/name_pages.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/watched_db.h"
#include "tilegraph/archive.h"
#include "tilegraph/repack.h"
#include "tilegraph/transfer.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

// Each starts with a byte of its own, so that prefix compression leaves it whole.
constexpr std::string_view kPackedName = "Packed-7f3a91c2@example.org";
constexpr std::string_view kFlushedName = "Flushed-d04be615@example.org";
constexpr std::string_view kWalName = "Wal-58c2e7ab@example.org";
constexpr std::string_view kSecretNames[] = {kPackedName, kFlushedName, kWalName};

// Also searches every Zstandard frame in `bytes`, since the pages of names are such frames.
bool ContainsText(std::string_view bytes, std::string_view text) {
  constexpr std::string_view kFrameMagic = "\x28\xb5\x2f\xfd";
  if (bytes.find(text) != bytes.npos) return true;
  std::string content(128 << 10, '\0');
  for (size_t at = bytes.find(kFrameMagic); at != bytes.npos;
       at = bytes.find(kFrameMagic, at + 1)) {
    const size_t frame_size = ZSTD_findFrameCompressedSize(&bytes[at], bytes.size() - at);
    if (ZSTD_isError(frame_size) != 0) continue;
    const size_t size = ZSTD_decompress(content.data(), content.size(), &bytes[at], frame_size);
    if (ZSTD_isError(size) == 0 && content.substr(0, size).find(text) != content.npos) return true;
  }
  return false;
}

// The files below `directory` that hold `text`, as it is or in the hexadecimal of the LOG.
std::string ListFilesContaining(const std::string& directory, std::string_view text) {
  const std::string hex = rocksdb::Slice(text).ToString(/*hex=*/true);
  std::string files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(directory)) {
    if (!entry.is_regular_file()) continue;
    const std::string bytes = ReadFile(entry.path());
    if (ContainsText(bytes, text) || bytes.find(hex) != bytes.npos) {
      files += entry.path().filename().string() + " ";
    }
  }
  return files;
}

class NameErasureTest : public GraphFixture {
 protected:
  void Open(HostMode mode = HostMode::kPlain) {
    graph_.reset();
    Require(host_.Open(mode));
    graph_ = AttachNamed(host_.store());
  }

  static std::unique_ptr<Graph> AttachNamed(const Store& store, std::string name = "default") {
    GraphOptions options;
    options.name = std::move(name);
    options.create_if_missing = true;
    options.ids = IdKind::kName;
    options.auto_fold = options.flush_for_reads = false;
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(store, options, &graph));
    return graph;
  }

  void AddEdge(std::string_view source, std::string_view target) {
    Require(AddNamedEdges(graph_.get(), {}, {{{source, target}}}));
  }

  // Leaves the edge ann -> bob, and two edges at each of kSecretNames.
  void CreateGraph(HostMode mode = HostMode::kPlain) {
    Require(host_.Close());
    std::filesystem::remove_all(host_.path());
    Open(mode);
    // An unflushed key in another column family retains every later WAL.
    Require(host_.db()->Put({}, "property", "value"));
    AddEdge("ann", "bob");
    for (const std::string_view name : kSecretNames) {
      AddEdge("ann", name);
      AddEdge(name, "bob");
      if (name == kPackedName) Require(Compact(host_.store()));
      if (name == kFlushedName) Require(host_.Flush());
    }
  }

  void EraseSecretNames() {
    for (const std::string_view name : kSecretNames)
      Require(EraseNamedVertex(graph_.get(), {}, name));
  }

  static std::optional<VertexId> FindId(const Graph& graph, std::string_view name,
                                        const ReadView& view = {}) {
    VertexId vertex = 0;
    const rocksdb::Status status = FindVertex(graph, view, name, &vertex);
    if (status.IsNotFound()) return std::nullopt;
    Require(status);
    return vertex;
  }

  static uint64_t VerifyAndCountNames(const Graph& graph) {
    VerifyReport report;
    EXPECT_OK(VerifyGraph(graph, {}, &report));
    return report.names;
  }

  static void ExpectSecretNamesErased(const Graph& graph) {
    std::vector<VertexId> erased;
    ASSERT_OK(ListErasedVertices(graph, {}, &erased));
    EXPECT_EQ(erased, (std::vector<VertexId>{2, 3, 4}));
    std::string name;
    for (const VertexId vertex : erased)
      EXPECT_TRUE(FindName(graph, {}, vertex, &name).IsNotFound());
    for (const std::string_view secret : kSecretNames) EXPECT_FALSE(FindId(graph, secret));
    EXPECT_EQ(EdgesOf(graph), (std::vector<Edge>{{0, 1}}));
    EXPECT_EQ(VerifyAndCountNames(graph), 2U);
  }

  void ExpectNoFileHasSecretNames() {
    // This waits for a running compaction, which would delete files during the search.
    Require(host_.db()->PauseBackgroundWork());
    Require(host_.db()->ContinueBackgroundWork());
    for (const std::string_view name : kSecretNames) {
      EXPECT_EQ(ListFilesContaining(host_.path(), name), "") << name;
    }
  }

  bool HasKey(const std::string& key) const {
    std::string value;
    return host_.db()->Get({}, host_.store().column_family, key, &value).ok();
  }
};

TEST_F(NameErasureTest, CompactAndRepackRemoveNamesFromAllFiles) {
  for (const HostMode mode : {HostMode::kPlain, HostMode::kPessimistic, HostMode::kOptimistic}) {
    for (const bool repacks : {false, true}) {
      SCOPED_TRACE(fmt::format("mode {}, repacks {}", static_cast<int>(mode), repacks));
      graph_.reset();
      CreateGraph(mode);
      EXPECT_TRUE(ContainsText(ListFilesContaining(host_.path(), kPackedName), ".sst"));
      EXPECT_TRUE(ContainsText(ListFilesContaining(host_.path(), kFlushedName), ".sst"));
      EXPECT_TRUE(ListFilesContaining(host_.path(), kWalName).ends_with(".log "));
      EraseSecretNames();
      ExpectSecretNamesErased(*graph_);
      ASSERT_OK(repacks ? Repack(graph_.get(), {}) : Compact(host_.store()));
      ExpectNoFileHasSecretNames();
      ExpectSecretNamesErased(*graph_);
      EXPECT_FALSE(HasKey(PurgeMarkerKey("default")));
    }
  }
}

TEST_F(NameErasureTest, CompactRemovesNamesFromBlobFilesAndUniversalLevels) {
  host_.graph_options.enable_blob_files = true;
  host_.graph_options.compaction_style = rocksdb::kCompactionStyleUniversal;
  CreateGraph();
  EXPECT_TRUE(ContainsText(ListFilesContaining(host_.path(), kPackedName), ".blob"));
  EraseSecretNames();
  ASSERT_OK(Compact(host_.store()));
  ExpectNoFileHasSecretNames();
}

TEST_F(NameErasureTest, CompactFlushesOtherColumnFamiliesOnlyAfterAnErasure) {
  const auto count_unflushed_properties = [this] {
    uint64_t count = 0;
    EXPECT_TRUE(host_.db()->GetIntProperty("rocksdb.num-entries-active-mem-table", &count));
    return count;
  };
  CreateGraph();
  EXPECT_EQ(count_unflushed_properties(), 1U);
  EraseSecretNames();
  // This fold deletes the tombstones, so only the purge marker tells Compact() of the erasure.
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  EXPECT_FALSE(HasKey(NameTombstoneKey("default", 2)));
  ASSERT_OK(Compact(host_.store()));
  ExpectNoFileHasSecretNames();
  ASSERT_OK(host_.db()->Put({}, "property", "new value"));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(count_unflushed_properties(), 1U);
}

TEST_F(NameErasureTest, DropRemovesErasedNamesFromAllFiles) {
  CreateGraph();
  EraseSecretNames();
  ASSERT_OK(DropGraph(host_.store(), "default"));
  ExpectNoFileHasSecretNames();
  graph_ = AttachNamed(host_.store());
  AddEdge("a", "b");
  AddEdge("c", "d");
  EXPECT_EQ(FindId(*graph_, "c"), 2U) << "no tombstone of the dropped graph applies";
}

TEST_F(NameErasureTest, OlderSnapshotKeepsNamesUntilItIsReleased) {
  CreateGraph();
  {
    rocksdb::ManagedSnapshot snapshot(host_.db());
    rocksdb::ReadOptions options;
    options.snapshot = snapshot.snapshot();
    EraseSecretNames();
    ASSERT_OK(Repack(graph_.get(), {}));
    std::vector<std::optional<std::string>> names;
    ASSERT_OK(FindNames(*graph_, options, {{2, 3, 4}}, &names));
    for (VertexId i = 0; i < 3; ++i) {
      EXPECT_EQ(names[i], kSecretNames[i]);
      EXPECT_EQ(FindId(*graph_, kSecretNames[i], options), i + 2);
    }
  }
  ASSERT_OK(Repack(graph_.get(), {}));
  ExpectNoFileHasSecretNames();
}

// Host::Close() does not flush, so reopening after failed writes recovers as after a kill.
TEST_F(NameErasureTest, RepeatingTheCallsFinishesAfterAFailureAtAnyWrite) {
  const auto erase_and_compact = [](Graph* graph) {
    for (const std::string_view name : kSecretNames) {
      rocksdb::Status status = EraseNamedVertex(graph, {}, name);
      if (!status.ok() && !status.IsNotFound()) return status;
    }
    return Compact(graph->store());
  };
  for (const bool reopens : {false, true}) {
    int allowed_writes = 0;
    for (bool has_failed = true; has_failed; ++allowed_writes) {
      SCOPED_TRACE(fmt::format("allowed_writes {}, reopens {}", allowed_writes, reopens));
      graph_.reset();
      CreateGraph();
      {
        WatchedDb db(host_.store());
        int write_count = 0;
        db.before_write = [&] {
          return ++write_count > allowed_writes ? rocksdb::Status::IOError("injected")
                                                : rocksdb::Status::OK();
        };
        if (erase_and_compact(AttachNamed(db.store()).get()).ok()) ExpectNoFileHasSecretNames();
        has_failed = write_count > allowed_writes;
      }
      if (reopens) Open();
      EXPECT_GE(VerifyAndCountNames(*graph_), 2U);
      ASSERT_OK(erase_and_compact(graph_.get()));
      ExpectSecretNamesErased(*graph_);
      ExpectNoFileHasSecretNames();
    }
    EXPECT_GT(allowed_writes, 15);
  }
}

TEST_F(NameErasureTest, CompactReportsANameThatItCouldNotRemove) {
  CreateGraph();
  EraseSecretNames();
  std::unique_ptr<BulkLoader> loader;
  ASSERT_OK(BulkLoader::Start(host_.store(), {}, {}, &loader));
  EXPECT_ERROR(Compact(host_.store()), "the erased name of vertex 4 is still stored");
  ASSERT_OK(loader->AddName(kWalName));
  ASSERT_OK(loader->Finish(nullptr));
  EXPECT_EQ(FindId(*graph_, kWalName), 5U);
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(ListFilesContaining(host_.path(), kPackedName), "");
}

TEST_F(NameErasureTest, NameAddedAgainGetsANewIdAtEveryStepOfAFold) {
  for (int erasing_step = 0; erasing_step <= SteppedFold::kSteps; ++erasing_step) {
    SCOPED_TRACE(erasing_step);
    graph_.reset();
    CreateGraph();
    int step = 0;
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] {
      if (step++ != erasing_step) return;
      EraseSecretNames();
      for (const std::string_view name : kSecretNames) AddEdge(name, name);
    }));
    for (int compactions = 0; compactions < 2; ++compactions) {
      for (VertexId i = 0; i < 3; ++i) EXPECT_EQ(FindId(*graph_, kSecretNames[i]), i + 5);
      EXPECT_EQ(VerifyAndCountNames(*graph_), 5U);
      ASSERT_OK(Compact(host_.store()));
    }
  }
}

TEST_F(NameErasureTest, ConcurrentFoldsLoseNoNameThatIsAddedAgain) {
  Open();
  std::atomic<bool> is_done = false;
  std::thread folds([&] {
    while (!is_done) EXPECT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  });
  for (VertexId id = 0; id < 1500 && !HasFailure(); ++id) {
    EXPECT_OK(AddNamedEdges(graph_.get(), {}, {{{"ann", "ann"}}}));
    EXPECT_EQ(FindId(*graph_, "ann"), id);
    EXPECT_OK(EraseNamedVertex(graph_.get(), {}, "ann"));
  }
  is_done = true;
  folds.join();
  EXPECT_EQ(VerifyAndCountNames(*graph_), 0U);
}

TEST_F(NameErasureTest, IdsAreNotReusedAfterAllNamesAreErased) {
  constexpr VertexId kNameCount = codec::kNameIndexPieceIds + 10;
  Open();
  // These share a prefix, which the separators of the directory repeat.
  const auto make_name = [](VertexId id) { return fmt::format("{}/{}", kPackedName, id); };
  for (VertexId id = 0; id < kNameCount; id += 2) AddEdge(make_name(id), make_name(id + 1));
  ASSERT_OK(Compact(host_.store()));
  for (VertexId id = 0; id < kNameCount; ++id)
    ASSERT_OK(EraseNamedVertex(graph_.get(), {}, make_name(id)));
  ASSERT_OK(Compact(host_.store()));
  ExpectNoFileHasSecretNames();
  EXPECT_LT(CountersOf(*graph_).name_bytes, 100U);
  Open();
  AddEdge("ann", "ann");
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(FindId(*graph_, "ann"), kNameCount);
  EXPECT_EQ(VerifyAndCountNames(*graph_), 1U);
}

TEST_F(NameErasureTest, CopiesKeepTheErasure) {
  CreateGraph();
  EraseSecretNames();
  Host target(dir_ / "target");
  ASSERT_OK(target.Open());
  ASSERT_OK(RepackTo(*graph_, target.store(), {}));
  for (const std::string_view name : kSecretNames)
    EXPECT_EQ(ListFilesContaining(target.path(), name), "");
  ExpectSecretNamesErased(*AttachNamed(target.store()));

  ASSERT_OK(WriteGraphFiles(*graph_, dir_ / "files"));
  ASSERT_OK(IngestGraphFiles(target.store(), "moved", dir_ / "files"));
  ExpectSecretNamesErased(*AttachNamed(target.store(), "moved"));
  ASSERT_OK(Compact(target.store()));
  for (const std::string_view name : kSecretNames)
    EXPECT_EQ(ListFilesContaining(target.path(), name), "");
}

TEST_F(NameErasureTest, VerifyReportsAnEdgeAtAnErasedVertex) {
  CreateGraph();
  rocksdb::WriteBatch batch;
  ASSERT_OK(WriteNamedEdges(graph_.get(), &batch, {{{"bob", kPackedName}}}));
  EraseSecretNames();
  ASSERT_OK(host_.db()->Write({}, &batch));
  VerifyReport report;
  EXPECT_ERROR(VerifyGraph(*graph_, {}, &report), "vertex 2 was erased, but has the edge 1 2");
  const auto discard = [](std::string_view) { return rocksdb::Status::OK(); };
  EXPECT_ERROR(PackGraph(*graph_, {}, discard), "vertex 2 was erased");
  std::unique_ptr<SalvageCursor> salvage;
  ASSERT_OK(SalvageCursor::Open(*graph_, &salvage));
  std::string name;
  EXPECT_TRUE(salvage->FindName(2, &name).IsNotFound());
  ASSERT_OK(graph_->RemoveVertex({}, 2));
  ExpectSecretNamesErased(*graph_);
}

TEST_F(NameErasureTest, ErasesThePlainNamesOfFormat2) {
  std::filesystem::copy(TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version2", host_.path());
  ASSERT_OK(host_.Open());
  graph_ = AttachNamed(host_.store(), "names");
  const uint64_t name_count = VerifyAndCountNames(*graph_);
  std::string name;
  ASSERT_OK(FindName(*graph_, {}, name_count - 1, &name));
  ASSERT_TRUE(HasKey(LegacyIdByNameKey("names", name)));
  ASSERT_OK(EraseNamedVertex(graph_.get(), {}, name));
  EXPECT_FALSE(FindId(*graph_, name));
  AddEdge(name, name);
  EXPECT_EQ(FindId(*graph_, name), name_count);
  EXPECT_EQ(VerifyAndCountNames(*graph_), name_count);
  ASSERT_OK(EraseNamedVertex(graph_.get(), {}, name));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(VerifyAndCountNames(*graph_), name_count - 1);
  // Format 2 has the name in a key, which the MANIFEST may record until the next open rewrites it.
  graph_.reset();
  ASSERT_OK(host_.Open());
  EXPECT_EQ(ListFilesContaining(host_.path(), name), "");
}

TEST_F(NameErasureTest, RejectsWhatItCannotErase) {
  Open();
  EXPECT_ERROR(EraseNamedVertex(graph_.get(), {}, "ann"), "no vertex \"ann\"");
  AddEdge("ann", "bob");
  host_.transaction_options.write_policy = rocksdb::WRITE_PREPARED;
  Open(HostMode::kPessimistic);
  EXPECT_ERROR(EraseNamedVertex(graph_.get(), {}, "ann"), "requires folds");
  EXPECT_EQ(EdgesOf(*graph_).size(), 1U);
}

}  // namespace
}  // namespace tilegraph::test
