/* Builds the program with one mutant in it. The changed file is written to a folder that the
 * compiler searches first. Whatever includes it is compiled again, and is linked ahead of an
 * archive of the whole unchanged program. */
#include <fts.h>
#include <stdlib.h>
#include <string.h>

#include "base/process.h"
#include "base/text.h"
#include "tests/mutants/mutants.h"

enum { MOST_SOURCES = 2048 };

bool sources_read(source_files *sources, sp_error *error)
{
    char *const folders[] = {"base", "scenario", "theory", "model", "validators", "formats", NULL};
    *sources = (source_files){calloc(MOST_SOURCES, sizeof(source_file)), 0};
    FTS *walk = sources->items ? fts_open(folders, FTS_PHYSICAL | FTS_NOCHDIR, NULL) : NULL;
    if (!walk)
        return sp_fail(error, "cannot list the sources");
    bool ok = true;
    for (const FTSENT *entry; ok && (entry = fts_read(walk));) {
        if (entry->fts_info != FTS_F)
            continue;
        source_file *file = &sources->items[sources->count++];
        *file = (source_file){strdup(entry->fts_path), sp_file_read(entry->fts_path, NULL, error)};
        ok = file->path && file->text &&
             (sources->count < MOST_SOURCES || sp_fail(error, "too many sources"));
    }
    (void)fts_close(walk);
    return ok;
}

/* Marks a file, and each that includes it at any depth. */
static void mark_users(const source_files *sources, size_t used, bool *is_marked)
{
    char include[SP_PATH_SIZE];
    is_marked[used] = true;
    sp_format(include, sizeof include, "#include \"%s\"", sources->items[used].path);
    for (size_t i = 0; i < sources->count; i++)
        if (!is_marked[i] && strstr(sources->items[i].text, include))
            mark_users(sources, i, is_marked);
}

static bool write_changed(const mutant *change, const char *directory, char path[SP_PATH_SIZE])
{
    sp_error error;
    sp_output output;
    char folder[SP_PATH_SIZE];
    if (!sp_path_join(path, directory, change->file->path, &error) ||
        !sp_path_beside(folder, path, ".", &error) || !sp_directory_make(folder, &error) ||
        !sp_output_open(&output, path, &error))
        return false;
    const char *text = change->file->text;
    (void)fprintf(output.stream, "%.*s%s%s", (int)change->start, text, change->replacement,
                  text + change->start + change->length);
    return sp_output_commit(&output, &error);
}

bool mutant_build(const source_files *sources, const mutant *change, const char *directory)
{
    static const char *const flags[] = {
        COMPILER,    "-std=gnu17",    "-O1",
        "-w",        "-D_GNU_SOURCE", "-ffp-contract=off",
        "-DNDEBUG",  "-I.",           "-DIF_NOT(...)=if (!(__VA_ARGS__))",
        "-Iinclude", "-iquote"};
    static const char *const libraries[] = {ARCHIVE, LIBRARIES, NULL};
    const char *arguments[MOST_SOURCES + SP_LENGTH(flags) + SP_LENGTH(libraries) + 3];
    bool is_marked[MOST_SOURCES] = {false};
    char changed[SP_PATH_SIZE];
    char program[SP_PATH_SIZE];
    sp_error error;
    if (!sp_path_join(program, directory, "switchproof", &error) ||
        (change && !write_changed(change, directory, changed)))
        return false;
    if (change)
        mark_users(sources, (size_t)(change->file - sources->items), is_marked);

    size_t count = SP_LENGTH(flags);
    memcpy(arguments, flags, sizeof flags);
    arguments[count++] = directory;
    arguments[count++] = "-o";
    arguments[count++] = program;
    for (size_t i = 0; change && i < sources->count; i++) {
        const source_file *file = &sources->items[i];
        if (is_marked[i] && strcmp(strrchr(file->path, '.'), ".c") == 0)
            arguments[count++] = file == change->file ? changed : file->path;
    }
    memcpy(arguments + count, libraries, sizeof libraries);

    sp_process process = {.argv = arguments};
    bool ok = sp_process_run(&process, &error) && process.succeeded;
    sp_process_free(&process);
    return ok;
}
