/* Tells one kind of file from another, for a message about a file given to the wrong command. */
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "formats/text/document.h"
#include "switchproof/files.h"

enum { LARGEST_BYTES = 16 << 20, MOST_MARKS = 8 };

typedef struct {
    const char *kind, *marks[MOST_MARKS];
} signature;

/* The first kind that has one of its keys in the file wins. */
static const signature by_key[] = {
    {"dut", {"dut"}},
    {"subject", {"subject"}},
    {"plan", {"scenarios", "duts", "requirements"}},
    {"baseline", {"figures[0].key"}},
    {"scenario", {"switch", "mesh", "fabric", "graph", "traffic"}},
    {"metrics", {"scenario", "flits", "packets", "latency", "throughput"}},
    {"report", {"checks"}},
    {"topology", {"links", "racks_per_pod", "hosts", "leaves"}},
    {"preset", {"num_ports", "microarchitecture", "preset_id"}},
    {"table", {"0.bytes"}}};

static const signature by_ending[] = {{"rtl", {".sv", ".v", ".svh", ".vhd", ".vhdl", ".f"}},
                                      {"table", {".csv", ".tsv"}},
                                      {"replay", {".replay"}},
                                      {"peer", {".cfg", ".cm", ".topo", ".log"}}};

static const char *kind_by_keys(const sp_node *root)
{
    if (sp_node_find(root, "dut.ingress"))
        return "stream_dut";
    for (size_t i = 0; i < SP_LENGTH(by_key); i++)
        for (const char *const *mark = by_key[i].marks; *mark; mark++)
            if (sp_node_find(root, *mark))
                return by_key[i].kind;
    return NULL;
}

const char *sp_file_kind(const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return NULL;
    sp_arena *nodes = NULL;
    const char *kind = file.st_size <= LARGEST_BYTES
                           ? kind_by_keys(sp_document_load(path, &nodes, &(sp_error){""}))
                           : NULL;
    sp_arena_free(&nodes);
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; !kind && ending && i < SP_LENGTH(by_ending); i++)
        if (sp_name_index(by_ending[i].marks, ending) >= 0)
            kind = by_ending[i].kind;
    return kind;
}
