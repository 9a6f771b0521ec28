/* Gathers sources, include folders and macros from the file lists that Verilog simulators take. */
#ifndef SP_FORMATS_PROJECT_FILE_LIST_H
#define SP_FORMATS_PROJECT_FILE_LIST_H

#include "switchproof/dut.h"

typedef struct {
    sp_texts sources, folders; /* each once, in the order in which they first came */
    sp_dut_pairs defines;
    size_t own_defines; /* so many of them are the DUT file's, which no list overrides */
    const char *origin; /* the DUT file, or "" */
    size_t lists_read;
    sp_arena **arena;
} sp_file_list;

/* `origin` is the DUT file, which paths are relative to. It may be NULL. */
bool sp_file_list_start(sp_file_list *list, const char *origin, sp_dut_pairs defines,
                        sp_arena **arena, sp_error *error);

/* An entry is a source file, a file list, or options as a list would have them, such as
 * "-f files.f" or "+incdir+include". */
bool sp_file_list_add_entry(sp_file_list *list, const char *entry, sp_error *error);
bool sp_file_list_add_folder(sp_file_list *list, const char *folder, sp_error *error);

#endif
