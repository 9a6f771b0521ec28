#include "base/home.h"

#include <dlfcn.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

static bool go_up(char *path)
{
    char *slash = strrchr(path, '/');
    if (slash)
        *slash = '\0';
    return slash;
}

/* The directory of the shared library that holds this code, or else of the program. */
static bool find_module(char directory[SP_PATH_SIZE])
{
    Dl_info symbol;
    void *found = NULL;
    const struct link_map *module =
        dladdr1(sp_home, &symbol, &found, RTLD_DL_LINKMAP) ? found : NULL;
    bool is_library = module && module->l_name[0];
    return realpath(is_library ? module->l_name : "/proc/self/exe", directory) && go_up(directory);
}

static bool find_installed(char home[SP_PATH_SIZE])
{
    const char *rest = sp_home;
    if (!find_module(home))
        return false;
    while (strncmp(rest, "../", 3) == 0 && go_up(home))
        rest += 3;
    return sp_append(home, SP_PATH_SIZE, "/%s", rest);
}

static bool is_checkout(const char *directory)
{
    char mark[SP_PATH_SIZE];
    return sp_path_join(mark, directory, "configs/presets/ideal_cell.yaml", NULL) &&
           access(mark, F_OK) == 0;
}

static bool find_checkout(char home[SP_PATH_SIZE])
{
    for (bool more = find_module(home); more; more = go_up(home))
        if (is_checkout(home))
            return true;
    return sp_format(home, SP_PATH_SIZE, "%s", sp_home);
}

bool sp_path_of_data(char out[SP_PATH_SIZE], const char *name, sp_error *error)
{
    static const char advice[] = "set SWITCHPROOF_HOME to switchproof's own folder";
    char home[SP_PATH_SIZE];
    const char *chosen = getenv("SWITCHPROOF_HOME");
    bool is_chosen = chosen && *chosen;
    if (!is_chosen && !(sp_home_is_installed() ? find_installed(home) : find_checkout(home)))
        return sp_fail(error, "%s: cannot tell where the program is; %s", name, advice);
    if (!sp_path_join(out, is_chosen ? chosen : home, name, error))
        return false;
    return access(out, F_OK) == 0 || sp_fail(error, "%s: not found; %s", out, advice);
}

bool sp_home_holds(const char *path)
{
    char named[SP_PATH_SIZE];
    char home[SP_PATH_SIZE];
    char real[SP_PATH_SIZE];
    if (!sp_home_is_installed() || !find_installed(named) || !realpath(named, home) ||
        !sp_format(named, sizeof named, "%s%s", path[0] == '/' ? "" : "./", path))
        return false;
    while (!realpath(named, real))
        if (!go_up(named))
            return false;
    size_t length = strlen(home);
    return strncmp(real, home, length) == 0 && (!real[length] || real[length] == '/');
}
