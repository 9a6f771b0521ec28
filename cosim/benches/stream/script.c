#include "cosim/benches/stream/script.h"

#include "base/array.h"

#include <string.h>

static bool make_room(sp_episode *episode, void **items, size_t count, size_t *room, size_t size)
{
    if (count < *room)
        return true;
    void *grown = reallocarray(*items, 2 * count + 4, size);
    episode->out_of_memory |= !grown;
    if (grown) {
        *items = grown;
        *room = 2 * count + 4;
    }
    return grown;
}

void sp_episode_add_packet(sp_episode *episode, const sp_packet_plan *plan)
{
    void *items = episode->packets;
    if (!make_room(episode, &items, episode->packet_count, &episode->packet_room, sizeof *plan))
        return;
    episode->packets = items;
    episode->packets[episode->packet_count++] = *plan;
}

void sp_episode_add_stall(sp_episode *episode, sp_stall stall)
{
    void *items = episode->stalls;
    if (!make_room(episode, &items, episode->stall_count, &episode->stall_room, sizeof stall))
        return;
    episode->stalls = items;
    episode->stalls[episode->stall_count++] = stall;
}

void sp_episode_free(sp_episode *episode)
{
    free(episode->packets);
    free(episode->stalls);
    *episode = (sp_episode){0};
}

bool sp_script_add(sp_script *script, const sp_episode *episode)
{
    sp_episode *episodes = sp_array_grow(script->episodes, script->count, sizeof *episodes);
    if (!episodes)
        return false;
    script->episodes = episodes;
    sp_episode *copy = &episodes[script->count++];
    *copy = *episode;
    copy->packets = NULL;
    copy->stalls = NULL;
    copy->packet_count = copy->packet_room = copy->stall_count = copy->stall_room = 0;
    for (size_t i = 0; i < episode->packet_count; i++)
        sp_episode_add_packet(copy, &episode->packets[i]);
    for (size_t i = 0; i < episode->stall_count; i++)
        sp_episode_add_stall(copy, episode->stalls[i]);
    return !copy->out_of_memory;
}

void sp_script_free(sp_script *script)
{
    for (size_t e = 0; e < script->count; e++)
        sp_episode_free(&script->episodes[e]);
    free(script->episodes);
    *script = (sp_script){0};
}

size_t sp_script_packets(const sp_script *script)
{
    size_t count = 0;
    for (size_t e = 0; e < script->count; e++)
        count += script->episodes[e].packet_count;
    return count;
}

size_t sp_script_stalls(const sp_script *script)
{
    size_t count = 0;
    for (size_t e = 0; e < script->count; e++) {
        const sp_episode *episode = &script->episodes[e];
        count +=
            episode->stall_count + (size_t)__builtin_popcountll(episode->lazy | episode->blocked);
    }
    return count;
}
