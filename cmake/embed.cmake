# Files that are compiled into the library, so that it needs no path to find them.

# A file's bytes as a C string. Changing the file configures the build again.
function(sp_c_string result path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  set(${result} "\"${bytes}\"" PARENT_SCOPE)
endfunction()

function(sp_embed_presets output)
  file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/presets/*.yaml)
  foreach(preset ${presets})
    get_filename_component(name ${preset} NAME_WE)
    sp_c_string(text ${preset})
    string(APPEND names "\"${name}\", ")
    string(APPEND texts "${text},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT
       "const char *const sp_preset_names[] = {@names@0};
const char *const sp_preset_texts[] = {@texts@0};\n")
endfunction()

# The report's style and script, and Chart.js with the notice that its licence asks for.
function(sp_embed_page output)
  find_file(SP_CHART_JS chart.min.js PATH_SUFFIXES share/javascript/chart.js DOC "Chart.js 3")
  find_file(SP_CHART_LICENCE copyright PATH_SUFFIXES share/doc/libjs-chart.js
            DOC "The licence of Chart.js")
  sp_c_string(style ${PROJECT_SOURCE_DIR}/report/html/report.css)
  sp_c_string(script ${PROJECT_SOURCE_DIR}/report/html/report.js)
  set(library "\"\"")
  set(licence "\"\"")
  if(EXISTS "${SP_CHART_JS}")
    sp_c_string(library ${SP_CHART_JS})
  else()
    message(WARNING "Reports will have no charts: install libjs-chart.js, or set SP_CHART_JS.")
  endif()
  if(EXISTS "${SP_CHART_LICENCE}")
    sp_c_string(licence ${SP_CHART_LICENCE})
  endif()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT "const char sp_page_style[] = @style@;
const char sp_page_script[] = @script@;
const char sp_chart_library[] = @library@;
const char sp_chart_licence[] = @licence@;\n")
endfunction()
