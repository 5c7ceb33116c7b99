// The arguments that name a database and a graph, and the opening of both.

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tilegraph/graph.h"
#include "tilegraph/store.h"
#include "tools/cli/verb.h"

namespace tilegraph::tools {

struct DatabaseFlags {
  std::string path;
  std::string graph;  // Empty if not given.
  std::string column_family;
  std::string wal_dir;
  std::string policy;
  std::optional<Codec> codec;
  bool plain_keys = false;  // As in DatabaseOptions.

  // The argument DB, and the flags of DeclareSelection().
  void Declare(Syntax* syntax);

  // --graph, --column-family and --wal-dir.
  void DeclareSelection(Syntax* syntax);

  // --codec and --policy, for verbs that write.
  void DeclarePolicy(Syntax* syntax);

  // For a verb whose argument is a graph file or a database.
  bool names_folder() const;

  // Both of them as DatabaseOptions::policy.
  std::string PolicyChanges() const;
};

// NotFound, with the names to choose from, unless the database at `path` has this one among them.
Status CheckHasGraph(const std::string& path, const std::string& name,
                     const std::vector<std::string>& names);

enum class Access {
  kRead,    // Takes no lock, writes nothing, and checks every tile that it reads.
  kWrite,   // To a database that exists.
  kCreate,  // To a database or column family that is made if missing, and goes again on failure.
};

// A database, and at most one of its graphs, open for one verb. A new policy lasts only if Close()
// succeeds.
class Workspace {
 public:
  Workspace() = default;
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  // Opens the database alone.
  Status OpenDatabase(const DatabaseFlags& flags, Access access);

  // Opens the database and the graph. Without --graph that is "default", or, except with kCreate,
  // the only graph there is. With kCreate a missing graph is no error, and graph() is null.
  Status OpenGraph(const DatabaseFlags& flags, Access access);

  // Turns to a graph of the open database. graph() is null if it is missing.
  Status SelectGraph(const std::string& name);

  // Whether the graph is one of numbers only for want of edges, as after importing an empty file.
  bool IsGraphBlank() const;

  // Makes the graph if it is missing. If it has other ids, it must be blank, and is made anew. A
  // new graph gets `schema`.
  Status SettleGraph(GraphKind kind, IdKind ids, const Schema& schema = {});

  // Whether a failure takes back all that was written.
  bool is_new() const { return is_new_ || new_family_ || blank_kind_; }

  // What SettleGraph() and the opening have made, for a notice. Empty if nothing.
  const std::string& creations() const { return creations_; }

  Database* database() const { return database_.get(); }
  Store store() const { return database_->store(); }
  Graph* graph() const { return graph_.get(); }
  const GraphOptions& graph_options() const { return graph_options_; }

  // Destroy whatever was made from the store or the graph first.
  Status Close();

 private:
  Status CreateGraph(GraphKind kind, IdKind ids, const Schema& schema = {});

  std::unique_ptr<Database> database_;
  std::unique_ptr<Graph> graph_;
  GraphOptions graph_options_;
  std::string creations_;

  // What a failure undoes.
  std::string path_;
  DatabaseOptions before_;               // Has a policy if the verb changed the stored one.
  std::optional<GraphKind> blank_kind_;  // Of the blank graph that was replaced.
  bool is_new_ = false;
  bool new_family_ = false;
  bool new_folder_ = false;
};

}  // namespace tilegraph::tools
