#include "cosim/regression/resume.h"

#include "base/process.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool add_sources(const sp_design_spec *spec, bool for_synthesis, sp_hash *key)
{
    /* With any of these, a design reads input at run time that preprocessing does not see. */
    static const char *const reads[] = {"$readmem", "$fopen", "$system", "$c(", "$c ", "\"DPI"};
    sp_error error;
    char *text = sp_design_preprocess(spec, for_synthesis, &error);
    bool ok = text;
    for (size_t i = 0; ok && i < SP_LENGTH(reads); i++)
        ok = !strstr(text, reads[i]);
    if (ok)
        sp_hash_add(key, text);
    free(text);
    return ok;
}

bool sp_hash_add_sources(sp_hash *key, const sp_design_spec *spec)
{
    return add_sources(spec, false, key) && add_sources(spec, true, key);
}

static bool add_our_files(const char *folder, sp_hash *key)
{
    char path[SP_PATH_SIZE];
    sp_arena *arena = NULL;
    sp_texts files = {0};
    bool ok =
        sp_path_of_data(path, folder, NULL) && sp_directory_list(path, ".sv", &arena, &files, NULL);
    for (size_t i = 0; ok && i < files.count; i++)
        ok = sp_hash_add_file(key, files.items[i]);
    sp_arena_free(&arena);
    return ok;
}

/* The provers are too large to hash and too slow to ask for their versions, so their files' times
 * are hashed. */
static void add_provers(sp_hash *key)
{
    static const char *const tools[] = {"yosys", "yosys-abc", "iverilog", "vvp"};
    for (size_t i = 0; i < SP_LENGTH(tools); i++) {
        char path[SP_PATH_SIZE] = "";
        struct stat status = {0};
        if (sp_process_find(tools[i], NULL, path) && stat(path, &status) == 0)
            sp_hash_add(key, path);
        sp_hash_add_number(key, (uint64_t)status.st_size);
        sp_hash_add_number(key, (uint64_t)status.st_ctime);
    }
}

bool sp_job_identify(const sp_job *job, sp_hash *key)
{
    const sp_cosim_options *options = job->options;
    const uint64_t numbers[] = {job->seed,
                                job->cycles,
                                options->cycles,
                                options->quick,
                                options->code_coverage,
                                options->proof_seconds,
                                options->skip_assertions};
    sp_hash_add_bytes(key, numbers, sizeof numbers);
    sp_hash_add(key, job->subject);
    sp_hash_add(key, job->selection);
    sp_hash_add(key, job->tools->identity.hex);
    add_provers(key);
    return !options->replay && sp_hash_add_dut(key, job->dut) &&
           (!job->dut->path || sp_hash_add_file(key, job->dut->path)) &&
           sp_hash_add_sources(key, &job->spec) && add_our_files("rtl/formal", key) &&
           add_our_files("rtl/sim", key);
}
