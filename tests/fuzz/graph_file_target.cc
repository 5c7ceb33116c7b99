// The reader of graph files. An input is three bytes that choose its options, and then the file.

#include <zlib.h>

#include <array>

#include "tests/fuzz/fuzz_target.h"
#include "tools/formats/reader.h"
#include "tools/formats/recognition.h"

namespace tilegraph::fuzz {
namespace {

using namespace std::string_literals;
using rocksdb::Status;

class CheckingSink final : public tools::EdgeSink {
 public:
  Status Begin(const tools::GraphShape& shape) override {
    Expect(!ids, "Begin() comes once");
    ids = shape.ids;
    return Status::OK();
  }

  Status Add(std::span<const Edge> batch) override {
    Expect(ids == IdKind::kNumber, "numbers go to a graph of numbers");
    edges += batch.size();
    return Room();
  }

  Status AddNamed(std::span<const NamedEdge> batch) override {
    for (const NamedEdge& edge : batch) {
      CheckName(edge.source);
      CheckName(edge.target);
    }
    edges += batch.size();
    return Room();
  }

  Status AddName(std::string_view name) override {
    CheckName(name);
    return Room();
  }

  std::optional<IdKind> ids;
  uint64_t edges = 0;

 private:
  void CheckName(std::string_view name) {
    Expect(ids == IdKind::kName, "names go to a graph of names");
    Expect(!name.empty() && name.size() <= kMaxNameBytes, "a name can be stored");
    last_name_ = name;  // Reads every byte, for AddressSanitizer.
  }

