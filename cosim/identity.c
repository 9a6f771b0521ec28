/* The hash that tells one design from another, wherever its files lie. */
#include "switchproof/identity.h"

#include "base/file.h"
#include "base/text.h"
#include "cosim/dut.h"
#include "cosim/regression/own.h"
#include "cosim/regression/resume.h"
#include "formats/results/record.h"

static bool add_set(sp_hash *hash, const sp_dut *dut, const sp_cosim_options *options)
{
    sp_design_spec spec;
    sp_dut_spec(dut, &spec);
    /* The text of the sources stands for their paths. The other two keys change no result. */
    sp_dut placeless = *dut;
    placeless.sources.count = placeless.include_dirs.count = 0;
    placeless.prove = false;
    placeless.timeout_s = 0;
    return sp_own_complete_spec(dut, options, &spec, &(sp_error){""}) &&
           sp_hash_add_dut(hash, &placeless) && sp_hash_add_sources(hash, &spec);
}

static bool add_our_rtl(sp_hash *hash, const sp_cosim_options *options)
{
    sp_design_spec spec = {0};
    bool ok = sp_own_add_sources(options, &spec, &(sp_error){""});
    for (size_t i = 0; ok && i < spec.sources.count; i++) {
        sp_hash file;
        ok = sp_hash_of_file(&file, sp_word(&spec.sources, i));
        sp_hash_add(hash, ok ? file.hex : "");
    }
    return ok;
}

void sp_identify_design(sp_verdicts *verdicts, const sp_dut *dut, const sp_cosim_options *options)
{
    char name[SP_PATH_SIZE] = "our RTL";
    sp_hash hash = {0};
    bool ok = dut || add_our_rtl(&hash, options);
    for (const sp_dut *set = dut; ok && set; set = set->next_set)
        ok = add_set(&hash, set, options);
    if (dut)
        sp_path_stem(name, dut->path ? dut->path : dut->top);
    sp_record_subject(verdicts, name, ok ? hash.hex : NULL, dut ? dut->expect : (sp_targets){0});
}
