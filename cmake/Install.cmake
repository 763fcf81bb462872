# `cmake --install` and the Debian package. Nothing installed names its prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)

# The CMake package: femrun::plugin for plugins (headers alone), femrun::femrun for programs.
add_library(plugin INTERFACE)
target_include_directories(plugin INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
install(TARGETS plugin EXPORT femrun)
set_target_properties(libfemrun PROPERTIES EXPORT_NAME femrun)
install(TARGETS libfemrun EXPORT femrun INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT femrun NAMESPACE femrun:: FILE femrunConfig.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/femrun)
write_basic_package_version_file(femrunConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/femrunConfigVersion.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/femrun)

file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/femrun.pc.in femrun.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/femrun.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(TARGETS femrun)
install(DIRECTORY include/femrun TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC PATTERN femrun.1 EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES docs/femrun.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES schema/femrun-case.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/femrun)
install(DIRECTORY configs examples plugins/elements DESTINATION ${CMAKE_INSTALL_DATADIR}/femrun PATTERN *.out EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The femrun project" CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION "femrun solves the problem in a YAML case file on a Gmsh or VTK mesh.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0-openmp)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh, gcc | c-compiler, libc6-dev, make, pkg-config") # to mesh, and to build a plugin
if(TARGET hypre)
  set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_RECOMMENDS "femrun-hypre, ${CPACK_DEBIAN_PACKAGE_RECOMMENDS}")
endif()
include(CPack)
