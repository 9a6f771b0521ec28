/* Hashes of loaded files. They follow the tables of keys, so that a new key cannot be missed. */
#include "switchproof/hash.h"

#include <stdlib.h>

#include "base/memory.h"
#include "formats/project/dut.h"
#include "formats/scenario/scenario.h"

static bool add_json(sp_hash *hash, json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(17));
    json_decref(value);
    if (!text)
        return false;
    sp_hash_add(hash, text);
    free(text);
    return !sp_memory_was_short();
}

/* A key with no effect on the scenario may still affect a variant that a check derives from it, so
 * every key of a part in use is hashed. */
bool sp_hash_add_scenario(sp_hash *hash, const sp_scenario *scenario)
{
    bool ok = true;
    for (const sp_key *key = sp_scenario_keys; ok && key->path; key++) {
        bool is_scalar = sp_key_is_scalar(key->type);
        if (is_scalar || !key->idle || !key->idle(scenario))
            ok = add_json(hash, sp_keys_write((const sp_key[]){*key, {0}}, scenario, NULL));
    }
    return ok;
}

static void add_pairs(sp_hash *hash, sp_dut_pairs pairs)
{
    sp_hash_add_number(hash, pairs.count);
    for (size_t i = 0; i < pairs.count; i++) {
        sp_hash_add(hash, pairs.items[i].name);
        sp_hash_add(hash, pairs.items[i].value);
    }
}

bool sp_hash_add_dut(sp_hash *hash, const sp_dut *dut)
{
    /* The table of keys cannot write these members. */
    sp_dut named = *dut;
    named.reference.algorithm = SP_REFERENCE_ISLIP;
    sp_hash_add_number(hash, dut->reference.algorithm);
    sp_hash_add_number(hash, dut->properties.fair_is_stated);
    add_pairs(hash, dut->defines);
    add_pairs(hash, dut->parameters);
    add_pairs(hash, dut->tie);
    return add_json(hash, sp_keys_write(sp_dut_keys, &named, NULL));
}
