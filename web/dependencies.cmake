# The libraries that scripts/web-dependencies built into ALLOTTER_WEB_LIBRARIES.
include(${CMAKE_CURRENT_LIST_DIR}/flags.cmake)
include_directories(SYSTEM ${ALLOTTER_WEB_LIBRARIES}/include ${ALLOTTER_WEB_LIBRARIES}/include/highs)
link_directories(${ALLOTTER_WEB_LIBRARIES}/lib)
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
add_library(fmt::fmt INTERFACE IMPORTED)
# This compiler is too new for fmt 9's checks of its own format strings. The sanitizers' build makes those checks.
target_compile_definitions(fmt::fmt INTERFACE FMT_HEADER_ONLY FMT_CONSTEVAL=)
set(solving_libraries highs highs_extras hwy fmt::fmt)
set(file_libraries zip xlsxwriter expat utf8proc z)
