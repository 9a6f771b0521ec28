#include "cosim/tools/vhdl.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool sp_is_vhdl(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".vhd") == 0 || strcasecmp(dot, ".vhdl") == 0);
}

static bool add_sources(const sp_design_spec *spec, sp_words *arguments, sp_error *error)
{
    for (size_t i = 0; i < spec->sources.count; i++) {
        const char *source = sp_word(&spec->sources, i);
        char path[SP_PATH_SIZE];
        if (!sp_is_vhdl(source))
            continue;
        if (!realpath(source, path))
            return sp_fail(error, "%s: %s", source, strerror(errno));
        sp_words_add(arguments, "%s", path);
    }
    return true;
}

/* GHDL does not call its errors so, and may print notes and warnings before them. */
static bool explain_failure(const sp_process *ghdl, sp_error *error)
{
    const char *line = ghdl->diagnostics.text;
    for (const char *each = line; *each; each += strcspn(each, "\n"), each += *each == '\n') {
        char copy[SP_MESSAGE_SIZE];
        SP_PRINT(copy, "%.*s", (int)strcspn(each, "\n"), each);
        if (strstr(copy, ": ") && copy[0] != ' ' && !strstr(copy, "warning") &&
            !strstr(copy, "note")) {
            line = each;
            break;
        }
    }
    return sp_fail(error, "GHDL cannot synthesize the design: %.*s", (int)strcspn(line, "\n"),
                   line);
}

static char *synthesize(const sp_design_spec *spec, const char *standard, const char *language,
                        bool for_synthesis, sp_error *error)
{
    sp_process ghdl = {.package = "ghdl", .directory = "/"};
    /* A component with no entity would otherwise become an empty module. */
    sp_words_split(&ghdl.arguments, "ghdl --synth -frelaxed -fsynopsys -Werror=binding");
    sp_words_add(&ghdl.arguments, "--std=%s", standard);
    sp_words_add(&ghdl.arguments, "--out=%s", language);
    if (for_synthesis)
        sp_words_add(&ghdl.arguments, "--no-formal");
    sp_words_extend(&ghdl.arguments, "-g", &spec->generics);
    bool ok = add_sources(spec, &ghdl.arguments, error);
    sp_words_add(&ghdl.arguments, "-e");
    sp_words_add(&ghdl.arguments, "%s", spec->entity);

    char *text = NULL;
    if (ok && sp_process_run(&ghdl, error) && (ghdl.succeeded || explain_failure(&ghdl, error))) {
        text = ghdl.output.text;
        ghdl.output.text = NULL;
    }
    sp_process_free(&ghdl);
    return text;
}

char *sp_vhdl_translate(const sp_design_spec *spec, bool for_synthesis, sp_error *error)
{
    /* VHDL-93 is tried second, for a design whose names VHDL-2008 reserves. */
    const char *standard = "08";
    char *verilog = synthesize(spec, standard, "verilog", for_synthesis, error);
    if (!verilog) {
        standard = "93c";
        verilog = synthesize(spec, standard, "verilog", for_synthesis, &(sp_error){0});
    }
    char *netlist = verilog ? synthesize(spec, standard, "vhdl", for_synthesis, error) : NULL;
    char *text = netlist ? sp_vhdl_correct(verilog, netlist, spec->entity, error) : NULL;
    free(verilog);
    free(netlist);
    return text;
}
