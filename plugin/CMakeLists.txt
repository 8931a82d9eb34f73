string(REGEX MATCH "^[0-9]+\\.[0-9]+" series "${WIRESHARK_VERSION}")
set(ELEM_PLUGIN_DIR "${CMAKE_INSTALL_LIBDIR}/wireshark/plugins/${series}/epan"
    CACHE STRING "Where the plugin is installed, under the prefix unless it is absolute")

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(elem_plugin MODULE ${sources})
set_target_properties(elem_plugin PROPERTIES
  OUTPUT_NAME elem
  PREFIX ""
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/${series}/epan)
target_compile_definitions(elem_plugin PRIVATE _GNU_SOURCE)
target_link_libraries(elem_plugin PRIVATE elem_internal PkgConfig::WIRESHARK)
target_link_options(elem_plugin PRIVATE LINKER:--exclude-libs,ALL)

set(profiles_dir ${CMAKE_INSTALL_DATADIR}/wireshark/profiles)
install(TARGETS elem_plugin DESTINATION ${ELEM_PLUGIN_DIR})
install(DIRECTORY profile/ DESTINATION ${profiles_dir}/elem)
pkg_get_variable(wireshark_plugin_dir wireshark plugindir)
pkg_get_variable(wireshark_prefix wireshark prefix)
configure_file(link.cmake.in link.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/link.cmake)
