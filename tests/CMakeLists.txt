# Tests are found by where they lie:
#   FOLDER/*.c         one Criterion program, test-FOLDER
#   FOLDER/test_*.py   a unittest module each, given FEMRUN, SOURCE_DIR and BUILD_DIR in its environment
#   fuzz/NAME.c        a libFuzzer harness, fuzz-NAME
#   support/           what they share, in C or Python
pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(NOT CRITERION_FOUND AND FEMRUN_TESTS STREQUAL "AUTO")
  message(STATUS "Criterion is not installed, so the tests are left out")
  return()
elseif(NOT CRITERION_FOUND)
  message(FATAL_ERROR "The tests need Criterion; `scripts/install-packages test` installs it on Debian.")
endif()
set(FEMRUN_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has the modules of packages.txt")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test-support STATIC ${support_sources})
target_include_directories(test-support PUBLIC .)
target_compile_definitions(test-support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}"
                                               C_COMPILER="${CMAKE_C_COMPILER}")
target_link_libraries(test-support PUBLIC core PkgConfig::CRITERION)

file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*.c)
list(FILTER sources EXCLUDE REGEX "^(support|fuzz)/")
foreach(source ${sources})
  get_filename_component(folder ${source} DIRECTORY)
  if(NOT TARGET test-${folder})
    add_executable(test-${folder})
    target_link_libraries(test-${folder} PRIVATE test-support)
    add_dependencies(test-${folder} plugins)
    add_test(NAME ${folder} COMMAND test-${folder})
    # Criterion ignores what happens after a test has passed, such as the report of a leak.
    set_tests_properties(${folder} PROPERTIES FAIL_REGULAR_EXPRESSION "ERROR: LeakSanitizer")
  endif()
  target_sources(test-${folder} PRIVATE ${source})
endforeach()

file(GLOB modules RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */test_*.py)
foreach(module ${modules})
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR}/${module} DIRECTORY)
  get_filename_component(name ${module} NAME_WE)
  add_test(NAME ${module} COMMAND ${CMAKE_COMMAND} -E env FEMRUN=${PROJECT_BINARY_DIR}/femrun
           SOURCE_DIR=${PROJECT_SOURCE_DIR} BUILD_DIR=${PROJECT_BINARY_DIR}
           PYTHONPATH=${folder}:${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_BINARY_DIR}/python
           ${FEMRUN_PYTHON} -B -m unittest ${name})
endforeach()

# Tests share the cores. Threads that spin while they wait would make some of them five times as slow.
get_directory_property(all_tests TESTS)
set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT OMP_WAIT_POLICY=passive)

# Without libFuzzer the harnesses are still compiled, so that they keep up with the code.
file(GLOB harnesses CONFIGURE_DEPENDS fuzz/*.c)
foreach(harness ${harnesses})
  get_filename_component(name ${harness} NAME_WE)
  if(FEMRUN_FUZZ)
    add_executable(fuzz-${name} ${harness})
    target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz-${name} OBJECT ${harness})
  endif()
  target_include_directories(fuzz-${name} PRIVATE .)
  target_link_libraries(fuzz-${name} PRIVATE core)
endforeach()
