// The verbs, in the order of the help. TILEGRAPH_VERB(Name) stands for NewNameVerb(), which
// name.cc in this folder defines.

// Moving graphs in and out.
TILEGRAPH_VERB(Import)
TILEGRAPH_VERB(Export)
TILEGRAPH_VERB(WriteFiles)
TILEGRAPH_VERB(IngestFiles)

// Queries.
TILEGRAPH_VERB(Neighbors)
TILEGRAPH_VERB(Degree)
TILEGRAPH_VERB(Has)
TILEGRAPH_VERB(Edges)
TILEGRAPH_VERB(Path)
TILEGRAPH_VERB(List)

// Live writes.
TILEGRAPH_VERB(Add)
TILEGRAPH_VERB(Remove)
TILEGRAPH_VERB(AddProperty)
TILEGRAPH_VERB(Drop)

// Upkeep.
TILEGRAPH_VERB(Stats)
TILEGRAPH_VERB(Compact)
TILEGRAPH_VERB(Repack)
TILEGRAPH_VERB(Verify)
TILEGRAPH_VERB(Plot)

// Archives.
TILEGRAPH_VERB(Pack)
TILEGRAPH_VERB(Unpack)
TILEGRAPH_VERB(Compare)

// Block compression, in any RocksDB database.
TILEGRAPH_VERB(Estimate)
TILEGRAPH_VERB(Recompress)

// Test data.
TILEGRAPH_VERB(Generate)
