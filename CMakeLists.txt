cmake_minimum_required(VERSION 3.20)
project(femrun VERSION 0.1.0 LANGUAGES C DESCRIPTION "Finite element solver whose elements are plugins")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(FEMRUN_TESTS AUTO CACHE STRING "Build the tests: ON, OFF, or AUTO for wherever Criterion is installed")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(Compiler)
include(Libraries)
include(Assets)

set(plugin_install_dir ${CMAKE_INSTALL_LIBDIR}/femrun/plugins)
file(RELATIVE_PATH plugins_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/femrun/plugins)
file(RELATIVE_PATH headers_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH elements_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/femrun/elements)

add_custom_target(product) # what is installed: everything but the tests
add_dependencies(product plugins)

# The core is compiled once. The program and the tests link it statically; libfemrun exports only its API.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS core/*.c)
list(FILTER core_sources EXCLUDE REGEX "/core/cli/[^/]*$")
add_library(core STATIC ${core_sources})
target_include_directories(core PUBLIC include core)
target_compile_definitions(core PUBLIC _GNU_SOURCE FEMRUN_VERSION="${PROJECT_VERSION}"
                                PRIVATE PLUGINS_FROM_PROGRAM="${plugins_from_program}")
target_link_libraries(core PUBLIC PkgConfig::OPENBLAS PkgConfig::LIBRARIES OpenMP::OpenMP_C ${CMAKE_DL_LIBS} m)
embed_assets(core ${PROJECT_SOURCE_DIR}/core)

file(GLOB api_sources CONFIGURE_DEPENDS core/api/*.c)
set_source_files_properties(${api_sources} PROPERTIES COMPILE_OPTIONS -fvisibility=default)
add_library(libfemrun SHARED ${api_sources})
target_link_libraries(libfemrun PRIVATE core)
target_link_options(libfemrun PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(libfemrun PROPERTIES OUTPUT_NAME femrun VERSION ${PROJECT_VERSION}
                                           SOVERSION ${PROJECT_VERSION_MAJOR})
add_dependencies(libfemrun plugins)
add_dependencies(product libfemrun)

add_executable(example-poisson examples/poisson.c)
target_include_directories(example-poisson PRIVATE include)
target_link_libraries(example-poisson PRIVATE libfemrun)

file(GLOB cli_sources CONFIGURE_DEPENDS core/cli/*.c)
add_executable(femrun ${cli_sources})
target_link_libraries(femrun PRIVATE core)
target_compile_definitions(femrun PRIVATE HEADERS_FROM_PROGRAM="${headers_from_program}"
                                          ELEMENTS_FROM_PROGRAM="${elements_from_program}")
# So that `femrun new` finds the headers and the elements' sources from a build tree too.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/headers SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/plugins/elements ${PROJECT_BINARY_DIR}/elements SYMBOLIC)
add_dependencies(femrun plugins)
add_dependencies(product femrun)

# Each plugins/KIND/NAME.c, or folder plugins/KIND/NAME, becomes plugins/NAME.so, from the public headers alone.
add_custom_target(plugins ALL)
file(GLOB plugin_sources CONFIGURE_DEPENDS plugins/*/*)
list(FILTER plugin_sources INCLUDE REGEX "/[^/.]+(\\.c)?$")
list(FILTER plugin_sources EXCLUDE REGEX "/plugins/(mpi|preconditioners)/[^/]*$")
foreach(source ${plugin_sources})
  get_filename_component(name ${source} NAME_WE)
  file(GLOB parts CONFIGURE_DEPENDS ${source} ${source}/*.c)
  list(FILTER parts INCLUDE REGEX "\\.c$")
  add_library(${name} MODULE ${parts})
  target_include_directories(${name} PRIVATE include)
  target_link_libraries(${name} PRIVATE m)
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins)
  install(TARGETS ${name} DESTINATION ${plugin_install_dir})
  add_dependencies(plugins ${name})
endforeach()
file(GLOB equations CONFIGURE_DEPENDS plugins/equations/*.yaml)
foreach(equation ${equations})
  get_filename_component(name ${equation} NAME)
  configure_file(${equation} plugins/${name} COPYONLY)
endforeach()
install(FILES ${equations} DESTINATION ${plugin_install_dir})
if(TARGET mumps)
  target_link_libraries(mumps PRIVATE MUMPS::serial)
endif()

include(Mpi)
include(Hypre)
include(Python)
if(NOT SKBUILD)
  include(Install)
endif()

if(FEMRUN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
