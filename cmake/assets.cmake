# Writes report/assets.hpp, in which each style sheet and script of the report is a constant: cover.js is kCover.
file(GLOB asset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/report/assets/* ${PROJECT_SOURCE_DIR}/src/app/*/*.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset_files})
set(asset_constants "")
foreach(asset ${asset_files})
  cmake_path(GET asset STEM name)
  string(SUBSTRING ${name} 0 1 initial)
  string(SUBSTRING ${name} 1 -1 rest)
  string(TOUPPER ${initial} initial)
  file(READ ${asset} content)
  string(APPEND asset_constants "inline constexpr const char* k${initial}${rest} = R\"asset(\n${content})asset\";\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/report/assets.hpp @ONLY
     CONTENT "#pragma once\nnamespace allotter::report::assets {\n@asset_constants@}\n")

# Writes io/table/word_lists.hpp, in which kWordLists is the text of every language's list.
file(GLOB word_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/io/table/words/*.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${word_files})
set(word_lists "")
foreach(list ${word_files})
  file(READ ${list} content)
  string(APPEND word_lists "${content}")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/io/table/word_lists.hpp @ONLY
     CONTENT "#pragma once\nnamespace allotter::io {\ninline constexpr const char* kWordLists = R\"words(\n@word_lists@)words\";\n}\n")
