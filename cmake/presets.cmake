# Writes the presets into a C file, so that the library needs no file to find them.
function(sp_embed_presets output)
  file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/presets/*.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
  foreach(preset ${presets})
    get_filename_component(name ${preset} NAME_WE)
    file(READ ${preset} hex HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${hex})
    string(APPEND names "\"${name}\", ")
    string(APPEND texts "\"${bytes}\",\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT
       "const char *const sp_preset_names[] = {@names@0};
const char *const sp_preset_texts[] = {@texts@0};\n")
endfunction()
