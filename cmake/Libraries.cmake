# Finds OpenMP, PkgConfig::OPENBLAS and PkgConfig::LIBRARIES for the core, and MUMPS::serial for its plugin.
find_package(OpenMP REQUIRED)
find_package(PkgConfig REQUIRED)

# Debian has several builds of OpenBLAS side by side. Only the OpenMP one is both safe to call from our
# threads and free of threads of its own, so it is preferred here and, through the run path, when installed.
set(openblas_dir /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)
if(EXISTS ${openblas_dir}/pkgconfig)
  set(ENV{PKG_CONFIG_PATH} "$ENV{PKG_CONFIG_PATH}:${openblas_dir}/pkgconfig")
endif()
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
pkg_check_modules(OPENBLAS IMPORTED_TARGET openblas)

pkg_check_modules(LIBRARIES IMPORTED_TARGET yaml-0.1 libcjson zlib expat arpack)
find_library(MUMPS_SERIAL_LIBRARY dmumps_seq)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h)
if(NOT OPENBLAS_FOUND OR NOT LIBRARIES_FOUND OR NOT MUMPS_SERIAL_LIBRARY OR NOT MUMPS_INCLUDE_DIR)
  message(FATAL_ERROR "A library is missing. packages.txt lists what the build needs, "
                      "and `scripts/install-packages build` installs it on Debian.")
endif()

add_library(MUMPS::serial UNKNOWN IMPORTED)
set_target_properties(MUMPS::serial PROPERTIES IMPORTED_LOCATION ${MUMPS_SERIAL_LIBRARY}
                                               INTERFACE_INCLUDE_DIRECTORIES ${MUMPS_INCLUDE_DIR})
