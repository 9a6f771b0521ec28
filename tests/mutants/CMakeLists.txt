# The whole program as one archive. The model is compiled file by file, so that a mutant of one file
# can take that file's place without optimising the model as a whole again.
get_target_property(model_sources sp_model SOURCES)
set(parts ${objects})
list(FILTER parts EXCLUDE REGEX "sp_model")
add_library(unchanged_program STATIC EXCLUDE_FROM_ALL ${model_sources} ${parts}
            $<TARGET_OBJECTS:sp_cosim_objects> $<TARGET_OBJECTS:sp_cli>)
target_compile_options(unchanged_program PRIVATE -O2)
sp_give_home(unchanged_program ${PROJECT_SOURCE_DIR})

set(libraries ${SP_FORMATS_LINK_LIBRARIES} -pthread -ldl -lm)
list(JOIN libraries "\",\"" libraries)
add_library(mutant_build STATIC EXCLUDE_FROM_ALL build.c)
add_dependencies(mutant_build unchanged_program)
target_link_libraries(mutant_build PUBLIC switchproof_library)
target_compile_definitions(mutant_build
  PUBLIC SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}" BUILD_DIRECTORY="${PROJECT_BINARY_DIR}"
  PRIVATE COMPILER="${CMAKE_C_COMPILER}" ARCHIVE="$<TARGET_FILE:unchanged_program>"
          LIBRARIES="${libraries}")

add_executable(mutants EXCLUDE_FROM_ALL main.c generate.c)
target_link_libraries(mutants PRIVATE mutant_build)

add_executable(tests_planted EXCLUDE_FROM_ALL planted_test.c)
add_dependencies(tests_planted switchproof)
target_link_libraries(tests_planted PRIVATE PkgConfig::CRITERION mutant_build)
