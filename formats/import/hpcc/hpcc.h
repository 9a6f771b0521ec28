/* The files of HPCC's ns-3. */
#ifndef SP_FORMATS_IMPORT_HPCC_HPCC_H
#define SP_FORMATS_IMPORT_HPCC_HPCC_H

#include "formats/import/import.h"

typedef struct {
    bool is_switch;
    uint32_t host;                /* its number among the hosts */
    sp_node *listed;              /* a switch's map in the tree */
    double least_gbps, most_gbps; /* of its links */
} sp_hpcc_node;

typedef struct {
    sp_import in;
    sp_node *config; /* a scalar for each key, with the rest of its line */
    sp_hpcc_node *nodes;
    uint32_t node_count;
} sp_hpcc;

/* config.c */
bool sp_hpcc_is_config(const sp_word_reader *file);
void sp_hpcc_read_config(sp_hpcc *self, sp_word_reader *file);
void sp_hpcc_set(sp_hpcc *self, const sp_node *setting);
/* Adds defaults for the keys that the config lacks, and warns of those that we cannot honour. */
void sp_hpcc_complete_config(sp_hpcc *self, const sp_word_reader *file);
/* Returns `least` if the key is absent. */
double sp_hpcc_real(sp_hpcc *self, const char *key, double least, double most);

/* network.c */
double sp_hpcc_gbps(sp_import *in, const sp_node *at, const char *name, const char *word);
void sp_hpcc_read_topology(sp_hpcc *self, sp_word_reader *file);
void sp_hpcc_read_flows(sp_hpcc *self, sp_word_reader *file);

/* control.c. Adds the settings of the NICs and switches. Read the topology first. */
void sp_hpcc_put_control(sp_hpcc *self);

#endif
