/* The walk is greedy. While the current state has an untried request, it takes that. Otherwise it
 * takes the shortest path to a state that has one. A reset counts as an edge, so every state stays
 * reachable. */
#include "cosim/benches/arbiter/exhaust.h"

#include "cosim/scoreboard/arbiter_reference.h"

#include <stdlib.h>
#include <string.h>

enum {
    BASE = SP_MOST_EXHAUSTED_PORTS,
    STATES = 2187,  /* BASE to the power of six pointers and one diagonal */
    REQUESTS = 512, /* 2 to the power of BASE x BASE */
    RESET = REQUESTS,
    LONGEST_DETOUR = 8,
};

typedef struct {
    sp_reference reference;
    sp_tour *tour;
    uint32_t latency, state, first_state;
    uint16_t tried[STATES]; /* how many requests each state has tried; they go in order */
    uint16_t next[STATES][REQUESTS];
} walk;

static uint32_t state_of(const sp_reference *reference)
{
    const sp_arbiter *arbiter = &reference->arbiter;
    bool by_order = reference->config.algorithm == SP_REFERENCE_LEAST_RECENTLY_SERVED;
    const uint8_t *first = by_order ? reference->service.order : arbiter->grant_pointer;
    uint32_t state = arbiter->diagonal;
    for (uint32_t p = 0; p < BASE; p++)
        state = (state * BASE + first[p]) * BASE + arbiter->accept_pointer[p];
    return state;
}

static void take(walk *self, uint32_t request)
{
    sp_reference *reference = &self->reference;
    sp_steps *steps = &self->tour->steps;
    sp_step step = {.reset = request == RESET};
    sp_matrix grant;
    for (uint32_t i = 0; i < reference->inputs && !step.reset; i++)
        step.request.row[i] = request >> (i * reference->outputs) & sp_low_bits(reference->outputs);

    if (step.reset)
        sp_reference_reset(reference);
    else
        sp_reference_match(reference, &step.request, true, &grant);
    if (steps->count < steps->capacity)
        sp_steps_put(steps, steps->count, &step);
    steps->count++;
    self->state = state_of(reference);
}

/* Searches breadth first over the edges taken so far. Returns false if no known state has an
 * untried request. */
static bool go_to_untried(walk *self)
{
    uint16_t queue[STATES] = {(uint16_t)self->state};
    uint16_t from[STATES];
    uint16_t by[STATES];
    bool seen[STATES] = {false};
    seen[self->state] = true;

    for (uint32_t head = 0, tail = 1; head < tail; head++) {
        uint32_t state = queue[head];
        if (self->tried[state] < self->tour->requests) {
            uint32_t length = 0;
            for (; state != self->state; state = from[state])
                queue[length++] = by[state];
            while (length-- > 0) {
                /* Idle steps let the results in the pipeline come out before a reset. */
                for (uint32_t n = 0; queue[length] == RESET && n < self->latency; n++)
                    take(self, 0);
                take(self, queue[length]);
            }
            return true;
        }
        for (uint32_t r = 0; r <= self->tour->requests; r++) {
            bool is_reset = r == self->tour->requests;
            uint32_t to = is_reset ? self->first_state : self->next[state][r];
            if (seen[to])
                continue;
            seen[to] = true;
            from[to] = (uint16_t)state;
            by[to] = (uint16_t)(is_reset ? RESET : r);
            queue[tail++] = (uint16_t)to;
            if (self->tried[to] < self->tour->requests) {
                head = tail - 2; /* end the search: this state is taken next */
                break;
            }
        }
    }
    return false;
}

bool sp_tour_plan(sp_tour *tour, const sp_reference_config *config, uint32_t inputs,
                  uint32_t outputs, uint32_t latency, sp_error *error)
{
    *tour = (sp_tour){.requests = 1U << (inputs * outputs)};
    if (!sp_steps_make(&tour->steps, inputs, (size_t)STATES * REQUESTS * LONGEST_DETOUR, error))
        return false;
    walk *self = calloc(1, sizeof *self);
    if (!self)
        return sp_fail(error, "out of memory");
    self->tour = tour;
    self->latency = latency;
    sp_reference_init(&self->reference, config, inputs, outputs);
    self->state = self->first_state = state_of(&self->reference);

    while (self->tried[self->state] < tour->requests || go_to_untried(self)) {
        uint32_t state = self->state;
        uint32_t request = self->tried[state]++;
        tour->states += request == 0;
        take(self, request);
        self->next[state][request] = (uint16_t)self->state;
    }
    free(self);
    return tour->steps.count <= tour->steps.capacity ||
           sp_fail(error, "the tour of every state is longer than %zu steps", tour->steps.capacity);
}
