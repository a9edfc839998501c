# Defines highs::highs: an installed HiGHS if it is recent enough, else a pinned one from PyPI.
# Releases before 1.15.1 have public reports of wrong optima.
# A wheel gets a static one, which it can hide from the other copies in a Python process.
if(NOT SKBUILD)
  find_package(highs 1.15.1 CONFIG QUIET)
endif()
if(highs_FOUND)
  return()
endif()

set(highs_folder ${PROJECT_BINARY_DIR}/highs)
if(SKBUILD)
  set(highs_library ${highs_folder}/lib/libhighs.a)
  set(highs_extras ${highs_folder}/lib/libhighs_extras.a)
  set(highs_kind --static)
else()
  set(highs_library ${highs_folder}/lib/${CMAKE_SHARED_LIBRARY_PREFIX}highs${CMAKE_SHARED_LIBRARY_SUFFIX})
endif()
if(NOT EXISTS ${highs_library})
  message(NOTICE "Installing HiGHS from PyPI into ${highs_folder}")
  execute_process(COMMAND ${CMAKE_COMMAND} -E env PYTHON=${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/scripts/fetch-highs
                          ${highs_folder} ${highs_kind} COMMAND_ERROR_IS_FATAL ANY)
endif()
add_library(highs::highs INTERFACE IMPORTED)
target_include_directories(highs::highs INTERFACE ${highs_folder}/include/highs)
target_link_libraries(highs::highs INTERFACE ${highs_library} ${highs_extras} ${CMAKE_DL_LIBS})
