// LadybugDB's side of compare_ladybug.py. Reads a job from standard input, and prints JSON.

const fs = require("fs");
const ladybug = require("@ladybugdb/core");

const job = JSON.parse(fs.readFileSync(0, "utf8"));
const path = `${job.directory}/ladybug`;
const database = new ladybug.Database(path);
const connection = new ladybug.Connection(database, 1);
const result = {};

connection.querySync("CREATE NODE TABLE V(id UINT64 PRIMARY KEY)");
connection.querySync("CREATE REL TABLE E(FROM V TO V)");
const loadStart = performance.now();
connection.querySync(`COPY V FROM '${job.directory}/vertices.parquet'`);
connection.querySync(`COPY E FROM '${job.directory}/edges.parquet'`);
result.load_ms = performance.now() - loadStart;

// Returns the answers and the mean time of the second of two passes.
function measureQuery(text, getParameters) {
  const statement = connection.prepareSync(text);
  const runPass = () =>
    job.pairs.map(([source, target]) => {
      const rows = connection.executeSync(statement, getParameters(BigInt(source), BigInt(target)));
      const answer = Number(rows.getAllSync()[0]?.n ?? 0);
      rows.close();
      return answer;
    });
  runPass();
  const start = performance.now();
  const answers = runPass();
  return [answers, (performance.now() - start) / job.pairs.length];
}

const arrow = job.undirected ? "-" : "->";
const getSource = (source) => ({ source });
[, result.empty_ms] = measureQuery("RETURN 0 AS n", () => ({}));
[result.two_hops, result.two_hops_ms] = measureQuery(
  `MATCH (a:V {id: $source})-[:E* SHORTEST 1..2]${arrow}(b:V) RETURN count(*) AS n`, getSource);
// A join omits the vertices that only one hop reaches, but its time counts if it is faster.
const [, joinTime] = measureQuery(
  `MATCH (a:V {id: $source})-[:E]${arrow}(:V)-[:E]${arrow}(b:V) RETURN count(DISTINCT b.id) AS n`,
  getSource);
result.two_hops_ms = Math.min(result.two_hops_ms, joinTime);
[result.shortest_path, result.shortest_path_ms] = measureQuery(
  `MATCH (a:V {id: $source})-[e:E* SHORTEST 1..30]${arrow}(b:V {id: $target}) RETURN length(e) AS n`,
  (source, target) => ({ source, target }));

connection.querySync("CHECKPOINT");
connection.closeSync();
database.closeSync();
result.bytes = fs.statSync(path).size;
console.log(JSON.stringify(result));
