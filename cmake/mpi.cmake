# The plugin that lets the program run under mpirun. It is built if Open MPI is there.
option(SP_MPI "Build the MPI plugin, if Open MPI is found" ON)

set(mpi_folder ${CMAKE_INSTALL_LIBDIR}/switchproof)
file(RELATIVE_PATH bin_to_mpi ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/switchproof)
set_source_files_properties(cli/cluster.c PROPERTIES COMPILE_DEFINITIONS
                            "SP_MPI_FOLDER=\"${bin_to_mpi}\";SP_MPI_FILE=\"switchproof_mpi.so\"")
if(NOT SP_MPI)
  return()
endif()

# Configure again when it is installed or removed.
pkg_get_variable(pc_path pkg-config pc_path)
string(REPLACE ":" "/ompi-c.pc;" pc_files "${pc_path}/ompi-c.pc")
file(GLOB pc_files CONFIGURE_DEPENDS ${pc_files})
unset(SP_OMPI_FOUND CACHE)
pkg_check_modules(SP_OMPI QUIET IMPORTED_TARGET ompi-c)
if(NOT SP_OMPI_FOUND)
  return()
endif()

add_library(switchproof_mpi MODULE cli/mpi/plugin.c)
target_link_libraries(switchproof_mpi PRIVATE PkgConfig::SP_OMPI)
set_target_properties(switchproof_mpi PROPERTIES PREFIX "" INSTALL_RPATH_USE_LINK_PATH ON
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(switchproof switchproof_mpi)
add_dependencies(sp_program switchproof_mpi)
add_custom_command(TARGET switchproof_mpi POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E make_directory ${stage}${CMAKE_INSTALL_FULL_LIBDIR}/switchproof
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:switchproof_mpi>
          ${stage}${CMAKE_INSTALL_FULL_LIBDIR}/switchproof)
install(TARGETS switchproof_mpi DESTINATION ${mpi_folder})
