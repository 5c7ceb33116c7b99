// The workloads `properties` and `properties-hub`.

#include <algorithm>
#include <array>

#include "tools/bench/properties/record_workloads.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

using RecordOperation = std::function<Status(RecordStore* store, uint64_t number, Digest* answers)>;

constexpr size_t kQueryCount = size_t{1} << 18;

Lane MakeLane(const RecordContender& contender, const RecordOperation& operation) {
  return {contender.directory.name,
          [&contender, operation](uint64_t begin, uint64_t end, Digest* answers) {
            for (uint64_t i = begin; i < end; ++i) {
              RETURN_IF_FAILED(operation(contender.store.get(), i, answers));
            }
            return Status::OK();
          }};
}

Status RaceLanes(const Arena& arena, const std::string& workload, std::span<Lane> lanes,
                 Rows* rows) {
  RETURN_IF_FAILED(WarmUp(lanes, kEndless, arena.Seconds(1)));
  RETURN_IF_FAILED(Race(lanes, kEndless, arena.Seconds(1)));
  for (const Lane& lane : lanes) rows->push_back({workload, lane.name, lane.tally});
  AddSpeedOverBest(std::span(*rows).last(lanes.size()));
  return Status::OK();
}

EdgeTable CopyRows(const EdgeTable& edges, size_t count, bool with_columns) {
  EdgeTable copy{{edges.sources.data(), edges.sources.data() + count},
                 {edges.targets.data(), edges.targets.data() + count},
                 {}};
  for (size_t i = 0; with_columns && i < edges.columns.size(); ++i) {
    copy.columns.emplace_back(edges.columns[i].property()).AppendRange(edges.columns[i], 0, count);
  }
  return copy;
}

std::span<Row> AddStoreRows(const std::string& workload, Rows* rows) {
  for (const std::string_view name : kRecordStoreNames)
    rows->push_back({workload, std::string(name), {}});
  return std::span(*rows).last(std::size(kRecordStoreNames));
}

// Leaves the stores of the last round in `contenders`.
Status RunRecordLoads(const Arena& arena, const PropertyLayout& layout, const EdgeTable& edges,
                      std::span<std::unique_ptr<RecordContender>> contenders, Rows* rows) {
  const std::span<Row> own_rows = AddStoreRows("record-load", rows);
  RETURN_IF_FAILED(RunInRounds(own_rows.size(), arena.Seconds(kUsualSeconds), [&](size_t store) {
    contenders[store] = std::make_unique<RecordContender>();
    RecordContender& contender = *contenders[store];
    contender.load = own_rows[store].tally;
    RETURN_IF_FAILED(LoadRecordStore(arena, own_rows[store].store, layout, edges, &contender));
    own_rows[store].tally = contender.load;
    return Status::OK();
  }));
  for (size_t i = 0; i < own_rows.size(); ++i) {
    own_rows[i].Add("table_bytes", static_cast<double>(contenders[i]->store->GetTableBytes()));
  }
  AddSpeedOverBest(own_rows);
  return Status::OK();
}

// Each store runs alone, since its background work would slow the others.
Status RunRecordInserts(const Arena& arena, const PropertyLayout& layout, const EdgeTable& edges,
                        Rows* rows) {
  const size_t loaded_count = edges.size() / 2;
  const EdgeTable loaded = CopyRows(edges, loaded_count + 1, /*with_columns=*/true);
  std::optional<Digest> expected;
  const std::span<Row> own_rows = AddStoreRows("record-insert", rows);
  RETURN_IF_FAILED(RunInRounds(own_rows.size(), arena.Seconds(kUsualSeconds), [&](size_t store) {
    Row& row = own_rows[store];
    RecordContender contender;
    RETURN_IF_FAILED(LoadRecordStore(arena, row.store, layout, loaded, &contender));
    row.tally.operations += edges.size() - loaded_count;
    RETURN_IF_FAILED(row.tally.Time([&] {
      for (size_t i = loaded_count; i < edges.size(); ++i) {
        RETURN_IF_FAILED(contender.store->PutEdge(edges, i));
      }
      return contender.store->FlushAndWait();
    }));
    Digest records;
    RETURN_IF_FAILED(contender.store->Scan(&records));
    if (expected.value_or(records) != records)
      return Status::Corruption(row.store, "has other records");
    expected = records;
    return Status::OK();
  }));
  AddSpeedOverBest(own_rows);
  return Status::OK();
}

Status RaceTopology(const Arena& arena, const PropertyLayout& layout, const EdgeTable& edges,
                    const RecordContender& with_properties, std::span<const VertexId> vertices,
                    Rows* rows) {
  RecordContender bare;
  RETURN_IF_FAILED(LoadRecordStore(arena, kRecordStoreNames[0], {layout.kind, {}},
                                   CopyRows(edges, edges.size(), /*with_columns=*/false), &bare));
  bare.directory.name = "no-properties";
  std::vector<VertexId> neighbors;
  const auto read = [&](RecordStore* store, uint64_t i, Digest* answers) {
    RETURN_IF_FAILED(
        GetTileGraph(store)->Neighbors({}, vertices[i % kQueryCount], Direction::kOut, &neighbors));
    for (const VertexId neighbor : neighbors) answers->Add(neighbor);
    return Status::OK();
  };
  Lane lanes[] = {MakeLane(with_properties, read), MakeLane(bare, read)};
  return RaceLanes(arena, "record-topology", lanes, rows);
}

