#include <archive.h>
#include <archive_entry.h>

#include "tests/tools/formats/read_text.h"

namespace tilegraph::tools {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

// `format` and `filter` are libarchive's names.
std::string Wrapped(const char* format, const char* filter, const Members& members) {
  std::string bytes(1 << 20, '\0');
  size_t used = 0;
  archive* writer = archive_write_new();
  EXPECT_EQ(archive_write_set_format_by_name(writer, format), ARCHIVE_OK);
  if (filter != nullptr) archive_write_add_filter_by_name(writer, filter);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const auto& [path, contents] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, path.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(contents.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, contents.data(), contents.size());
    archive_entry_free(entry);
  }
  EXPECT_EQ(archive_write_free(writer), ARCHIVE_OK);
  return bytes.substr(0, used);
}

std::string Compressed(const char* filter, const std::string& contents) {
  return Wrapped("raw", filter, {{"data", contents}});
}

TEST(Unwrap, ReadsEachCompressionAndNoticesATruncation) {
  const std::string text = PathGraph(30000, " ", "\n");
  const std::string edges = EdgesOf(text);
  for (const char* filter : {"gzip", "bzip2", "xz", "zstd"}) {
    const std::string bytes = Compressed(filter, text);
    EXPECT_TRUE(EdgesOf(bytes) == edges) << filter;
    EXPECT_EQ(EdgesOf(Compressed(filter, "1 2\n") + Compressed(filter, "3 4\n")), "1>2 3>4");
    EXPECT_EQ(EdgesOf(Compressed(filter, "")), "") << filter;
    for (const size_t size : {size_t{12}, bytes.size() / 2, bytes.size() - 1}) {
      ExpectErrors({{bytes.substr(0, size), "truncated", {.skip_bad_lines = true}}});
    }
  }
}

TEST(Unwrap, ComparesChecksums) {
  std::string gzip = Wrapped("ustar", "gzip", {{"edges", "1 2\n"}});
  gzip[gzip.size() - 6] ^= 1;
  std::string zip = Wrapped("zip", nullptr, {{"edges", "1 2\n"}});
  zip[zip.find("PK\x07\x08") + 4] ^= 1;
  ExpectErrors({{gzip, "gzip data is damaged"}, {zip, "zip data is damaged"}});
}

TEST(Unwrap, GivesALibrarysMessageAsOneLine) {
  std::string zip = Wrapped("zip", nullptr, {{"edges", "1 2\n"}});
  zip[zip.find("PK\x07\x08") + 12] = 9;  // The size of the member, unpacked.
  EdgeList list;
  const Status status = ParseEdgeList(zip, {}, &list);
  EXPECT_ERROR(status, "wrong size");
  EXPECT_EQ(status.ToString().find_first_of("\n\\"), std::string::npos) << status.ToString();
  EXPECT_EQ(OneLine("no member a\nb\x1b\n"), "no member a\\x0ab\\x1b");
}

TEST(Unwrap, FindsTheGraphAmongMembers) {
  const Members one = {{"g/README", "Hello"}, {"g/out.g", "1 2\n"}, {"__MACOSX/g/._out.g", "?"}};
  const std::string two = Wrapped("zip", nullptr, {{"g/a.txt", "1 2\n"}, {"g/b.txt", "3 4\n"}});
  ExpectEdges({
      {Wrapped("zip", nullptr, one), "1>2"},
      {Wrapped("gnutar", "bzip2", one), "1>2"},
      {Wrapped("zip", nullptr, {{"a.gz", Compressed("gzip", "1 2\n")}}), "1>2"},
      {two, "3>4", {.member = "b.txt"}},
      {two, "1>2 3>4", {.member = "*.txt"}},
  });
  std::string nested = "1 2\n";
  for (int layer = 0; layer < 5; ++layer) nested = Compressed("gzip", nested);
  ExpectErrors({
      {two, "both \"g/a.txt\" and \"g/b.txt\"; --member"},
      {two, "nothing in it matches", {.member = "c.txt"}},
      {two.substr(0, 40), "truncated"},
      {Wrapped("zip", nullptr, {{"[Content_Types].xml", "<a/>"}}), "save its edges as CSV"},
      {nested, "too many times"},
  });
}

}  // namespace
}  // namespace tilegraph::tools
