add_executable(engine engine.cpp)
target_link_libraries(engine PRIVATE allotter_internals)
target_link_options(engine PRIVATE -sMODULARIZE -sEXPORT_NAME=createEngine -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0
                    -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB -sSTACK_SIZE=8MB -sINITIAL_MEMORY=64MB
                    -sEXPORTED_RUNTIME_METHODS=FS,ccall,UTF8ToString -sEXPORTED_FUNCTIONS=_describe,_preview,_set_option,_likely_uses,_run_command
                    --js-library=${CMAKE_CURRENT_SOURCE_DIR}/host.js --no-entry -Wno-version-check)

file(GLOB page_files CONFIGURE_DEPENDS page/* ${PROJECT_SOURCE_DIR}/examples/*.csv)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/allotter.html DEPENDS engine assemble.py ${page_files}
                   COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/assemble.py $<TARGET_FILE:engine> ${ALLOTTER_WEB_LIBRARIES}
                           ${PROJECT_VERSION} ${PROJECT_BINARY_DIR}/allotter.html)
add_custom_target(page ALL DEPENDS ${PROJECT_BINARY_DIR}/allotter.html)
