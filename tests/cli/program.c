#include "tests/cli/program.h"

#include <jansson.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

outcome run_program(int expected_status, const char *const *words)
{
    const char *program =
        words[0][0] == '/' ? words[0] : text_of("%s/%s", BUILD_DIRECTORY, words[0]);
    const char *out = scratch("stdout");
    const char *err = scratch("stderr");
    const char *folder = scratch("");
    pid_t child = fork();
    if (child == 0) {
        if (chdir(folder) == 0 && freopen(out, "w", stdout) && freopen(err, "w", stderr))
            execv(program, (char *const *)words);
        _exit(127);
    }
    int status = -1;
    cr_assert_eq(waitpid(child, &status, 0), child);
    outcome result = {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents(out), contents(err)};
    cr_expect_eq(result.status, expected_status, "%s %s: status %d: %.600s%.600s", words[0],
                 words[1], result.status, result.err, result.out);
    return result;
}

const char *json_at(const char *text, const char *path)
{
    json_error_t error;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &error);
    cr_assert_not_null(root, "line %d: %s", error.line, error.text);
    json_t *value = root;
    for (char *rest = text_of("%s", path); rest;) {
        const char *step = strsep(&rest, ".");
        value = json_is_array(value) ? json_array_get(value, strtoul(step, NULL, 10))
                                     : json_object_get(value, step);
    }
    cr_assert_not_null(value, "nothing at %s", path);
    char *printed = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
    const char *copy = text_of("%s", json_is_string(value) ? json_string_value(value) : printed);
    free(printed);
    json_decref(root);
    return copy;
}

double number_at(const char *text, const char *path)
{
    return strtod(json_at(text, path), NULL);
}
