#include "model/fabric/congestion/control.h"

sp_control sp_control_of(sp_congestion_control kind)
{
    static const sp_control none;
    static const sp_control *const controls[] = {
        [SP_NO_CONTROL] = &none,
        [SP_DCQCN] = &sp_dcqcn_control,
        [SP_RTT_CONTROL] = &sp_rtt_control,
    };
    return *controls[kind];
}
