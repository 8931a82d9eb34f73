# A sanitizer must be the first library that is loaded, so the tests that preload this are plain.
if(NOT ELEM_SANITIZE)
  add_library(inject MODULE inject.c)
  set_target_properties(inject PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_compile_definitions(inject PRIVATE _GNU_SOURCE)
  target_link_libraries(inject PRIVATE ${CMAKE_DL_LIBS})
endif()
