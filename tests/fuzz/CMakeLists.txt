# ./dev fuzz reads their names here.
set(target_list ${PROJECT_BINARY_DIR}/fuzz/targets)
file(WRITE ${target_list} "")

function(add_fuzz_target name)
  file(APPEND ${target_list} "${name}\n")
  add_executable(fuzz_${name} ${name}.c ${ARGN})
  set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  target_link_libraries(fuzz_${name} PRIVATE impdump_parts impgen_parts impfuzz_parts)
  if(NOT ELEM_MUTATOR)
    target_sources(fuzz_${name} PRIVATE replay.c)
    return()
  endif()
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  if(NOT name MATCHES "^(text|scenario|filter|nntp|tables)$")
    # libFuzzer refers to the mutator only weakly, so --as-needed would leave it out.
    target_link_libraries(fuzz_${name} PRIVATE -Wl,--push-state,--no-as-needed ${ELEM_MUTATOR}
                          -Wl,--pop-state)
  endif()
endfunction()

foreach(name imp cdt mail news nntp p1 capture text agent receiver scenario filter diff tables gateway)
  add_fuzz_target(${name})
endforeach()

# It starts epan in the way of Wireshark 4.0.
if(TARGET elem_plugin AND WIRESHARK_VERSION VERSION_LESS 4.2)
  get_target_property(plugin_sources elem_plugin SOURCES)
  add_fuzz_target(plugin ${plugin_sources})
  target_include_directories(fuzz_plugin PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
  target_link_libraries(fuzz_plugin PRIVATE PkgConfig::WIRESHARK wiretap)
endif()

if(NOT ELEM_SANITIZE)
  add_executable(planted planted.c)
  set_target_properties(planted PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  target_compile_options(planted PRIVATE -O0 -fstack-protector-all)
  target_link_libraries(planted PRIVATE PkgConfig::ZLIB)
endif()
