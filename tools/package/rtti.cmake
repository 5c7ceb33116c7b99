# A class with RTTI cannot derive from one without it, so tilegraph follows its RocksDB.

include(CheckCXXSourceCompiles)

function(tilegraph_rocksdb_has_rtti result)
  get_target_property(imported ${TILEGRAPH_ROCKSDB_TARGET} IMPORTED)
  if(imported)
    set(CMAKE_CXX_STANDARD 20)
    set(CMAKE_REQUIRED_LIBRARIES ${TILEGRAPH_ROCKSDB_TARGET} Threads::Threads)
    set(CMAKE_REQUIRED_QUIET ON)
    set(program "#include <rocksdb/customizable.h>
      struct Part : rocksdb::Customizable { const char* Name() const override { return \"\"; } };
      int main() { return *(new Part)->Name(); }")
    check_cxx_source_compiles("${program}" TILEGRAPH_LINKS_WITH_RTTI)
    if(NOT TILEGRAPH_LINKS_WITH_RTTI)
      # If this fails too, the cause is another one, which the build will name.
      set(CMAKE_REQUIRED_FLAGS -fno-rtti)
      check_cxx_source_compiles("${program}" TILEGRAPH_LINKS_ONLY_WITHOUT_RTTI)
    endif()
  else()
    # It is not built yet, so ask for the flags that it will get.
    get_target_property(folder ${TILEGRAPH_ROCKSDB_TARGET} SOURCE_DIR)
    get_directory_property(type DIRECTORY ${folder} DEFINITION CMAKE_BUILD_TYPE)
    string(TOUPPER "${type}" type)
    get_directory_property(flags DIRECTORY ${folder} DEFINITION CMAKE_CXX_FLAGS_${type})
  endif()
  if(TILEGRAPH_LINKS_ONLY_WITHOUT_RTTI OR flags MATCHES -fno-rtti)
    set(${result} OFF PARENT_SCOPE)
  else()
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

tilegraph_rocksdb_has_rtti(rocksdb_has_rtti)
option(TILEGRAPH_RTTI "Compile with RTTI" ${rocksdb_has_rtti})
