#include "tests/support/files.h"
#include "tests/tools/formats/read_text.h"
#include "tools/formats/output/edge_writer.h"
#include "tools/formats/properties/value_text.h"
#include "tools/formats/reader_flags.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {
namespace {

using namespace std::string_literals;

// Keeps the records as "1>2 a|b", with "null" for a null.
class RecordSink final : public EdgeSink {
 public:
  Status Begin(const GraphShape& shape) override {
    text = DescribeSchema(shape.schema);
    return Status::OK();
  }
  Status Add(std::span<const Edge> /*edges*/) override { return Status::OK(); }
  Status AddNamed(std::span<const NamedEdge> /*edges*/) override { return Status::OK(); }
  Status AddTable(const EdgeTable& table, std::span<const NamedEdge> names) override {
    for (size_t row = 0; row < table.size(); ++row) {
      text += names.empty() ? fmt::format("; {}>{}", table.sources[row], table.targets[row])
                            : fmt::format("; {}>{}", names[row].source, names[row].target);
      for (const PropertyColumn& column : table.columns) {
        text += &column == table.columns.data() ? " " : "|";
        text += column.IsNull(row) ? "null" : "";
        AppendValueText(column.GetValue(row), &text);
      }
    }
    last_table = table;
    return Status::OK();
  }

