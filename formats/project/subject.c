#include "formats/project/subject.h"

#include <string.h>

#include "base/process.h"
#include "base/text.h"
#include "formats/import/booksim/booksim.h"
#include "formats/keys/expectations.h"

static const char *const outputs[] = {
    [SP_PRINTS_JSON] = "json", [SP_PRINTS_BOOKSIM] = "booksim", NULL};

/* Unquoted, YAML takes {scenario} for a map with one empty member. */
static bool read_word(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    bool is_mark =
        node->kind == SP_NODE_MAP && node->count == 1 && sp_node_member(node, "scenario");
    if (node->kind != SP_NODE_SCALAR && !is_mark)
        return sp_keys_refuse(in, node, path, "one argument, as text");
    *(const char **)value = sp_arena_text(in->arena, is_mark ? SP_SCENARIO_MARK : node->text);
    return *(const char **)value || sp_fail(in->error, "out of memory");
}

static const sp_key word = {.type = SP_KEY_CUSTOM, .read = read_word};

static const sp_key program_keys[] = {
    {"command", SP_KEY_LIST, offsetof(sp_program, command), .least = 1, .most = 1000,
     .required = true, .item = &word, .item_size = sizeof(char *)},
    {"output", SP_KEY_CHOICE, offsetof(sp_program, output), .choices = outputs, .fallback = "json"},
    {"timeout_seconds", SP_KEY_REAL, offsetof(sp_program, timeout_seconds), .least = 0.01,
     .most = 1e6, .fallback = "60"},
    {"golden", SP_KEY_TEXT, offsetof(sp_program, golden), .required = false},
    {0}};

const sp_key sp_subject_file_keys[] = {
    SP_FORMAT_KEY,
    {"scenario", SP_KEY_ELSEWHERE, 0, .required = true},
    {"subject", SP_KEY_RECORD, offsetof(sp_input_file, program), .members = program_keys,
     .required = true},
    SP_EXPECT_KEY(offsetof(sp_input_file, scenario.expect), sp_read_targets),
    SP_WAIVERS_KEY(offsetof(sp_input_file, scenario.waivers)),
    {0}};

/* The program runs in its file's directory, so paths in its arguments are relative to the file,
 * like all others. */
static bool locate(const sp_node *root, sp_program *program, sp_arena **arena, sp_error *error)
{
    char directory[SP_PATH_SIZE];
    char name[SP_PATH_SIZE];
    char path[SP_PATH_SIZE];
    sp_path_stem(name, root->file);
    sp_append(name, sizeof name, ".golden");
    if (!sp_path_beside(directory, root->file, ".", error) ||
        !sp_path_beside(path, root->file, program->golden ? program->golden : name, error))
        return false;
    program->directory = sp_arena_text(arena, directory);
    program->golden = sp_arena_text(arena, path);
    if (!program->directory || !program->golden)
        return sp_fail(error, "out of memory");
    return sp_process_find(program->command.items[0], directory, path) ||
           sp_node_fail(sp_node_find(root, "subject.command"), error,
                        "subject.command: cannot run '%s'; expected a program in PATH, or a path "
                        "such as ./simulator, with each argument as an item of its own",
                        program->command.items[0]);
}

static sp_node *scenario_of(const sp_node *root, sp_arena **nodes, sp_error *error)
{
    char path[SP_PATH_SIZE];
    sp_node *node = sp_node_member(root, "scenario");
    if (!node)
        (void)sp_node_fail(root, error, "scenario: missing; expected a scenario or a file's path");
    if (!node || node->kind != SP_NODE_SCALAR)
        return node;
    sp_node *loaded = sp_path_beside(path, node->file, node->text, error)
                          ? sp_document_load(path, nodes, error)
                          : NULL;
    if (!loaded) {
        sp_error_prefix(error, "scenario: ");
        sp_node_locate(node, error);
    }
    return loaded;
}

static bool read_all(sp_node *root, sp_texts settings, sp_arena **nodes, sp_input_file *file,
                     sp_error *error)
{
    sp_node *scenario = scenario_of(root, nodes, error);
    if (!scenario)
        return false;
    for (size_t i = 0; i < settings.count; i++)
        if (!sp_scenario_apply(strncmp(settings.items[i], "subject.", 8) == 0 ||
                                       sp_setting_is_expectation(settings.items[i])
                                   ? root
                                   : scenario,
                               (sp_texts){&settings.items[i], 1}, nodes, error))
            return false;
    sp_arena **arena = &file->scenario.storage;
    const char *path = scenario == sp_node_member(root, "scenario") ? "scenario" : "";
    if (!sp_scenario_read(scenario, path, true, nodes, &file->scenario, error) ||
        !sp_keys_read(&(sp_key_reader){arena, error}, root, "", sp_subject_file_keys, file) ||
        !sp_scenario_note_files(root, arena, &file->scenario, error) ||
        !locate(root, &file->program, arena, error))
        return false;
    char config[SP_BOOKSIM_CONFIG_SIZE];
    const char *lack = file->program.output == SP_PRINTS_BOOKSIM
                           ? sp_booksim_write_config(&file->scenario, config)
                           : NULL;
    if (!lack)
        return true;
    sp_error_set(error, "%s", lack);
    sp_node_blame(scenario, error);
    return false;
}

bool sp_subject_file_read(sp_node *root, sp_texts settings, sp_arena **nodes, sp_input_file *file,
                          sp_error *error)
{
    file->is_scenario = true;
    if (read_all(root, settings, nodes, file, error))
        return true;
    sp_scenario_free(&file->scenario);
    return false;
}
