/* iSLIP for up to 32 ports in AVX2, with every port choosing at once. */
#include "model/fast/islip_avx2.h"
#include "model/fast/islip.h"

#if SP_HAS_VECTOR_CODE
SP_AVX2_CODE void sp_match_avx2(sp_arbiter *arbiter, const sp_requests *requests,
                                sp_matching *matching)
{
    uint32_t ports = arbiter->config.ports;
    uint32_t inputs = (uint32_t)requests->inputs.word[0];
    sp_avx2_sets requesters = {0};
    SP_FOR_EACH_BIT (output, requests->outputs.word[0])
        requesters.of[output] = (uint32_t)requests->requesters[output].word[0];
    sp_avx2_state state = sp_avx2_begin(arbiter->grant_pointer, arbiter->accept_pointer);
    uint32_t size = 0;
    for (uint32_t iteration = 0; iteration < arbiter->config.iterations; iteration++) {
        bool moves = iteration == 0 || arbiter->config.pointer_update == SP_EVERY_ITERATION;
        uint8_t output_of[SP_AVX2_PORTS];
        uint32_t accepting =
            sp_avx2_iterate(&state, &requesters, inputs, moves ? ports : 0, output_of);
        if (!accepting)
            break;
        SP_FOR_EACH_BIT (input, accepting) {
            matching->input[size] = (uint8_t)input;
            matching->output[size++] = output_of[input];
        }
        matching->iterations++;
        inputs &= ~accepting;
    }
    matching->size = size;
}
#endif