  std::string text;
  EdgeTable last_table;
};

// The schema and the records, or the error.
std::string ReadRecords(std::string_view contents, std::string_view list = "all",
                        const std::string& edge_key = "") {
  ReaderOptions options = {.properties = {.edge_key = edge_key}};
  EXPECT_OK(ParsePropertyList(list, &options.properties));
  RecordSink sink;
  ReadSummary summary;
  const Status status = ReadGraphBytes(contents, options, &sink, &summary);
  return status.ok() ? sink.text : Describe(status);
}

std::string ReadColumn(std::string_view first, std::string_view second) {
  return ReadRecords(fmt::format("from;to;p\n1;2;{}\n2;3;{}\n", first, second));
}

TEST(PropertyImport, InfersTypesWithoutLosingInformation) {
  EXPECT_EQ(ReadColumn("-5", "\"+7\""), "p:int64; 1>2 -5; 2>3 7");
  EXPECT_EQ(ReadColumn("5", "NA"), "p:int64; 1>2 5; 2>3 null");
  EXPECT_EQ(ReadColumn("5", "2,5"), "p:float64; 1>2 5.0; 2>3 2.5");
  EXPECT_EQ(ReadColumn("-0.0", "nan"), "p:float64; 1>2 -0.0; 2>3 NaN");
  EXPECT_EQ(ReadColumn("TRUE", "false"), "p:bool; 1>2 true; 2>3 false");
  EXPECT_EQ(ReadColumn("2024-02-29", "1969-12-31 23:59:59.5+01:00"),
            "p:timestamp; 1>2 2024-02-29T00:00:00Z; 2>3 1969-12-31T22:59:59.500000Z");
  EXPECT_EQ(ReadColumn("2023-02-29", "2023-02-28"), "p:string; 1>2 2023-02-29; 2>3 2023-02-28");
  EXPECT_EQ(ReadColumn("007", "8"), "p:string; 1>2 007; 2>3 8");
  EXPECT_EQ(ReadColumn("9007199254740993", "0.5"), "p:string; 1>2 9007199254740993; 2>3 0.5");
  EXPECT_EQ(ReadColumn("9223372036854775808", "1"), "p:string; 1>2 9223372036854775808; 2>3 1");
  EXPECT_EQ(ReadColumn("NA", "EU"), "p:string; 1>2 NA; 2>3 EU");
  EXPECT_EQ(ReadColumn("\"\"", ""), "p:string; 1>2 ; 2>3 null");
}

TEST(PropertyImport, InfersTypesFromTheWholeColumn) {
  const std::string records =
      ReadRecords("source,target,p\n" + PathGraph(100000, ",", ",1\n") + "1,1,0.5\n");
  EXPECT_TRUE(records.starts_with("p:float64; 1>2 1.0;")) << records.substr(0, 200);
  EXPECT_TRUE(records.ends_with("; 100000>100001 1.0; 1>1 0.5"));
}

TEST(PropertyImport, SelectsAndNamesColumns) {
  const std::string table = "A,from,to,b\n1,x,y,60\n";
  EXPECT_EQ(ReadRecords(table, "b:timestamp,a:float64"),
            "b:timestamp, a:float64; x>y 1970-01-01T00:01:00Z|1.0");
  EXPECT_EQ(ReadRecords(table, "all,A:string", "b"), "A:string, b:int64 (edge key); x>y 1|60");
  EXPECT_EQ(ReadRecords("1 2 0.5 70\n"), "column3:float64, column4:int64; 1>2 0.5|70");
  EXPECT_EQ(ReadRecords("1 2 0.5 70\n", "w,t"), "w:float64, t:int64; 1>2 0.5|70");
  EXPECT_EQ(ReadRecords("1 2 0.5 70\n", "column4"), "column4:int64; 1>2 70");
  EXPECT_EQ(ReadRecords(":START_ID,:END_ID,since:int\n1,2,3\n"), "since:int64; 1>2 3");
}

TEST(PropertyImport, ReadsTheValuesOfEachFormat) {
  EXPECT_EQ(ReadRecords("% asym x\n1 2 1 50\n1 2 1 60\n", "all", "time"),
            "weight:int64, time:int64 (edge key); 1>2 1|50; 1>2 1|60");
  EXPECT_EQ(ReadRecords("p sp 2 1\na 1 2 7\n"), "weight:int64; 1>2 7");
  EXPECT_EQ(ReadRecords("p min 2 1\na 1 2 0 4 9\n", "cost"), "cost:int64; 1>2 9");
  EXPECT_EQ(ReadRecords("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n"),
            "weight:float64; 1>2 3.0");
  EXPECT_EQ(ReadRecords("%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 3\n"),
            "weight:int64; 2>1 3; 1>2 -3");
  EXPECT_EQ(ReadRecords(",a,b\na,0,2.5\nb,1,0\n"), "weight:float64; a>b 2.5; b>a 1.0");
  EXPECT_EQ(ReadRecords(
                "<graphml><key id='w' for='edge' attr.name='weight' "
                "attr.type='double'><default>1</default></key>"
                "<key id='n' for='edge' attr.name='note' attr.type='string'/><key id='v' "
                "for='node' attr.name='size'/>"
                "<graph><node id='a'><data key='v'>1</data></node><edge source='a' "
                "target='b'><data key='n'>7</data></edge>"
                "<edge source='b' target='a'><data key='w'> 2.5 </data></edge></graph></graphml>"),
            "weight:float64, note:string; a>b 1.0|7; b>a 2.5|null");
  EXPECT_EQ(ReadRecords("<gexf><graph><attributes class='edge'><attribute id='0' title='ok' "
                        "type='boolean'/></attributes><edges>"
                        "<edge source='1' target='2' weight='3'><attvalues><attvalue for='0' "
                        "value='true'/></attvalues></edge>"
                        "<edge source='2' target='3'/></edges></graph></gexf>"),
            "ok:bool, weight:float64; 1>2 true|3.0; 2>3 null|null");
  EXPECT_EQ(ReadRecords("graph [ node [ id 1 size 3 ] edge [ source 1 target 2 value 1 ] edge [ "
                        "source 2 target 3 value 0.5 Code \"12\" ] ]"),
            "value:float64, Code:string; 1>2 1.0|null; 2>3 0.5|12");
}

TEST(PropertyImport, NamesTheColumnAndTheValueInErrors) {
  const auto expect_error = [](const std::string& result, std::string_view words) {
    EXPECT_NE(result.find(words), std::string::npos) << result.substr(0, 300);
  };
  const std::string header = "source,target,t\n1,2,5\n";
  expect_error(ReadRecords(header + "2,3,x\n", "t:int64"),
               R"(line 3: the value "x" of property "t" is not of type int64)");
  expect_error(ReadRecords(header + "2,3,\n", "all", "t"), R"(line 3: the edge key "t" is null)");
  expect_error(ReadRecords(header + "2,3,0.5\n", "all", "t"),
               R"(line 3: the value "0.5" of the edge key "t")");
  expect_error(ReadRecords(header + "2,3,2020-01-01\n", "all", "t"), "has type string");
  expect_error(ReadRecords(header + "2,3,1600000000000\n", "t:timestamp"), "Unix seconds");
  expect_error(ReadRecords(header + "2,3,\xe9\n"),
               "line 3: the value of property \"t\" is not UTF-8");
  expect_error(ReadRecords(header + "2,3,4,5\n"), "line 3: it has 4 fields");
  expect_error(ReadRecords(header + "2,3," + std::string(kMaxPropertyValueBytes + 1, 'x')),
               "longer than the limit");
  expect_error(ReadRecords(header, "time"),
               R"(no column "time" for --properties; beside the ends there are: "t")");
  expect_error(ReadRecords(header, "t:int"), "the types are bool, int64");
  expect_error(ReadRecords("source,target,t,t\n1,2,3,4\n"), R"(two columns are called "t")");
  expect_error(ReadColumn("1,500", "7"), "decimal or thousands separators");
}

TEST(PropertyExport, WritesValuesThatImportBitForBit) {
  const std::vector<std::string> pieces = {"",      "a",  "1",  "0.5", "true", "NA", "2020-01-01",
                                           "\\x00", "=",  "-",  "@",   "'",    "\"", ",",
                                           "\t",    "\n", "\r", " ",   "é",    "#",  "\0"s};
  const std::vector<uint64_t> extremes = {0,
                                          1,
                                          ~uint64_t{0},
                                          uint64_t{1} << 63,
                                          ~uint64_t{0} >> 1,
                                          0x7ff0ULL << 48,
                                          0xfff8ULL << 48,
                                          (0x7ff0ULL << 48) + 1};
  const std::vector<Property> properties = {
      {"b", PropertyType::kBool},     {"i", PropertyType::kInt64},
      {"=f", PropertyType::kFloat64}, {"t, u", PropertyType::kTimestamp},
      {"s", PropertyType::kString},   {"y", PropertyType::kBytes}};
  SplitMix random(3);
  const test::TempDir directory;
  for (int round = 0; round < 400; ++round) {
    EdgeTable table;
    table.Reset(properties);
    for (uint64_t row = 0; row < 3; ++row) {
      table.sources.push_back(row);
      table.targets.push_back(row + 1);
      for (PropertyColumn& column : table.columns) {
        const uint64_t word = random.Below(2) == 0 ? extremes[random.Below(extremes.size())]
                                                   : random.Below(UINT64_MAX);
        if (row > 0 && random.Below(3) == 0) {
          column.AppendNull();
        } else if (HasVariableSize(column.property().type)) {
          column.AppendBytes(pieces[word % pieces.size()] +
                             (round % 2 == 0 ? pieces[random.Below(pieces.size())] : ""));
        } else {
          column.AppendWord(column.property().type == PropertyType::kBool ? word % 2 : word);
        }
      }
    }
    Output out;
    ASSERT_OK(out.Open(directory / "edges"));
    EdgeWriter writer(&out, round % 4 < 2 ? EdgeWriter::Style::kCsv : EdgeWriter::Style::kTsv,
                      nullptr, {"b", "i", "=f", "t, u", "s", "y"});
    ASSERT_OK(writer.Write(table, 0, table.size()));
    ASSERT_OK(out.Commit());
    const std::string text = test::ReadFile(directory / "edges");
    RecordSink sink;
    ReadSummary summary;
    ASSERT_OK(ReadGraphBytes(text, {.properties = {.all = true}}, &sink, &summary)) << text;
    ASSERT_EQ(summary.shape.schema.properties, properties) << text;
    ASSERT_EQ(sink.last_table.targets, table.targets) << text;
    for (size_t i = 0; i < properties.size() * table.size(); ++i) {
      const PropertyColumn& expected = table.columns[i / table.size()];
      const PropertyColumn& actual = sink.last_table.columns[i / table.size()];
      const size_t row = i % table.size();
      ASSERT_EQ(actual.IsNull(row), expected.IsNull(row)) << text;
      if (expected.IsNull(row)) continue;
      ASSERT_TRUE(HasVariableSize(expected.property().type)
                      ? actual.GetBytes(row) == expected.GetBytes(row)
                      : actual.GetWord(row) == expected.GetWord(row))
          << text;
    }
  }
}

}  // namespace
}  // namespace tilegraph::tools
