#include "cosim/regression/sets.h"

#include "base/text.h"

bool sp_judge_each_set(sp_dut_call *call, const sp_dut *dut, const sp_cosim_options *options,
                       sp_verdicts *verdicts, sp_error *error)
{
    if (options->replay)
        return sp_fail(error,
                       "--replay: %s has several parameter sets; expected --set "
                       "parameter_set=NUMBER too",
                       dut->path);
    for (; dut; dut = dut->next_set) {
        sp_dut alone = *dut;
        alone.next_set = NULL;
        if (!call(&alone, options, verdicts, error)) {
            if (error)
                sp_append(error->message, sizeof error->message, " (in %s)",
                          dut->parameter_set.name);
            return false;
        }
    }
    return true;
}
