# Adds to a target the one string that tells it where our own files are: see base/home.h.
function(sp_give_home target path)
  set(source ${PROJECT_BINARY_DIR}/home/${target}.c)
  string(REGEX REPLACE "[\\\"]" "\\\\\\0" path "${path}")
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT "const char sp_home[] = \"@path@\";\n")
  target_sources(${target} PRIVATE ${source})
endfunction()
