# The program, the library with its headers, and what find_package(allotter) reads.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/allotter)

if(NOT highs_FOUND)
  # A folder of its own keeps our copy from standing in for anyone else's.
  set(own_libraries ${CMAKE_INSTALL_LIBDIR}/allotter)
  cmake_path(GET highs_library FILENAME own_highs)
  install(PROGRAMS ${highs_library} DESTINATION ${own_libraries})
  file(RELATIVE_PATH from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/allotter)
  set_target_properties(allotter_cli PROPERTIES INSTALL_RPATH "${own_folder}/${from_program}")
endif()

install(TARGETS allotter_cli)
install(TARGETS allotter allotter_app EXPORT allotter-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/allotter TYPE INCLUDE)
install(EXPORT allotter-targets NAMESPACE allotter:: DESTINATION ${config_folder})
configure_file(cmake/allotter-config.cmake.in allotter-config.cmake @ONLY)
write_basic_package_version_file(allotter-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/allotter-config.cmake ${PROJECT_BINARY_DIR}/allotter-config-version.cmake
        DESTINATION ${config_folder})
