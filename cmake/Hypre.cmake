# The optional plugin preconditioners/hypre.so. hypre needs MPI's library, but no launcher.
set(FEMRUN_HYPRE AUTO CACHE STRING "Build the plugin hypre: ON, OFF, or AUTO for wherever hypre is installed")
if(FEMRUN_HYPRE)
  find_package(MPI QUIET COMPONENTS C)
  find_library(HYPRE_LIBRARY HYPRE)
  find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
endif()
if(NOT FEMRUN_HYPRE OR NOT MPI_C_FOUND OR NOT HYPRE_LIBRARY OR NOT HYPRE_INCLUDE_DIR)
  if(FEMRUN_HYPRE AND NOT FEMRUN_HYPRE STREQUAL "AUTO")
    message(FATAL_ERROR "hypre is missing; `scripts/install-packages hypre` installs it on Debian.")
  endif()
  file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/plugins/preconditioners)
  return()
endif()

file(GLOB parts CONFIGURE_DEPENDS plugins/preconditioners/hypre/*.c)
add_library(hypre MODULE ${parts})
target_include_directories(hypre PRIVATE include)
target_include_directories(hypre SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
target_compile_definitions(hypre PRIVATE _GNU_SOURCE)
target_link_libraries(hypre PRIVATE ${HYPRE_LIBRARY} MPI::MPI_C m)
target_link_options(hypre PRIVATE LINKER:-z,nodelete) # MPI's libraries do not bear being unloaded
set_target_properties(hypre PROPERTIES PREFIX ""
                                       LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/preconditioners)
install(TARGETS hypre DESTINATION ${plugin_install_dir}/preconditioners COMPONENT hypre)
add_dependencies(plugins hypre)

# It makes a Debian package of its own, femrun-hypre, which femrun recommends.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME femrun)
set(CPACK_DEBIAN_HYPRE_PACKAGE_DEPENDS "femrun (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_HYPRE_DESCRIPTION "The algebraic multigrid with which femrun solves on large meshes.")
