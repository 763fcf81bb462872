# The Python package is python/femrun, with the library and its plugins in a folder lib.
if(SKBUILD) # pip is building it, and has made the package's folder the prefix
  set_property(TARGET libfemrun PROPERTY VERSION) # a wheel holds no links, so the library has one name
  set_property(TARGET libfemrun PROPERTY SOVERSION)
  install(TARGETS libfemrun DESTINATION lib)
  return()
endif()

# Links make the same package in the build tree, for PYTHONPATH=build/python.
set(package ${PROJECT_BINARY_DIR}/python/femrun)
file(GLOB modules RELATIVE ${PROJECT_SOURCE_DIR}/python/femrun CONFIGURE_DEPENDS python/femrun/*.py
     python/femrun/py.typed)
file(REMOVE_RECURSE ${package})
file(MAKE_DIRECTORY ${package}/lib)
foreach(module ${modules})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python/femrun/${module} ${package}/${module} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_BINARY_DIR}/libfemrun.so ${package}/lib/libfemrun.so SYMBOLIC)
