file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(tests_mesh ${sources} ../cli/program.c)
target_link_libraries(tests_mesh PRIVATE test_support)
add_dependencies(tests_mesh switchproof subject_mesh subject_in_process fault_matrix)

# The copies of the mesh's files define the same functions, so the model's own are not linked.
include(faults/mutants.cmake)
file(GLOB sources CONFIGURE_DEPENDS faults/*.c)
add_executable(fault_matrix ${sources} ${mutants})
target_compile_options(fault_matrix PRIVATE -O1)
add_library(model_by_file STATIC $<TARGET_OBJECTS:sp_model>)
target_link_libraries(fault_matrix PRIVATE model_by_file switchproof_library)
target_link_options(fault_matrix PRIVATE LINKER:-u,sp_run,-u,sp_model_subject
                                         $<$<C_COMPILER_ID:GNU>:-flto=auto>)
