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
target_link_options(elem_plugin PRIVATE ${hide_linked_archives})

set(profiles_dir ${CMAKE_INSTALL_DATADIR}/wireshark/profiles)
install(TARGETS elem_plugin DESTINATION ${ELEM_PLUGIN_DIR})
install(DIRECTORY profile/ DESTINATION ${profiles_dir}/elem)
pkg_get_variable(wireshark_plugin_dir wireshark plugindir)
pkg_get_variable(wireshark_prefix wireshark prefix)

# WIRESHARK_PLUGIN_DIR replaces the folder of Wireshark's own plugins, so the build's links to them.
set(linked_dir ${PROJECT_BINARY_DIR}/plugins/${series})
file(GLOB bundled CONFIGURE_DEPENDS RELATIVE ${wireshark_plugin_dir} ${wireshark_plugin_dir}/*/*.so)
file(GLOB old_links RELATIVE ${linked_dir} ${linked_dir}/*/*.so)
list(REMOVE_ITEM bundled epan/elem.so)
list(REMOVE_ITEM old_links epan/elem.so)
foreach(name ${old_links})
  file(REMOVE ${linked_dir}/${name})
endforeach()
foreach(name ${bundled})
  get_filename_component(kind ${name} DIRECTORY)
  file(MAKE_DIRECTORY ${linked_dir}/${kind})
  file(CREATE_LINK ${wireshark_plugin_dir}/${name} ${linked_dir}/${name} SYMBOLIC)
endforeach()

configure_file(link.cmake.in link.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/link.cmake)
