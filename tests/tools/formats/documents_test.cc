// GraphML, GEXF, GML, Pajek, TGF and LGL.

#include "tests/tools/formats/read_text.h"

namespace tilegraph::tools {
namespace {

std::string GraphMl(std::string_view direction, std::string_view body) {
  return fmt::format(
      "<?xml version='1.0'?>\n<graphml><key id='k' for='node' attr.name='name'/>\n"
      "<graph edgedefault='{}'>\n{}</graph></graphml>\n",
      direction, body);
}

std::string Gexf(std::string_view attributes, std::string_view edges) {
  return fmt::format(
      "<gexf xmlns='http://gexf.net/1.3'><graph {}><nodes><node id='0' label='a'/>"
      "<node id='1' label='b'/></nodes><edges>{}</edges></graph></gexf>",
      attributes, edges);
}

std::string Repeated(std::string_view text, size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

TEST(GraphMl, IsReadWithEachEdgesDirection) {
  const std::string labelled =
      "<node id='n0'><data key='k'>Ann</data></node><node id='n1'><data key='k'>Bob</data></node>"
      "<edge source='n0' target='n1'/>";
  ExpectEdges({
      {GraphMl("undirected", "<edge source='2' target='1'/>"), "1-2"},
      {GraphMl("directed", "<edge source='a &amp; b' target='007'/>"), "[a & b]>[007]"},
      {GraphMl("undirected",
               "<edge source='1' target='2'/><edge source='2' target='3' directed='true'/>"),
       "1>2 2>1 2>3"},
      {GraphMl(
           "directed",
           "<node id='1'><graph edgedefault='undirected'><edge source='2' "
           "target='3'/></graph></node>"
           "<edge source='1' target='2'><data key='x'><edge source='8' target='9'/></data></edge>"),
       "1>2 2>3 3>2"},
      {GraphMl("directed", labelled), "[n0]>[n1]"},
      {GraphMl("directed", labelled), "[Ann]>[Bob]", {.labels = true}},
      {"\n<!-- saved --><g:graphml xmlns:g='x'><g:graph><g:edge source='1' "
       "target='2'/></g:graph></g:graphml>",
       "1>2"},
      {"<?xml version='1.0' encoding='windows-1252'?><graphml><graph><edge source='\x80' "
       "target='b'/></graph></graphml>",
       "[€]>[b]"},
  });
  ExpectErrors({
      {GraphMl("directed", "<edge source='1'/>"), "line 4: an id is missing"},
      {GraphMl("directed", "<hyperedge/>"), "line 4: a hyperedge"},
      {GraphMl("both", ""), "edgedefault is \"both\""},
      {GraphMl("directed", "</graph><graph>"), "a second graph"},
      {GraphMl("directed", "<edge source='1' target=2/>"), "line 4: the XML is malformed"},
      {"<graphml><graph><edge source='1' target='2'/>", "may be truncated"},
      {"<graphml/>", "no element \"graph\""},
      {GraphMl("directed", "<edge source='a' target='b'/>"),
       "ids are numbers",
       {.ids = IdKind::kNumber}},
  });
}

TEST(GraphMl, TakesTheKindOfIdsFromAllOfALargeFile) {
  std::string edges;
  for (int i = 0; i < 400000; ++i)
    edges += fmt::format("<edge source='{}' target='{}'/>", 1000000 + i, 1000001 + i);
  EXPECT_EQ(SummaryOf(GraphMl("directed", edges + "<edge source='x' target='1'/>")),
            "GraphML, directed, names, 400001 edges");
}

TEST(Xml, HasNoEntitiesAndLimitedSizes) {
  const std::string body = "<graphml><graph><edge source='&e;' target='b'/></graph></graphml>";
  ExpectErrors({
      {"<!DOCTYPE graphml [<!ENTITY e SYSTEM 'other.txt'>]>" + body, "entities are not read"},
      {"<!DOCTYPE graphml [<!ENTITY e 'aaaa'>]>" + body, "entities are not read"},
      {body, "undefined entity"},
      {"<!DOCTYPE graphml SYSTEM 'graphml.dtd'>" + body, "entities are not read"},
      {"<graphml>" + Repeated("<a>", 300), "deeper than the limit of 256"},
      {"<graphml><graph id='" + std::string(18 << 20, 'x'), "longer than the limit of 16 MiB"},
  });
  EXPECT_EQ(EdgesOf("<!DOCTYPE graphml SYSTEM 'graphml.dtd'><graphml><graph><edge source='1' "
                    "target='2'/></graph></graphml>"),
            "1>2");
}

TEST(Gexf, IsUndirectedUnlessItSaysOtherwise) {
  const std::string edge = "<edge source='1' target='0'/>";
  ExpectEdges({
      {Gexf("", edge), "0-1"},
      {Gexf("defaultedgetype='directed'", edge), "1>0"},
      {Gexf("defaultedgetype='directed'", edge), "[b]>[a]", {.labels = true}},
      {Gexf("defaultedgetype='directed'", edge + "<edge source='1' target='2' type='mutual'/>"),
       "1>0 1>2 2>1"},
  });
  ExpectErrors({{Gexf("defaultedgetype='up'", ""), "the type \"up\""}});
}

TEST(Gml, GoesByLabelsIfEachVertexHasItsOwn) {
  const auto gml = [](std::string_view first, std::string_view second) {
    return fmt::format(
        "Creator \"x [\"\ngraph\n[\n # note\n edge [ source 1 target 0 ]\n node [ id 0 {} graphics "
        "[ id 9 ] ]\n"
        " node [ id 1 {} ]\n directed 1\n]\n",
        first, second);
  };
  ExpectEdges({
      {gml("", ""), "1>0"},
      {gml("label \"Zo&#235; &amp; ]\"", "label \"b\nc\""), "[b\nc]>[Zoë & ]]"},
      {gml("label \"10\"", "label \"20\""), "20>10"},
      {gml("name \"a\"", "name \"b\""), "[b]>[a]"},
      {gml("label \"a\"", "label \"a\""), "1>0"},
      {gml("label \"a\"", "label \"b\""), "1>0", {.labels = false}},
      {"graph[edge[source 2 target 1]]", "1-2"},
  });
  ExpectErrors({
      {gml("label \"a\"", ""), "vertex \"1\" has none", {.labels = true}},
      {"graph [ node [ id 0 label \"a\" ] edge [ source 0 target 1 ] ]",
       "\"1\", which is not declared"},
      {"graph [\n edge [ source 1 ]\n]", "line 2: an id is missing"},
      {"graph [ edge [ source 1 target 2 ]", "may be truncated"},
      {"graph [ ] ]", "closes no list"},
      {"graph [ ] graph [ ]", "a second graph"},
      {"graph [ " + Repeated("a [ ", 300), "deeper than the limit"},
  });
}

TEST(Pajek, IsReadInEachKindOfSection) {
  ExpectOneGraph(
      "1>2 2>3",
      {"*Vertices 3\n*Arcs\n1 2 0.5\n2 3\n*Edges\n",
       "% note\n*Network n\n*vertices 3\n*arcslist\n1 2\n2 3\n3\n",
       "A title\n*Vertices 3\n*Arcs\n1: 1 2\n2: 2 3\n",
       "*Vertices 3\n*Matrix\n0 1 0\n0 0\n2\n0 0 0\n",
       "*Vertices 3\n1 \"a\"\n*Arcs :1 \"x\"\n1 2\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n"});
  ExpectEdges({
      {"*Vertices 2\n1 \"Ann Lee\" 0.1 0.2\n2 bob 0.0 0.0 ellipse\n*Edges\n2 1\n",
       "[Ann Lee]-[bob]"},
      {"*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n", "1>2 2>1 2>3"},
      {"*Vertices 3 1\n*Matrix\n0 1\n", "1-3"},
  });
  EXPECT_EQ(SummaryOf("*Vertices 9\n*Edges\n1 2\n"),
            "Pajek, undirected, 1 edge; 9 vertices declared");
  ExpectErrors({
      {"*Vertices 2\n*Arcs\n1 3\n", "line 3: vertex 3 is outside"},
      {"*Vertices 2\n*Matrix\n0 1\n", "may be truncated"},
      {"*Vertices 2\n*Arcs\n*Network b\n", "line 3: a second network"},
      {"*Vertices 2\n1 \"a\n", "line 2: a quote is not closed"},
  });
}

TEST(TgfAndLgl, AreNoEdgeListsWithComments) {
  ExpectEdges({
      {"1 Ann Lee\n2 Bob\n#\n2 1 likes\n", "2>1"},
      {"1 Ann Lee\n2 Bob\n#\n2 1 likes\n", "[Bob]>[Ann Lee]", {.labels = true}},
      {"# 1\n2 5\n3 5\n# 2\n3 1\n", "1-2 1-3 2-3", {.undirected = true}},
      {"# 2\n1\n", "2>1", {.undirected = false}},
  });
  ExpectErrors({{"# a\nb\nc\n# b\nc\n", "looks like LGL"}});
}

}  // namespace
}  // namespace tilegraph::tools
