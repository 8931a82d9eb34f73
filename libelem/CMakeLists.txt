file(GLOB sources CONFIGURE_DEPENDS src/*/*.c)
set(dependencies PkgConfig::GLIB PkgConfig::ZLIB PkgConfig::DEFLATE)

add_library(elem_objects OBJECT ${sources})
target_include_directories(elem_objects PRIVATE include src)
target_link_libraries(elem_objects PRIVATE ${dependencies})

# The plugin, the tools and the tests link this one, and may use the headers under src/.
add_library(elem_internal STATIC $<TARGET_OBJECTS:elem_objects>)
target_include_directories(elem_internal PUBLIC include src)
target_link_libraries(elem_internal PUBLIC ${dependencies})

add_library(elem SHARED $<TARGET_OBJECTS:elem_objects>)
add_library(elem::elem ALIAS elem)
set_target_properties(elem PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(elem INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(elem PRIVATE ${dependencies})

# The installed archive's internal names must not clash with a program's own. They are made local,
# or else the sources are compiled once more, to give them a prefix.
if(HAVE_LOCAL_NAMES)
  add_custom_command(OUTPUT elem.o
    COMMAND ${join_objects} -o elem.o $<TARGET_OBJECTS:elem_objects>
    COMMAND ${localize_names} elem.o
    DEPENDS elem_objects $<TARGET_OBJECTS:elem_objects>
    COMMAND_EXPAND_LISTS)
  add_library(elem_static STATIC elem.o)
else()
  set(names ${CMAKE_CURRENT_BINARY_DIR}/private_names.h)
  add_custom_command(OUTPUT ${names}
    COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DARCHIVE=$<TARGET_FILE:elem_internal> -DHEADER=${names}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/private_names.cmake
    DEPENDS elem_internal cmake/private_names.cmake)
  add_library(elem_static STATIC ${sources} ${names})
  target_include_directories(elem_static PRIVATE include src)
  target_compile_options(elem_static PRIVATE -include ${names} -Wno-pragmas)
  target_link_libraries(elem_static PRIVATE ${dependencies})
endif()
set_target_properties(elem_static PROPERTIES OUTPUT_NAME elem LINKER_LANGUAGE C)

# Both descriptions find the prefix from their own place, so "cmake --install --prefix" works.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/elem)
file(RELATIVE_PATH headers_from_libdir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/elem.pc.in elem.pc @ONLY)
write_basic_package_version_file(elemConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS elem EXPORT elem)
install(TARGETS elem_static)
install(DIRECTORY include/elem TYPE INCLUDE)
install(EXPORT elem NAMESPACE elem:: FILE elemTargets.cmake DESTINATION ${package_dir})
install(FILES cmake/elemConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/elemConfigVersion.cmake
        DESTINATION ${package_dir})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/elem.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
