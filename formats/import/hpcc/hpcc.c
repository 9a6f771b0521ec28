/* Finds HPCC's files, and tells them apart. */
#include "formats/import/hpcc/hpcc.h"

#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/scenario/scenario.h"
#include "formats/text/table.h"
#include "switchproof/import.h"

enum { CONFIG, TOPOLOGY, FLOWS, SIZES, KINDS };

/* The first line has one number in a flow file, and three in a topology file. */
static int kind_of(const sp_word_reader *file)
{
    char line[256] = "";
    const char *at = file->rest;
    while (at && *(at += strspn(at, " \t\n")) == '#')
        at = strchr(at, '\n');
    if (sp_hpcc_is_config(file))
        return CONFIG;
    sp_format(line, sizeof line, "%.*s", at ? (int)strcspn(at, "#\n") : 0, at ? at : "");
    size_t count = sp_word_reader_left(&(sp_word_reader){.word = line});
    bool has_counts = !line[strspn(line, "0123456789 \t")];
    return has_counts && count == 1 ? FLOWS : has_counts && count >= 3 ? TOPOLOGY : SIZES;
}

static void take_file(sp_import *in, const char *path, sp_word_reader files[KINDS])
{
    static const char *const names[] = {
        [CONFIG] = "config", [TOPOLOGY] = "topology", [FLOWS] = "flow", [SIZES] = "flow size"};
    sp_word_reader file;
    in->failed = in->failed || !sp_word_reader_open(&file, path, "#", &in->nodes, in->error);
    if (in->failed)
        return;
    int kind = kind_of(&file);
    if (!file.rest[strspn(file.rest, " \t\n")])
        sp_import_fail(in, &file.at,
                       "the file is empty; expected a config, a topology, flows or flow sizes");
    sp_import_assign(in, &files[kind], &file, names[kind]);
}

/* Paths in a config are relative to where HPCC runs, which is the parent of the config's folder. */
static void open_named(sp_hpcc *self, const char *key, sp_word_reader *file)
{
    sp_import *in = &self->in;
    const sp_node *name = sp_node_member(self->config, key);
    if (!name || file->at.file || in->failed)
        return;
    const char *slash = strrchr(name->text, '/');
    const char *origin = name->line ? name->file : "";
    char above[SP_PATH_SIZE];
    sp_format(above, sizeof above, "../%s", name->text);
    const char *tries[][2] = {{origin, name->text},
                              {origin, above},
                              {"", name->text},
                              {origin, slash ? slash + 1 : name->text}};
    for (size_t i = 0; *name->text && i < (name->line ? SP_LENGTH(tries) : 1); i++) {
        char path[SP_PATH_SIZE];
        if (!sp_path_beside(path, tries[i][0], tries[i][1], NULL) || access(path, F_OK) != 0)
            continue;
        const char *kept = sp_arena_text(&in->nodes, path);
        if (!kept)
            sp_import_fail(in, name, "out of memory");
        in->failed = in->failed || !sp_word_reader_open(file, kept, "#", &in->nodes, in->error);
        return;
    }
    sp_import_fail(in, name,
                   "%s: cannot find '%.200s'; expected it beside the config, or named "
                   "after it on the command line",
                   key, name->text);
}

/* HPCC's generator draws Poisson arrivals between random hosts, by default at this load. */
static void read_sizes(sp_import *in, const sp_word_reader *file)
{
    const sp_key *columns = sp_keys_find(sp_traffic_keys, "size_cdf")->item->members;
    sp_node *traffic = sp_import_node(in, in->root, "traffic", SP_NODE_MAP, &file->at);
    sp_node *sizes =
        traffic ? sp_table_load(file->at.file, columns, false, &in->nodes, in->error) : NULL;
    in->failed |= !sizes;
    if (!sizes)
        return;
    sp_node_append(traffic, "size_cdf", sizes);
    sp_import_defaults(in,
                       "traffic: {pattern: uniform, arrivals: poisson, load: 0.3, priority: 3}");
    sp_import_warn(in, &file->at,
                   "flow sizes give no load or length: unless --set says otherwise, the load is "
                   "0.3 and the run has its default cycles");
}

static void build(sp_hpcc *self, sp_word_reader files[KINDS])
{
    sp_import *in = &self->in;
    bool has_sizes = files[SIZES].at.file;
    if (has_sizes && files[FLOWS].at.file)
        sp_import_fail(in, &files[SIZES].at, "expected either flow sizes or the flows of %s",
                       files[FLOWS].at.file);
    if (has_sizes && !in->failed)
        read_sizes(in, &files[SIZES]);
    else
        open_named(self, "FLOW_FILE", &files[FLOWS]);
    open_named(self, "TOPOLOGY_FILE", &files[TOPOLOGY]);
    if (!files[TOPOLOGY].at.file)
        sp_import_fail(in, in->root, "expected a topology file too, or a config that names one");
    if (in->failed)
        return;
    sp_hpcc_complete_config(self, &files[CONFIG]);
    sp_hpcc_read_topology(self, &files[TOPOLOGY]);
    if (files[FLOWS].at.file && !in->failed)
        sp_hpcc_read_flows(self, &files[FLOWS]);
    else if (!has_sizes)
        sp_import_default_traffic(in, "flow file");
    sp_hpcc_put_control(self);
}

bool sp_hpcc_import(sp_texts inputs, sp_texts settings, sp_scenario *scenario, sp_error *error)
{
    sp_word_reader files[KINDS] = {0};
    sp_hpcc self = {.config = &(sp_node){.kind = SP_NODE_MAP}};
    sp_import *in = &self.in;
    sp_import_begin(in, inputs.count ? inputs.items[0] : "hpcc", error);
    for (size_t i = 0; i < inputs.count; i++)
        if (!sp_import_setting(in, inputs.items[i]))
            take_file(in, inputs.items[i], files);
    if (files[CONFIG].at.file)
        sp_hpcc_read_config(&self, &files[CONFIG]);
    for (size_t i = 0; i < inputs.count; i++) {
        const sp_node *setting = sp_import_setting(in, inputs.items[i]);
        if (setting)
            sp_hpcc_set(&self, setting);
    }
    if (!in->failed)
        build(&self, files);
    return sp_import_finish(in, settings, scenario);
}