Status RunRecordQueries(const Arena& arena, const PropertyLayout& layout, const EdgeTable& edges,
                        Rows* rows) {
  std::array<std::unique_ptr<RecordContender>, std::size(kRecordStoreNames)> contenders;
  RETURN_IF_FAILED(RunRecordLoads(arena, layout, edges, contenders, rows));
  std::vector<VertexId> sources = edges.sources;
  std::ranges::sort(sources);
  sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
  tools::SplitMix random(1);
  std::vector<VertexId> vertices(kQueryCount);
  for (VertexId& vertex : vertices) vertex = sources[random.Next() % sources.size()];
  const auto race = [&](const std::string& workload, const RecordOperation& operation) {
    std::vector<Lane> lanes;
    lanes.reserve(contenders.size());
    for (const auto& contender : contenders) lanes.push_back(MakeLane(*contender, operation));
    return RaceLanes(arena, workload, lanes, rows);
  };
  RETURN_IF_FAILED(race("record-scan", [](RecordStore* store, uint64_t, Digest* answers) {
    return store->Scan(answers);
  }));
  RETURN_IF_FAILED(race("record-row", [&](RecordStore* store, uint64_t i, Digest* answers) {
    return store->GetTimes(vertices[i % kQueryCount], answers);
  }));
  RETURN_IF_FAILED(race("record-get", [&](RecordStore* store, uint64_t i, Digest* answers) {
    return store->GetValues(edges, tools::SplitMix(i).Next() % edges.size(), answers);
  }));
  RETURN_IF_FAILED(race("record-newest", [&](RecordStore* store, uint64_t i, Digest* answers) {
    return store->GetNewest(vertices[i % kQueryCount], kNewestCount, answers);
  }));
  return RaceTopology(arena, layout, edges, *contenders[0], vertices, rows);
}

// The plain layouts have no nulls, and a byte for the size of a value.
Status ChooseTimeProperty(const EdgeTable& edges, PropertyLayout* layout) {
  std::optional<size_t> time = layout->schema.FindProperty("time");
  for (size_t i = 0; i < edges.columns.size(); ++i) {
    const PropertyColumn& column = edges.columns[i];
    const bool has_bytes = HasVariableSize(column.property().type);
    bool fits = column.null_count() == 0;
    for (size_t row = 0; has_bytes && row < column.size(); ++row) {
      fits = fits && column.GetBytes(row).size() <= UINT8_MAX;
    }
    if (!fits)
      return Status::NotSupported(column.property().name, "has nulls, or values above 255 bytes");
    if (!has_bytes && !time) time = i;
  }
  layout->time_index = time.value_or(0);
  return time && !HasVariableSize(edges.columns[*time].property().type)
             ? Status::OK()
             : Status::InvalidArgument("FILE needs a numeric property, by which edges are newest");
}

}  // namespace

Status RunProperties(Arena* arena, Rows* rows) {
  const BenchOptions& options = arena->options();
  LinkGenerator generator(options.settings.kind);
  PropertyLayout layout = generator.layout;
  EdgeTable generated;
  if (options.records == nullptr) {
    if (arena->has_dataset())
      return tools::UsageError("this workload needs --properties for a FILE");
    const GeneratedGraph model = options.MakeGraph(IdScheme::kPublished, 200'000);
    for (const Edge edge : model.GenerateEdges(5 * model.vertex_count()))
      generator.AppendEdge(edge, &generated);
  } else {
    layout.schema = options.record_schema;
    RETURN_IF_FAILED(ChooseTimeProperty(*options.records, &layout));
  }
  const EdgeTable& edges = options.records == nullptr ? generated : *options.records;
  RETURN_IF_FAILED(RunRecordQueries(*arena, layout, edges, rows));
  return RunRecordInserts(*arena, layout, edges, rows);
}

Status RunPropertiesHub(Arena* arena, Rows* rows) {
  constexpr VertexId kOrdinaryVertexCount = 10'000;
  constexpr uint64_t kOrdinaryDegree = 25;
  const uint64_t hub_degree = arena->options().ApplyScale(1'000'000);
  LinkGenerator generator(GraphKind::kDirectedOutOnly);
  EdgeTable edges;
  const tools::RandomOrder order(hub_degree, 1);
  for (uint64_t i = 0; i < hub_degree; ++i)
    generator.AppendEdge({kOrdinaryVertexCount, order[i]}, &edges);
  tools::SplitMix random(1);
  for (uint64_t i = 0; i < kOrdinaryVertexCount * kOrdinaryDegree; ++i) {
    generator.AppendEdge({i % kOrdinaryVertexCount, random.Next() % 1'000'000}, &edges);
  }
  RecordContender tiles;
  RETURN_IF_FAILED(LoadRecordStore(*arena, kRecordStoreNames[0], generator.layout, edges, &tiles));
  Tally first{1};
  Digest ignored;
  RETURN_IF_FAILED(first.Time(
      [&] { return tiles.store->GetNewest(kOrdinaryVertexCount, kNewestCount, &ignored); }));
  std::array<Tally, 2> tallies;
  for (const bool is_hub : {false, true}) {
    Lane lane = MakeLane(tiles, [is_hub](RecordStore* store, uint64_t i, Digest* answers) {
      return store->GetNewest(is_hub ? kOrdinaryVertexCount : i % kOrdinaryVertexCount,
                              kNewestCount, answers);
    });
    RETURN_IF_FAILED(WarmUp({&lane, 1}, kEndless, arena->Seconds(0.3)));
    RETURN_IF_FAILED(Race({&lane, 1}, kEndless, arena->Seconds(0.5)));
    tallies[is_hub ? 1 : 0] = lane.tally;
  }
  Row& row = rows->emplace_back(Row{"", tiles.directory.name, tallies[1]});
  row.Add("time_ratio_to_ordinary", tallies[0].rate() / tallies[1].rate());
  row.Add("first_query_ms", 1000 * first.seconds);
  return Status::OK();
}

}  // namespace tilegraph::bench
