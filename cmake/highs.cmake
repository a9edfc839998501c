# Defines allotter::highs: an installed HiGHS if it is recent enough, else a pinned one from PyPI.
add_library(allotter::highs INTERFACE IMPORTED)

find_package(highs 1.12 CONFIG QUIET)
if(highs_FOUND)
  target_link_libraries(allotter::highs INTERFACE highs::highs)
  return()
endif()

# The wheel's own CMake files point at a folder that it does not have.
set(highs_folder ${PROJECT_BINARY_DIR}/highs)
set(highs_library ${highs_folder}/lib/${CMAKE_SHARED_LIBRARY_PREFIX}highs${CMAKE_SHARED_LIBRARY_SUFFIX})
if(NOT EXISTS ${highs_library})
  message(NOTICE "Installing HiGHS from PyPI into ${highs_folder}")
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/fetch-highs ${highs_folder} COMMAND_ERROR_IS_FATAL ANY)
endif()
target_include_directories(allotter::highs INTERFACE ${highs_folder}/include/highs)
target_link_libraries(allotter::highs INTERFACE ${highs_library})
