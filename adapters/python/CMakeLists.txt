# The extension module of the Python package. It links the library statically, and sees only the
# public headers.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
nanobind_add_module(_native NB_DOMAIN tilegraph NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
set_target_properties(_native PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(_native PRIVATE
  -Wall -Wextra -Wconversion $<$<BOOL:${TILEGRAPH_WERROR}>:-Werror>)
target_link_libraries(_native PRIVATE tilegraph::static fmt::fmt Python::NumPy)
# Another copy of tilegraph in the process must not resolve to this one's symbols.
target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  set_target_properties(_native PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS _native LIBRARY DESTINATION tilegraph)
endif()