  // A small compressed file can honestly hold far more than there is time for.
  Status Room() { return ++calls_ + edges < 20'000 ? Status::OK() : Status::Aborted("enough"); }

  std::string last_name_;
  uint64_t calls_ = 0;
};

tools::ReaderOptions OptionsFrom(uint8_t first, uint8_t second, uint8_t third) {
  tools::ReaderOptions options;
  if ((first & 1) != 0) options.undirected = (first & 2) != 0;
  if ((first & 4) != 0) options.ids = (first & 8) != 0 ? IdKind::kName : IdKind::kNumber;
  options.skip_bad_lines = (first & 16) != 0;
  if ((first & 32) != 0) options.labels = (first & 64) != 0;
  if (const size_t format = third & 63; format > 0 && format <= tools::FormatChoices().size()) {
    options.format = tools::FormatChoices()[format - 1].second;
  }
  if ((third & 64) != 0) options.relation = "knows";
  options.split_relations = (third & 128) != 0;
  options.encoding = std::array{"", "bytes", "latin1", "utf-16le"}[second & 3];
  if ((second & 4) != 0) options.delimiter = (second & 8) != 0 ? ' ' : ',';
  if ((second & 16) != 0) options.header = (second & 8) != 0;
  if ((second & 32) != 0) options.columns = {"3", (second & 8) != 0 ? "source" : "1"};
  if ((second & 64) != 0) options.comments = "c;";
  if ((second & 128) != 0) options.member = "*";
  return options;
}

std::string Gzipped(std::string text) {
  std::string packed(text.size() + 64, '\0');
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  Expect(deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) == Z_OK &&
             deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK,
         "a seed is compressed");
  return packed.substr(0, stream.total_out);
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds{
      "0 1\n1 2\n18446744073709551615 7\n",
      "# Directed graph\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
      "% sym unweighted\n% 2 3 3\n1 2 1 1300000000\n2 3 1 1300000001\n",
      "\xef\xbb\xbfweight,source,target\r\n0.5,\"Lee, Ann\",\"say \"\"hi\"\"\"\r\n2,\"a\nb\",c\r\n",
      "sep=;\nfrom;to;note\n1;2;x\n3;4;\n",
      ":START_ID,:END_ID,:TYPE\nann,bob,KNOWS\n",
      "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 3\n2 1 1.5\n3 3 1\n4 2 -2e3\n",
      "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 3\n2 1\n",
      "% METIS\n4 3 011\n5 2 1 3 7\n1 1 1\n2 1 7 4 1\n9 3 1\n",
      "c roads\np sp 3 2\na 1 2 10\na 2 3 5\n",
      "p edge 3 2\ne 1 2\ne 2 3\n",
      "\xff\xfe"
      "1\0 \0002\0\n\0003\0 \0004\0\n\0"s,
      "ann\tknows\tbob\nbob\tname\t\"B\"@en\nbob\tlikes\tann\n",
      "P1 pp P2\nP2 pp P3 P4\nP5\n",
      "<urn:\\u00e9> <urn:knows> _:b <urn:g> .\n_:b <urn:n> \"a\\\"\"^^<urn:t> .\n",
      "1 -> 2 [w=1];\n2 <- 3 -- 4\n(4)-[:X]->(5)\n",
      "a: b, c\nb: ['c']\nc:\n",
      "t # 0\nv 1 C\nv 2 O\ne 1 2 0\n",
      "[(1, 2, {'w': ')'}), (2, 3)]\n",
      "(0, 0) (0, 1) {}\n",
      "Text\n\n| to | from |\n|:--|--:|\n| `a` | b \\| c |\n",
      "0 1 2 3\n1 2\n2 3 0\n3\n",
      "node,neighbors\n1,\"[2, 3]\"\n2,[]\n",
      "1,2;3\n2,3\n",
      "1 2\n2 {}\n3 {'w': 1}\n2 0\n",
      "0 1 0\n0 0 1.5\n1 0 0\n",
      ",a,b\na,0,1\nb,1,NA\n",
      "\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 0\n\"2\" 0 0 1\n\"3\" 1 0 0\n",
      "\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n",
      "5 5 2\n1 2\n2 3\n",
      "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2\n",
      ("<?xml version='1.0' encoding='latin1'?><graphml><key id='k' attr.name='name'/><graph>"
       "<node id='a'><data key='k'>A</data><graph edgedefault='undirected'/></node>"
       "<edge source='a' target='b' directed='false'/></graph></graphml>"),
      "<gexf><graph><node id='0' label='a'/><edge source='0' target='1'/></graph></gexf>",
      "graph [ directed 1 node [ id 0 label \"&#233;\n\" ] edge [ source 0 target 0 ] ]",
      "*Vertices 2\n1 \"a b\"\n2 c\n*Arcs\n1 2\n*Edgeslist\n2 1\n*Matrix\n0 1\n1 0\n",
      "1 Ann\n2 Bob\n#\n1 2\n",
      Gzipped("1 2\n2 3\n") + Gzipped("3 4\n")};
  // A zip file's first member, stored, and the start of its directory.
  seeds.push_back("PK\3\4\x14\0\0\0\0\0\0\0!\0W\xbb;\\\4\0\0\0\4\0\0\0\1\0\0\0g1 2\nPK\1\2"s);
  for (std::string& seed : seeds) seed.insert(0, 3, '\0');
  seeds.push_back("\1\0\0# a\nb 1\nc 2\n# b\nc 3\n"s);  // LGL needs a direction.
  seeds.push_back("\0\2\0ann bob\nbob caf\xe9\n"s);     // Latin-1 needs its name.
  return seeds;
}

bool Run(std::string_view input) {
  if (input.size() < 3) return false;
  const tools::ReaderOptions options =
      OptionsFrom(static_cast<uint8_t>(input[0]), static_cast<uint8_t>(input[1]),
                  static_cast<uint8_t>(input[2]));
  CheckingSink sink;
  tools::ReadSummary summary;
  const Status status = tools::ReadGraphBytes(input.substr(3), options, &sink, &summary);
  if (!status.ok()) {
    Expect(status.ToString().find('\n') == std::string::npos, "an error is one line");
    return false;
  }
  Expect(sink.ids == summary.shape.ids && sink.edges == summary.edges, "the summary is true");
  Expect(options.skip_bad_lines || summary.bad_lines == 0, "no line is skipped unasked");
  return !tools::SummaryLine(summary, "").empty();
}

}  // namespace tilegraph::fuzz
