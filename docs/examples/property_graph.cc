// A small, complete host: a property graph with three edge types. The properties of edges are
// stored with the edges, and those of vertices in the host's own column family.
//
//   property_graph DIRECTORY

#include <chrono>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <rocksdb/snapshot.h>
#include <rocksdb/utilities/transaction_db.h>
#include <tilegraph/graph.h>
#include <tilegraph/plugin.h>

namespace {

using tilegraph::Direction;
using tilegraph::GraphKind;
using tilegraph::PropertyType;
using tilegraph::VertexId;

void Check(const rocksdb::Status& status) {
  if (status.ok()) return;
  std::cerr << status.ToString() << '\n';
  std::exit(1);
}

class PropertyGraph {
 public:
  explicit PropertyGraph(const std::string& path) {
    rocksdb::DBOptions options;
    options.create_if_missing = true;
    options.create_missing_column_families = true;
    tilegraph::ConfigureDatabase(&options);
    rocksdb::ColumnFamilyOptions adjacency;
    tilegraph::ConfigureColumnFamily({}, &adjacency);

    rocksdb::TransactionDB* db = nullptr;
    std::vector<rocksdb::ColumnFamilyHandle*> families;
    Check(rocksdb::TransactionDB::Open(
        options, {}, path, {{"default", {}}, {"adjacency", adjacency}}, &families, &db));
    db_.reset(db);
    vertex_properties_.reset(families[0]);
    adjacency_.reset(families[1]);

    // Each edge type is a graph of its own, with its own schema.
    knows_ = Attach("knows", GraphKind::kUndirected, {});
    works_at_ =
        Attach("works-at", GraphKind::kDirected, {.properties = {{"role", PropertyType::kString}}});
    // The edge key allows many messages between two people, one for each time.
    wrote_to_ =
        Attach("wrote-to", GraphKind::kDirected,
               {.properties = {{"time", PropertyType::kTimestamp}, {"text", PropertyType::kString}},
                .edge_key = "time"});
  }

  void AddCompany(VertexId company, const std::string& name) {
    Check(db_->Put({}, vertex_properties_.get(), NameKey(company), name));
  }

  // The name and the edges commit together, or not at all.
  void AddPerson(VertexId person, const std::string& name, VertexId employer, std::string_view role,
                 const std::vector<VertexId>& friends) {
    const std::unique_ptr<rocksdb::Transaction> transaction(db_->BeginTransaction({}));
    Check(transaction->Put(vertex_properties_.get(), NameKey(person), name));
    Check(works_at_->PutEdge(transaction.get(), person, employer, {{"role", role}}));
    for (const VertexId other : friends) Check(knows_->AddEdge(transaction.get(), person, other));
    Check(transaction->Commit());
  }

  void AddMessage(VertexId sender, VertexId recipient, std::chrono::microseconds time,
                  std::string_view text) {
    Check(wrote_to_->PutEdge(rocksdb::WriteOptions(), sender, recipient,
                             {{"time", tilegraph::Timestamp{time.count()}}, {"text", text}}));
  }

  // Two hops: where the person's friends work, and as what. One snapshot covers every read.
  void PrintJobsOfFriends(VertexId person) const {
    rocksdb::ManagedSnapshot snapshot(db_.get());
    rocksdb::ReadOptions read;
    read.snapshot = snapshot.snapshot();

    std::vector<VertexId> friends;
    Check(knows_->Neighbors(read, person, Direction::kOut, &friends));
    tilegraph::EdgeTable jobs;
    for (const VertexId other : friends) {
      Check(works_at_->GetEdges(read, other, {}, &jobs));
      for (size_t i = 0; i < jobs.size(); ++i) {
        std::cout << GetName(read, other) << " is " << jobs.FindColumn("role")->GetBytes(i)
                  << " at " << GetName(read, jobs.targets[i]) << '\n';
      }
    }
  }

  // The newest `limit` messages that the person has received.
  void PrintInbox(VertexId person, size_t limit) const {
    const rocksdb::ReadOptions read;
    const tilegraph::EdgeQuery query{
        .direction = Direction::kIn, .order_by = "time", .descending = true, .limit = limit};
    tilegraph::EdgeTable messages;
    Check(wrote_to_->GetEdges(read, person, query, &messages));
    for (size_t i = 0; i < messages.size(); ++i) {
      std::cout << GetName(read, messages.sources[i]) << ": "
                << messages.FindColumn("text")->GetBytes(i) << '\n';
    }
  }

 private:
  static std::string NameKey(VertexId vertex) { return std::to_string(vertex) + "/name"; }

  std::string GetName(const rocksdb::ReadOptions& read, VertexId vertex) const {
    std::string name;
    Check(db_->Get(read, vertex_properties_.get(), NameKey(vertex), &name));
    return name;
  }

  std::unique_ptr<tilegraph::Graph> Attach(const std::string& type, GraphKind kind,
                                           const tilegraph::Schema& schema) {
    tilegraph::GraphOptions options;
    options.name = type;
    options.kind = kind;
    options.schema = schema;
    options.create_if_missing = true;
    std::unique_ptr<tilegraph::Graph> graph;
    Check(tilegraph::Graph::Attach({db_.get(), adjacency_.get()}, options, &graph));
    return graph;
  }

  // Destroyed from the last to the first: graphs, then column families, then the database.
  std::unique_ptr<rocksdb::TransactionDB> db_;
  std::unique_ptr<rocksdb::ColumnFamilyHandle> vertex_properties_;
  std::unique_ptr<rocksdb::ColumnFamilyHandle> adjacency_;
  std::unique_ptr<tilegraph::Graph> knows_;
  std::unique_ptr<tilegraph::Graph> works_at_;
  std::unique_ptr<tilegraph::Graph> wrote_to_;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: property_graph DIRECTORY\n";
    return 2;
  }
  PropertyGraph graph(argv[1]);
  graph.AddCompany(100, "Bakery");
  graph.AddCompany(101, "Shipyard");
  graph.AddPerson(1, "Ada", 100, "a baker", {});
  graph.AddPerson(2, "Ben", 101, "a welder", {1});
  graph.AddPerson(3, "Cleo", 101, "an engineer", {1, 2});
  graph.AddPerson(4, "Dev", 100, "a driver", {1});
  graph.PrintJobsOfFriends(1);

  using std::chrono::seconds;
  graph.AddMessage(2, 1, seconds(1'700'000'000), "Lunch?");
  graph.AddMessage(3, 1, seconds(1'700'000'060), "The ship is ready.");
  graph.AddMessage(2, 1, seconds(1'700'000'120), "At noon, then.");
  graph.PrintInbox(1, 2);
}
