# The optional plugins in plugins/mpi/: the ranks, and MUMPS for them.
set(FEMRUN_MPI AUTO CACHE STRING "Build for mpirun: ON, OFF, or AUTO for wherever MPI and its MUMPS are installed")
if(FEMRUN_MPI)
  find_package(MPI QUIET COMPONENTS C)
  find_library(MUMPS_MPI_LIBRARY dmumps)
endif()
if(NOT FEMRUN_MPI OR NOT MPI_C_FOUND OR NOT MUMPS_MPI_LIBRARY)
  if(FEMRUN_MPI AND NOT FEMRUN_MPI STREQUAL "AUTO")
    message(FATAL_ERROR "MPI or its MUMPS is missing; `scripts/install-packages mpi` installs them on Debian.")
  endif()
  file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/plugins/mpi)
  return()
endif()

function(add_mpi_plugin name source)
  add_library(${name}-mpi MODULE ${source})
  target_include_directories(${name}-mpi PRIVATE include ${MUMPS_INCLUDE_DIR})
  target_compile_definitions(${name}-mpi PRIVATE _GNU_SOURCE WITH_MPI)
  target_link_libraries(${name}-mpi PRIVATE ${ARGN} MPI::MPI_C)
  target_link_options(${name}-mpi PRIVATE LINKER:-z,nodelete) # MPI's libraries do not bear being unloaded
  set_target_properties(${name}-mpi PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                                               LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/mpi)
  install(TARGETS ${name}-mpi DESTINATION ${plugin_install_dir}/mpi COMPONENT mpi)
  add_dependencies(plugins ${name}-mpi)
endfunction()

add_mpi_plugin(ranks plugins/mpi/ranks.c)
add_mpi_plugin(mumps plugins/solvers/mumps.c ${MUMPS_MPI_LIBRARY})

# They make a Debian package of their own, femrun-mpi, so that femrun does not depend on MPI.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME femrun)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_SUGGESTS femrun-mpi)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "femrun (= ${PROJECT_VERSION}), mpi-default-bin")
set(CPACK_DEBIAN_MPI_DESCRIPTION "The plugins that let femrun run under mpirun.")
