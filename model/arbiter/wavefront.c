/* The wrapped wavefront arbiter. Diagonal d holds the pairs with input + output = d modulo the port
 * count, which never conflict. The diagonals are served in turn, and the first one moves to one
 * past the first that had a request, so that no request waits more than a turn. */
#include "model/arbiter/algorithms.h"

void sp_match_wavefront(sp_arbiter *arbiter, const sp_requests *requests, sp_matching *matching)
{
    uint32_t ports = arbiter->config.ports;
    uint32_t words = sp_ports_words(ports);
    sp_ports inputs = requests->inputs;
    sp_ports outputs = requests->outputs;
    uint32_t diagonal = arbiter->diagonal;
    for (uint32_t wave = 0; wave < ports && sp_ports_any(&outputs, words); wave++) {
        SP_FOR_EACH_PORT (output, &outputs, words) {
            uint32_t input = diagonal >= output ? diagonal - output : diagonal + ports - output;
            if (!sp_ports_has(&inputs, input) ||
                !sp_ports_has(&requests->requesters[output], input))
                continue;
            if (!matching->size)
                arbiter->diagonal = sp_port_after(diagonal, ports);
            sp_matching_add(matching, input, output);
            sp_ports_remove(&inputs, input);
            sp_ports_remove(&outputs, output);
        }
        diagonal = sp_port_after(diagonal, ports);
    }
    matching->iterations = matching->size > 0;
}
