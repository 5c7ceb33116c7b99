# A host that gets tilegraph from an installed package, or from the git URL in TILEGRAPH_URL.

cmake_minimum_required(VERSION 3.21)
project(host CXX)

if(TILEGRAPH_URL)
  include(FetchContent)
  FetchContent_Declare(tilegraph GIT_REPOSITORY ${TILEGRAPH_URL} GIT_TAG main)
  FetchContent_MakeAvailable(tilegraph)
else()
  find_package(tilegraph 2 QUIET)
  if(tilegraph_FOUND)
    message(FATAL_ERROR "tilegraph ${tilegraph_VERSION} satisfied a request for major version 2")
  endif()
  find_package(tilegraph 3 REQUIRED COMPONENTS static)
endif()

add_executable(host host.cc)
target_link_libraries(host PRIVATE tilegraph::tilegraph)

add_executable(open_from_options open_from_options.cc)
target_link_libraries(open_from_options PRIVATE tilegraph::static)
