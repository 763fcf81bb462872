# Compiles text files into the program. Every *.css, *.js, *.html and *.in below a folder becomes a string
# that ends in NUL and is named after the file:
#
#   core/output/report.css   ->   #include "assets.h"   ...   fputs(ASSET_REPORT_CSS, stream);
#   core/cli/element.c.in    ->   ASSET_ELEMENT_C_IN
#
# So no two assets may share a file name.

# The build runs this same file as a script, to write one asset's source.
if(CMAKE_SCRIPT_MODE_FILE)
  file(READ ${INPUT} hex HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters "${hex}")
  file(WRITE ${OUTPUT} "const char ${SYMBOL}[] = {${characters} 0};\n")
  return()
endif()

function(embed_assets target folder)
  set(generated ${PROJECT_BINARY_DIR}/generated)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  set(declarations "")
  file(GLOB_RECURSE assets CONFIGURE_DEPENDS ${folder}/*.css ${folder}/*.js ${folder}/*.html ${folder}/*.in)
  foreach(asset ${assets})
    get_filename_component(name ${asset} NAME)
    string(MAKE_C_IDENTIFIER "asset_${name}" symbol)
    string(TOUPPER ${symbol} symbol)
    string(APPEND declarations "extern const char ${symbol}[];\n")
    add_custom_command(OUTPUT ${generated}/${symbol}.c DEPENDS ${asset} ${script} VERBATIM
      COMMAND ${CMAKE_COMMAND} -DINPUT=${asset} -DOUTPUT=${generated}/${symbol}.c -DSYMBOL=${symbol} -P ${script})
    target_sources(${target} PRIVATE ${generated}/${symbol}.c)
  endforeach()
  file(CONFIGURE OUTPUT ${generated}/assets.h CONTENT "${declarations}")
  target_include_directories(${target} PUBLIC ${generated})
endfunction()
