/* One run on several threads and processes. */
#include <stdlib.h>
#include <string.h>

#include "cli/cluster.h"

/* Carries the helpers' events to the observer of process 0. Each message to process 0 starts with
 * the sender's events and ends with their size, so a helper never holds more than one window's
 * events. */
typedef struct {
    const sp_cluster *cluster;
    const sp_observer *observer;
    FILE *stream; /* a helper's events, and then the engine's message */
    char *bytes;
    size_t size;
    sp_bytes *out, *in;
} relay;

static void hold(void *context, const sp_event *event)
{
    const relay *self = context;
    (void)fwrite(event, sizeof *event, 1, self->stream);
}

static bool load(relay *self, sp_bytes *message, sp_error *error)
{
    size_t held = (size_t)ftello(self->stream);
    if (message->size)
        (void)fwrite(message->data, message->size, 1, self->stream);
    (void)fwrite(&held, sizeof held, 1, self->stream);
    if (fflush(self->stream) != 0 || ferror(self->stream))
        return sp_fail(error, "out of memory");
    *message = (sp_bytes){self->bytes, held + message->size + sizeof held};
    rewind(self->stream);
    return true;
}

/* Passes the events to the observer, and moves the rest of the message to its aligned start. */
static void unload(const relay *self, sp_bytes *message)
{
    size_t held;
    char *bytes = (char *)message->data;
    memcpy(&held, bytes + message->size - sizeof held, sizeof held);
    for (size_t at = 0; at < held; at += sizeof(sp_event))
        self->observer->event(self->observer->context, (const sp_event *)(void *)(bytes + at));
    message->size -= held + sizeof held;
    memmove(bytes, bytes + held, message->size);
}

static bool exchange(void *context, const sp_bytes *out, sp_bytes *in, sp_error *error)
{
    relay *self = context;
    const sp_cluster *cluster = self->cluster;
    memcpy(self->out, out, cluster->size * sizeof *out);
    if ((cluster->rank && !load(self, &self->out[0], error)) ||
        !cluster->exchange(cluster->context, self->out, in, error))
        return false;
    for (uint32_t p = 1; !cluster->rank && p < cluster->size; p++)
        unload(self, &in[p]);
    return true;
}

static bool run_observed(const sp_scenario *scenario, sp_run_options options, sp_metrics *metrics,
                         sp_error *error)
{
    const sp_cluster *cluster = options.cluster;
    sp_arena *arena = NULL;
    relay self = {cluster, options.observer,
                  .out = sp_arena_take(&arena, cluster->size, sizeof(sp_bytes)),
                  .in = sp_arena_take(&arena, cluster->size, sizeof(sp_bytes))};
    self.stream = open_memstream(&self.bytes, &self.size);
    sp_cluster carrier = {cluster->rank, cluster->size, exchange, &self};
    sp_observer holder = {hold, &self};
    options.cluster = &carrier;
    options.observer = cluster->rank ? &holder : options.observer;
    bool ok = (self.out && self.in && self.stream) || sp_fail(error, "out of memory");
    ok = ok && sp_run_with(scenario, &options, metrics, error);
    if (ok)
        memset(self.in, 0, cluster->size * sizeof(sp_bytes));
    ok = ok && exchange(&self, self.in, self.in, error);
    if (self.stream)
        (void)fclose(self.stream);
    free(self.bytes);
    sp_arena_free(&arena);
    return ok;
}

bool cli_simulate(const cli_arguments *arguments, const sp_scenario *scenario,
                  sp_run_options options, sp_metrics *metrics, sp_error *error)
{
    if (cli_cluster() && (scenario->system == SP_SWITCH || scenario->system == SP_MESH ||
                          scenario->system == SP_DESIGN)) {
        (void)fprintf(stderr,
                      "warning: a switch or mesh cannot be split, so one process runs it\n");
        if (!cli_cluster_leave(true, error))
            return false;
    }
    if (scenario->system == SP_DESIGN)
        return options.observer ? sp_fail(error, "--trace: RTL has no events to trace")
                                : sp_cosim_subject().run(NULL, scenario, metrics, error);
    options.threads = arguments->threads;
    options.no_fast_path = arguments->no_fast_path;
    options.kinds = (sp_graph_kinds){&sp_rtl_kind, 1};
    options.cluster = cli_cluster();
    if (!options.cluster)
        return sp_run_with(scenario, &options, metrics, error);
    sp_hash hash = {{0}};
    sp_hash_add_number(&hash, options.threads);
    sp_hash_add_number(&hash, options.no_fast_path);
    sp_hash_add_number(&hash, options.observer != NULL);
    bool ok = (sp_hash_add_scenario(&hash, scenario) || sp_fail(error, "out of memory")) &&
              cli_cluster_agree(&hash, "scenario or other options", error) &&
              (options.observer ? run_observed(scenario, options, metrics, error)
                                : sp_run_with(scenario, &options, metrics, error));
    return cli_cluster_leave(ok, error);
}

static bool run_threaded(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                         sp_error *error)
{
    const cli_arguments *arguments = context;
    if (scenario->system == SP_DESIGN)
        return sp_cosim_subject().run(NULL, scenario, metrics, error);
    sp_run_options options = {.threads = arguments->threads,
                              .no_fast_path = arguments->no_fast_path};
    return sp_run_with(scenario, &options, metrics, error);
}

sp_subject cli_threaded_model(const cli_arguments *arguments)
{
    (void)cli_cluster_leave(true, NULL);
    return (sp_subject){run_threaded, (void *)arguments, true};
}
