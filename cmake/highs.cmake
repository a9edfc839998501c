# Defines highs::highs: an installed HiGHS if it is recent enough, else a pinned one from PyPI.
# Releases before 1.15.1 have public reports of wrong optima. A wheel always carries its own.
if(NOT SKBUILD)
  find_package(highs 1.15.1 CONFIG QUIET)
endif()
if(highs_FOUND)
  return()
endif()

set(highs_folder ${PROJECT_BINARY_DIR}/highs)
set(highs_library ${highs_folder}/lib/${CMAKE_SHARED_LIBRARY_PREFIX}highs${CMAKE_SHARED_LIBRARY_SUFFIX})
if(NOT EXISTS ${highs_library})
  message(NOTICE "Installing HiGHS from PyPI into ${highs_folder}")
  execute_process(COMMAND ${CMAKE_COMMAND} -E env PYTHON=${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/scripts/fetch-highs
                          ${highs_folder} COMMAND_ERROR_IS_FATAL ANY)
endif()
if(SKBUILD)
  # scipy, highspy and ortools each bring a HiGHS into the process. A name of its own keeps ours apart.
  set(renamed ${highs_folder}/lib/liballotter_highs.so)
  find_program(patchelf patchelf REQUIRED NO_CACHE)
  execute_process(COMMAND ${patchelf} --set-soname liballotter_highs.so --output ${renamed} ${highs_library}
                          COMMAND_ERROR_IS_FATAL ANY)
  set(highs_library ${renamed})
endif()
add_library(highs::highs INTERFACE IMPORTED)
target_include_directories(highs::highs INTERFACE ${highs_folder}/include/highs)
target_link_libraries(highs::highs INTERFACE ${highs_library})
