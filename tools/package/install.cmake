# What `cmake --install` and `cpack` deliver. All of it works under any prefix.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(inputs ${CMAKE_CURRENT_LIST_DIR})
set(outputs ${PROJECT_BINARY_DIR}/package)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tilegraph)

# Builds all that is installed, and none of the tests.
add_custom_target(tilegraph_installable)
add_dependencies(tilegraph_installable tilegraph_shared tilegraph_static)

# The static library has a file of its own, so that only its users need what it links.
foreach(linkage shared static)
  install(TARGETS tilegraph_${linkage} EXPORT tilegraph-${linkage}
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT tilegraph-${linkage} NAMESPACE tilegraph:: DESTINATION ${cmake_folder})
endforeach()
if(TARGET tilegraph-preload)
  set_target_properties(tilegraph-preload PROPERTIES INSTALL_RPATH $ORIGIN)
  add_dependencies(tilegraph_installable tilegraph-preload)
  install(TARGETS tilegraph-preload DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(DIRECTORY include/tilegraph TYPE INCLUDE)
install(FILES README.md CHANGELOG.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)

# A new major version may break both the ABI and a host's source.
write_basic_package_version_file(${outputs}/tilegraph-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${inputs}/tilegraph-config.cmake ${outputs}/tilegraph-config-version.cmake
  DESTINATION ${cmake_folder})

file(RELATIVE_PATH headers_from_libraries
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${inputs}/tilegraph.pc.in ${outputs}/tilegraph.pc @ONLY)
install(FILES ${outputs}/tilegraph.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(TILEGRAPH_BUILD_TOOLS)
  file(RELATIVE_PATH libraries_from_programs
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(tilegraph tilegraph-bench PROPERTIES
    INSTALL_RPATH $ORIGIN/${libraries_from_programs})
  add_dependencies(tilegraph_installable tilegraph tilegraph-bench write-manuals)
  install(TARGETS tilegraph tilegraph-bench)

  set(manuals ${PROJECT_BINARY_DIR}/tools/manuals)
  foreach(program tilegraph tilegraph-bench)
    install(FILES ${manuals}/${program}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${manuals}/${program}.bash RENAME ${program}
      DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  endforeach()
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The tilegraph authors" CACHE STRING "The package's maintainer")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION database)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Keeps a graph's adjacency matrix as compressed tiles in one column family.\n"
    "Holds the command line, the libraries and their C++ and C headers.")
  string(JOIN "" CPACK_DEBIAN_PACKAGE_DESCRIPTION ${CPACK_DEBIAN_PACKAGE_DESCRIPTION})
  # dpkg-shlibdeps adds the shared libraries. The headers include RocksDB's, and only the static
  # library needs what is recommended.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "librocksdb-dev (>= 7.8), pkg-config")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, liblz4-dev, libsnappy-dev, libzstd-dev")
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  include(CPack)
endif()
