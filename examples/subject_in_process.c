/* Judges a simulator's figures from inside its own process. The simulator is not touched: once it
 * has run, its counters are copied into a struct. These stand for one that has lost five flits. */
#include <switchproof/report.h>
#include <switchproof/validate.h>

int main(void)
{
    sp_metrics metrics = {
        .scenario = {
            .system = SP_MESH,
            .mesh = {.columns = 4, .rows = 4, .flit_bytes = 8, .vcs = 1, .buffer_flits = 4},
            .traffic = {.pattern = SP_UNIFORM, .packet_flits = sp_count_of(1)}}};
    metrics.total.flits.sent = sp_count_of(30000);
    metrics.total.flits.received = sp_count_of(29995);
    metrics.total.throughput.bytes_per_cycle = sp_real_of(24);
    metrics.total.latency.average_cycles = sp_real_of(5);
    metrics.total.occupancy.average_flits = sp_real_of(15.2);

    sp_verdicts verdicts = {0};
    sp_validate_metrics(&metrics, &(sp_validation){0}, &verdicts);
    sp_print_verdicts(stdout, &verdicts, true, false);
    bool passed = sp_verdicts_overall(&verdicts) == SP_PASS;
    sp_verdicts_free(&verdicts);
    return passed ? 0 : 1;
}
