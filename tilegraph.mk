# Makes tilegraph a part of RocksDB's own build; see docs/install.md. RocksDB's CMake build reads
# this file too, but takes only the variables that are set with a plain "=" on one line.

tilegraph_FUNC = tilegraph_register_in_tree
tilegraph_LIBS = fmt snappy lz4 zstd

tilegraph_files := cd plugin/tilegraph && find
tilegraph_SOURCES := $(sort $(shell $(tilegraph_files) codec plugin adapters -name '*.cc'))
tilegraph_SOURCES := $(filter-out adapters/python/%,$(tilegraph_SOURCES))
tilegraph_HEADERS := $(sort $(shell $(tilegraph_files) include -name '*.h'))
tilegraph_LDFLAGS := $(addprefix -l,$(tilegraph_LIBS))

# Only for our own files, since RocksDB's may need an older C++.
tilegraph_flags := -std=c++20 -Iplugin/tilegraph -Iplugin/tilegraph/include -Wno-shadow -Wno-error
%.o %.d: CXXFLAGS += $(if $(findstring plugin/tilegraph/,$@),$(tilegraph_flags))
