# The libraries under the page, from the sources that scripts/web-dependencies fetched. They are built apart
# from Allotter, so that they are built once.
cmake_minimum_required(VERSION 3.22)
project(allotter_web_libraries C CXX)
include(../flags.cmake)
add_compile_options(-w)
set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)

file(GLOB zlib_sources ${SOURCES}/zlib/*.c)
list(FILTER zlib_sources EXCLUDE REGEX "/gz[a-z]*\\.c$")
add_library(z ${zlib_sources})
target_include_directories(z PUBLIC ${SOURCES}/zlib)

add_library(utf8proc ${SOURCES}/utf8proc/utf8proc.c)

set(writer ${SOURCES}/libxlsxwriter)
file(GLOB writer_sources ${writer}/src/*.c)
add_library(xlsxwriter ${writer_sources} ${writer}/third_party/minizip/zip.c ${writer}/third_party/minizip/ioapi.c
                       ${writer}/third_party/tmpfileplus/tmpfileplus.c)
target_include_directories(xlsxwriter PRIVATE ${writer}/include)
target_compile_definitions(xlsxwriter PRIVATE NOCRYPT NOUNCRYPT USE_NO_MD5 IOAPI_NO_64)
target_link_libraries(xlsxwriter PRIVATE z)

set(expat ${SOURCES}/expat/expat/lib)
file(WRITE ${PROJECT_BINARY_DIR}/expat/expat_config.h
     "#define BYTEORDER 1234\n#define XML_CONTEXT_BYTES 1024\n#define XML_DTD 1\n#define XML_GE 1\n"
     "#define XML_NS 1\n#define XML_DEV_URANDOM 1\n")
add_library(expat ${expat}/xmlparse.c ${expat}/xmlrole.c ${expat}/xmltok.c)
target_include_directories(expat PRIVATE ${PROJECT_BINARY_DIR}/expat)

add_library(hwy ${SOURCES}/highway/hwy/targets.cc ${SOURCES}/highway/hwy/per_target.cc)
target_include_directories(hwy PRIVATE ${SOURCES}/highway)

install(TARGETS z utf8proc xlsxwriter expat hwy)
install(FILES ${SOURCES}/zlib/zlib.h ${SOURCES}/zlib/zconf.h ${SOURCES}/utf8proc/utf8proc.h ${expat}/expat.h
              ${expat}/expat_external.h TYPE INCLUDE)
# These three are headers alone, and the system's copies serve.
install(DIRECTORY ${writer}/include/ ${SOURCES}/highway/hwy /usr/include/fmt /usr/include/rapidjson
                  /usr/include/fast_float TYPE INCLUDE)

foreach(off ENABLE_COMMONCRYPTO ENABLE_GNUTLS ENABLE_MBEDTLS ENABLE_OPENSSL ENABLE_BZIP2 ENABLE_LZMA ENABLE_ZSTD
            BUILD_TOOLS BUILD_REGRESS BUILD_EXAMPLES BUILD_DOC BUILD_SHARED_EXTRAS_LIB BUILD_CXX_EXE BUILD_TESTING ZLIB)
  set(${off} OFF CACHE BOOL "")
endforeach()
set(ZLIB_INCLUDE_DIR ${SOURCES}/zlib CACHE PATH "")
set(ZLIB_LIBRARY ${PROJECT_BINARY_DIR}/libz.a CACHE FILEPATH "")
# These projects take themselves for the top one, so each is built on its own.
include(ExternalProject)
get_cmake_property(cached CACHE_VARIABLES)
list(FILTER cached INCLUDE REGEX "^(ENABLE_|BUILD_|ZLIB|CMAKE_(TOOLCHAIN_FILE|BUILD_TYPE|INSTALL_PREFIX)$)")
foreach(name ${cached})
  list(APPEND passed_on "-D${name}=${${name}}")
endforeach()
ExternalProject_Add(libzip SOURCE_DIR ${SOURCES}/libzip DEPENDS z CMAKE_ARGS ${passed_on} -Wno-dev
                    "-DCMAKE_C_FLAGS=-w ${CMAKE_C_FLAGS}" "-DCMAKE_C_FLAGS_RELEASE=${CMAKE_C_FLAGS_RELEASE}")
# HiGHS always tries link-time optimisation, for which Emscripten would spend minutes on a second C++ library.
set(modules ${PROJECT_BINARY_DIR}/modules)
file(WRITE ${modules}/CheckIPOSupported.cmake "function(check_ipo_supported)\nendfunction()\n")
ExternalProject_Add(highs SOURCE_DIR ${SOURCES}/highs CMAKE_ARGS ${passed_on} -Wno-dev -DCMAKE_INSTALL_LIBDIR=lib
                    -DCMAKE_MODULE_PATH=${modules} -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
                    "-DCMAKE_C_FLAGS=-w ${CMAKE_C_FLAGS}" "-DCMAKE_CXX_FLAGS=-w ${CMAKE_CXX_FLAGS}"
                    "-DCMAKE_CXX_FLAGS_RELEASE=${CMAKE_CXX_FLAGS_RELEASE}" -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=OFF
                    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=24)
