# The libraries that are installed. Unlike the build folder's own, they do not know the checkout.
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/switchproof/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
set(includes "")
set(names "")
foreach(header ${headers})
  get_filename_component(name ${header} NAME)
  string(APPEND includes "#include <switchproof/${name}>\n")
  file(READ ${header} text)
  string(REGEX MATCHALL "sp_[a-z0-9_]+" found "${text}")
  list(APPEND names ${found})
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/include/switchproof.h @ONLY CONTENT
[=[/* The whole API, for C and C++. */
#ifndef SWITCHPROOF_H
#define SWITCHPROOF_H

#define SWITCHPROOF_VERSION "@PROJECT_VERSION@"

@includes@
#endif
]=])

# The shared library exports what the headers name and nothing else. Some of those names are types,
# so each is written as a pattern, which need not match.
list(REMOVE_DUPLICATES names)
list(TRANSFORM names REPLACE "^sp_" "[s]p_")
set(exports ${PROJECT_BINARY_DIR}/exports.map)
file(CONFIGURE OUTPUT ${exports} @ONLY CONTENT "{ global: @names@; local: *; };\n")

add_library(sp_static STATIC EXCLUDE_FROM_ALL ${objects} $<TARGET_OBJECTS:sp_cosim_objects>)
sp_give_home(sp_static ${bin_to_data})
target_link_libraries(sp_static PRIVATE ${sp_libraries})

add_library(sp_shared SHARED EXCLUDE_FROM_ALL ${objects} $<TARGET_OBJECTS:sp_cosim_objects>)
sp_give_home(sp_shared ${lib_to_data})
target_link_libraries(sp_shared PRIVATE ${sp_libraries})
target_link_options(sp_shared PRIVATE LINKER:--version-script=${exports})

# Callers hold structs that grow at their end, so each minor version has a name of its own.
# ci/abi.sh fails if a layout changes and this name does not.
set_target_properties(sp_shared PROPERTIES EXPORT_NAME switchproof LINK_DEPENDS ${exports}
                      VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set_target_properties(sp_static PROPERTIES EXPORT_NAME static)
set_target_properties(switchproof_dpi PROPERTIES EXPORT_NAME dpi)
foreach(library sp_static sp_shared)
  add_dependencies(${library} sp_whole_model)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME switchproof
                        ARCHIVE_OUTPUT_DIRECTORY ${stage}${CMAKE_INSTALL_FULL_LIBDIR}
                        LIBRARY_OUTPUT_DIRECTORY ${stage}${CMAKE_INSTALL_FULL_LIBDIR})
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
endforeach()
add_library(switchproof::switchproof ALIAS sp_shared)
add_library(switchproof::static ALIAS sp_static)
add_library(switchproof::dpi ALIAS switchproof_dpi)
