file(GLOB unit_sources CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE elem_tools)
  target_compile_definitions(${name} PRIVATE SOURCE_ROOT="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(bench)
add_subdirectory(faults)
add_subdirectory(fuzz)

# The system's Python first, since that is where Debian's modules are.
find_program(ELEM_PYTHON python3 HINTS /usr/bin)

function(add_pytest name)
  add_test(NAME ${name} COMMAND ${ELEM_PYTHON} -B -m pytest -q -n auto ${ARGN}
           --junitxml=${PROJECT_BINARY_DIR}/results/${name}.xml
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "ELEM_BUILD=${PROJECT_BINARY_DIR}")
endfunction()

if(ELEM_REFERENCE)
  add_subdirectory(ports)
  return()
endif()

add_test(NAME layers COMMAND ${ELEM_PYTHON} scripts/check_layers.py WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_pytest(cli tests/cli -m "not plain")
if(NOT ELEM_SANITIZE)
  add_pytest(plain tests/cli -m plain)
endif()
if(TARGET elem_plugin)
  add_pytest(tshark tests/tshark)
  add_pytest(release tests/release)
endif()
