file(GLOB sources CONFIGURE_DEPENDS src/*/*.c)

# The plugin, the tools and the tests link this one, and may use the headers under src/.
add_library(elem_static STATIC ${sources})
set_target_properties(elem_static PROPERTIES OUTPUT_NAME elem)
target_include_directories(elem_static PUBLIC include src)
target_link_libraries(elem_static PUBLIC PkgConfig::GLIB PkgConfig::ZLIB PkgConfig::DEFLATE)

install(TARGETS elem_static)
install(DIRECTORY include/elem TYPE INCLUDE)
