file(GLOB shared_sources CONFIGURE_DEPENDS lib/*/*.c)
add_library(elem_tools STATIC ${shared_sources})
target_include_directories(elem_tools PUBLIC .)
# For POSIX, for fopencookie, and for the BSD types in libpcap's headers.
target_compile_definitions(elem_tools PUBLIC _GNU_SOURCE)
target_link_libraries(elem_tools PUBLIC elem_internal PkgConfig::PCAP PkgConfig::JANSSON PkgConfig::GIO
                      PkgConfig::UNPACKERS)
# Only some of the programs use GIO.
target_link_options(elem_tools PUBLIC LINKER:--as-needed)

# The catalogue's notation is compiled in.
file(GLOB case_files CONFIGURE_DEPENDS lib/catalogue/cases/*.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${case_files})
foreach(file ${case_files})
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," octets "${hex}")
  string(APPEND arrays "static const uint8_t ${name}_cases[] = {${octets}};\n")
  string(APPEND rows "{${name}_cases, sizeof ${name}_cases},")
endforeach()
file(CONFIGURE OUTPUT case_files.h
     CONTENT "${arrays}static const elem_octets case_files[] = {${rows}};\n")
target_include_directories(elem_tools SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

foreach(tool impdump impgen impfuzz)
  # All but main() is a library, so that the fuzz targets and benchmarks can link it too.
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${tool}/*.c)
  list(FILTER sources EXCLUDE REGEX "/(main|engines/[^/]*)\\.c$")
  add_library(${tool}_parts STATIC ${sources})
  target_link_libraries(${tool}_parts PUBLIC elem_tools)
  add_executable(${tool} ${tool}/main.c)
  target_link_libraries(${tool} PRIVATE ${tool}_parts)
  install(TARGETS ${tool})
  install(FILES ../docs/man/${tool}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ../completions/elem.bash RENAME ${tool}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

target_link_libraries(impdump_parts PUBLIC Threads::Threads)

add_library(impfuzz_mutator SHARED impfuzz/engines/mutator_library.c)
set_target_properties(impfuzz_mutator PROPERTIES
  OUTPUT_NAME impfuzz-mutator
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_link_libraries(impfuzz_mutator PRIVATE impfuzz_parts)
target_link_options(impfuzz_mutator PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS impfuzz_mutator DESTINATION ${CMAKE_INSTALL_LIBDIR}/elem)
install(FILES impfuzz/engines/elem.dict DESTINATION ${CMAKE_INSTALL_DATADIR}/elem)
install(FILES ../completions/_elem DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
