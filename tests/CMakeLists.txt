file(GLOB unit_sources CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE elem_tools)
  target_compile_definitions(${name} PRIVATE SOURCE_ROOT="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(fuzz)

# The system's Python first, since that is where Debian's modules are.
find_program(ELEM_PYTHON python3 HINTS /usr/bin)

function(add_pytest folder)
  add_test(NAME ${folder} COMMAND ${ELEM_PYTHON} -B -m pytest -q -n auto tests/${folder}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${folder} PROPERTIES
    ENVIRONMENT "ELEM_BUILD=${PROJECT_BINARY_DIR};ELEM_SANITIZE=${ELEM_SANITIZE}")
endfunction()

add_pytest(cli)
if(TARGET elem_plugin)
  add_pytest(tshark)
endif()
