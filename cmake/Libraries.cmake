# Finds OpenMP, PkgConfig::OPENBLAS and PkgConfig::LIBRARIES for the core, and MUMPS::serial for its plugin.
find_package(OpenMP REQUIRED)
find_package(PkgConfig)

# Debian has several builds of OpenBLAS side by side. Only the OpenMP one is both safe to call from our
# threads and free of threads of its own, so it is preferred here and, through the run path, when installed.
set(openblas_dir /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)
if(EXISTS ${openblas_dir}/pkgconfig)
  set(ENV{PKG_CONFIG_PATH} "$ENV{PKG_CONFIG_PATH}:${openblas_dir}/pkgconfig")
endif()
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

set(missing "")
macro(require package)
  if(NOT (${ARGN}))
    string(APPEND missing " ${package}")
  endif()
endmacro()

require(pkg-config PKG_CONFIG_FOUND)
set(modules openblas yaml-0.1 libcjson zlib expat arpack)
set(packages libopenblas-openmp-dev libyaml-dev libcjson-dev zlib1g-dev libexpat1-dev libarpack2-dev)
foreach(module package IN ZIP_LISTS modules packages)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(${package} QUIET ${module})
  endif()
  require(${package} ${package}_FOUND)
endforeach()
find_library(MUMPS_SERIAL_LIBRARY dmumps_seq)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h)
require(libmumps-seq-dev MUMPS_SERIAL_LIBRARY AND MUMPS_INCLUDE_DIR)
if(missing)
  message(FATAL_ERROR "femrun needs system libraries that are missing. On Debian and Ubuntu, run:\n"
                      "  sudo apt install${missing}\n")
endif()

list(REMOVE_ITEM modules openblas)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET ${modules})

add_library(MUMPS::serial UNKNOWN IMPORTED)
set_target_properties(MUMPS::serial PROPERTIES IMPORTED_LOCATION ${MUMPS_SERIAL_LIBRARY}
                                               INTERFACE_INCLUDE_DIRECTORIES ${MUMPS_INCLUDE_DIR})
