file(GLOB shared_sources CONFIGURE_DEPENDS lib/*/*.c)
add_library(elem_tools STATIC ${shared_sources})
target_include_directories(elem_tools PUBLIC .)
# For POSIX, for what system.c uses, and for the BSD types in libpcap's headers.
target_compile_definitions(elem_tools PUBLIC _GNU_SOURCE)
set_source_files_properties(lib/cli/system.c PROPERTIES COMPILE_DEFINITIONS "${system_features}")
target_link_libraries(elem_tools PUBLIC elem_internal PkgConfig::PCAP PkgConfig::JANSSON PkgConfig::GIO
                      PkgConfig::UNPACKERS)
# Only some of the programs use GIO.
target_link_options(elem_tools PUBLIC ${drop_unused_libraries})

# Compiles files in. NAME.h gets an elem_octets STEM_file for each, the array NAME of them all,
# and their stems in NAME_stems.
function(embed_files target name)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  foreach(file ${files})
    get_filename_component(stem ${file} NAME_WE)
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," octets "${hex}")
    string(APPEND arrays "static const uint8_t ${stem}_octets[] = {${octets}};\n"
           "static const elem_octets ${stem}_file = {${stem}_octets, sizeof ${stem}_octets};\n")
    string(APPEND rows "{${stem}_octets, sizeof ${stem}_octets},")
    string(APPEND stems "\"${stem}\",")
  endforeach()
  string(APPEND arrays "static const elem_octets ${name}[] = {${rows}};\n"
         "static const char *const ${name}_stems[] = {${stems}};\n")
  file(CONFIGURE OUTPUT ${name}.h CONTENT "${arrays}")
  target_include_directories(${target} SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

embed_files(elem_tools case_files lib/catalogue/cases/*.txt)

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
embed_files(impdump_parts explanation_files impdump/explain/names/*.txt)
embed_files(impdump_parts term_files impdump/explain/terms.txt)
embed_files(impdump_parts page_files impdump/page/style.css impdump/page/script.js)

add_library(impfuzz_mutator SHARED impfuzz/engines/mutator_library.c)
set_target_properties(impfuzz_mutator PROPERTIES
  OUTPUT_NAME impfuzz-mutator
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_link_libraries(impfuzz_mutator PRIVATE impfuzz_parts)
target_link_options(impfuzz_mutator PRIVATE ${hide_linked_archives})
install(TARGETS impfuzz_mutator DESTINATION ${CMAKE_INSTALL_LIBDIR}/elem)
install(FILES impfuzz/engines/elem.dict DESTINATION ${CMAKE_INSTALL_DATADIR}/elem)
install(FILES ../completions/_elem DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
