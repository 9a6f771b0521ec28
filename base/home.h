/* Where our own files are: the RTL, the bridge's sources, the baselines and the plans.
 *
 * $SWITCHPROOF_HOME comes first. Without it, a copy that was built to be installed looks in one
 * place, relative to the program or shared library that holds this code. Any other looks for the
 * nearest checkout above the program, and then in the one that it was built from. */
#ifndef SP_BASE_HOME_H
#define SP_BASE_HOME_H

#include <stdbool.h>

/* cmake/home.cmake defines this, and it is all that differs between those copies. It is a relative
 * path in a copy that is to be installed, and the checkout's path in any other. */
extern const char sp_home[];

static inline bool sp_home_is_installed(void)
{
    return sp_home[0] != '/';
}

/* Whether the path, which need not exist, lies among the files of this installed copy. */
bool sp_home_holds(const char *path);

#endif
