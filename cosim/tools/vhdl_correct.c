/* The Verilog that GHDL 2.0 writes is not the design that it synthesized:
 * - a `case` loses its default;
 * - a constant of more than 32 bits is written as a string;
 * - signed division, remainder, modulus and right shift are written unsigned;
 * - a name may be a keyword of Verilog;
 * - a port that is declared (0 to N) is written [N:0], which renumbers its bits.
 * Each is corrected here, a line at a time. What is already right is left alone. */
#include "cosim/tools/reserved_names.h"
#include "cosim/tools/vhdl.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    FILE *out;
    const char *netlist, *entity;
    char mark[SP_PATH_BYTES];     /* the `line mark of the VHDL that is being written */
    char selected[SP_NAME_BYTES]; /* what the open `case` assigns, until it has a default */
    bool in_top, in_header;
    sp_words ascending;   /* the top's ports that are declared with `to` */
    sp_words connections; /* statements that join each to the vector that GHDL uses */
} corrector;

static bool same_name(sp_token token, const char *name)
{
    return strlen(name) == token.length && strncasecmp(token.text, name, token.length) == 0;
}

static bool is_listed(const sp_words *names, sp_token token)
{
    for (size_t i = 0; i < names->count; i++) {
        if (same_name(token, sp_word(names, i)))
            return true;
    }
    return false;
}

/* The netlist repeats the top's entity, with each declaration of ports on one line. */
static void list_ascending_ports(corrector *self)
{
    char line[SP_MESSAGE_SIZE];
    SP_PRINT(line, "\nentity %s is\n", self->entity);
    const char *at = strcasestr(self->netlist, line);
    at = at ? strstr(at, "\n  port (") : NULL;
    for (; at && !sp_starts_with(at, "\nend"); at = strchr(at + 1, '\n')) {
        SP_PRINT(line, "%.*s", (int)strcspn(at + 1, "\n"), at + 1);
        if (!strstr(line, " to ") || strstr(line, " range ") || strstr(line, " downto "))
            continue;
        for (sp_token name = sp_token_first(line); name.length && !sp_token_in(name, ":");
             name = sp_token_next(name))
            sp_words_add(&self->ascending, "%.*s", (int)name.length, name.text);
    }
}

/* GHDL writes these keywords itself. Where one is a port's name, the design cannot be built. */
static bool is_own_keyword(sp_token token)
{
    return sp_token_in(token, "module endmodule input output inout wire reg localparam assign "
                              "always initial posedge negedge or if else begin end case endcase "
                              "default");
}

static void write_tokens(const corrector *self, const char *line)
{
    const char *copied = line;
    for (sp_token token = sp_token_first(line); token.length; token = sp_token_next(token)) {
        int length = (int)token.length;
        (void)fprintf(self->out, "%.*s", (int)(token.text - copied), copied);
        if (*token.text == '"' && length > 2 && strspn(token.text + 1, "01XZ") == token.length - 2)
            (void)fprintf(self->out, "%d'b%.*s", length - 2, length - 2, token.text + 1);
        else if (self->in_top && !self->in_header && is_listed(&self->ascending, token) &&
                 (token.text == line || token.text[-1] != '.'))
            (void)fprintf(self->out, "%.*s__bits", length, token.text);
        else if ((sp_is_verilog_keyword(token) && !is_own_keyword(token)) ||
                 sp_is_added_keyword(token))
            (void)fprintf(self->out, "\\%.*s ", length, token.text);
        else
            (void)fprintf(self->out, "%.*s", length, token.text);
        copied = token.text + token.length;
    }
}

static void write_line(const corrector *self, const char *line)
{
    (void)fputs(self->mark, self->out);
    write_tokens(self, line);
    (void)fputc('\n', self->out);
}

/* The netlist has "select NAME <=", then a line for each choice, then "VALUE when others;". */
static bool write_default(const corrector *self, sp_error *error)
{
    char line[SP_MESSAGE_SIZE];
    SP_PRINT(line, " select %s <=", self->selected);
    const char *start = strcasestr(self->netlist, line);
    const char *end = start ? strstr(start, " when others;") : NULL;
    if (!end)
        return sp_fail(error, "GHDL's netlist has no default for %s", self->selected);
    const char *value = memrchr(start, ' ', (size_t)(end - start));
    value += 1 + (sp_starts_with(value + 1, "wrap_") ? strlen("wrap_") : 0);
    int length = (int)(end - value);

    /* A constant is '1', "0101" or (7 downto 0 => 'X'). */
    char *statement = NULL;
    int size = *value == '\''
                   ? asprintf(&statement, "default: %s <= '%c;", self->selected, value[1])
                   : asprintf(&statement, "default: %s <= %.*s;", self->selected, length, value);
    if (size < 0)
        return sp_fail(error, "out of memory");
    write_line(self, statement);
    free(statement);
    return true;
}

/* Rewrites "assign X = A / B; // sdiv" and its like. False if the line is none of those. */
static bool write_signed(const corrector *self, const char *line)
{
    char result[SP_NAME_BYTES];
    char a[SP_PATH_BYTES];
    char b[SP_PATH_BYTES];
    char name[8];
    char text[4 * SP_PATH_BYTES];
    if (sscanf(line, " assign %95s = $signed(%1023[^)]) >> %1023[^>;];", result, a, b) == 3)
        SP_PRINT(text, "assign %s = $signed(%s) >>> %s;", result, a, b);
    else if (sscanf(line, " assign %95s = %1023s %*1[/%] %1023[^;]; // %7s", result, a, b, name) !=
                 4 ||
             name[0] != 's')
        return false;
    else if (strcmp(name, "smod") == 0)
        SP_PRINT(text, "assign %s = ($signed(%s) %% $signed(%s) + $signed(%s)) %% $signed(%s);",
                 result, a, b, b, b);
    else
        SP_PRINT(text, "assign %s = $signed(%s) %c $signed(%s);", result, a,
                 strcmp(name, "sdiv") == 0 ? '/' : '%', b);
    write_line(self, text);
    return true;
}

/* A line of the top's header, such as "   input  [3:0] req,". */
static void write_port(corrector *self, const char *line)
{
    const char *open = strchr(line, '[');
    const char *close = open ? strchr(open, ']') : NULL;
    sp_token name = sp_token_first(close ? close + 1 : "");
    if (close && is_listed(&self->ascending, name)) {
        char text[SP_PATH_BYTES];
        long high = strtol(open + 1, NULL, 10);
        int length = (int)name.length;
        const char *escape = sp_is_added_keyword(name) || sp_is_verilog_keyword(name) ? "\\" : "";
        sp_words_add(&self->connections, "wire [%ld:0] %.*s__bits;", high, length, name.text);
        if (memmem(line, (size_t)(open - line), "input", strlen("input")))
            sp_words_add(&self->connections, "assign %.*s__bits = %s%.*s ;", length, name.text,
                         escape, length, name.text);
        else
            sp_words_add(&self->connections, "assign %s%.*s = %.*s__bits;", escape, length,
                         name.text, length, name.text);
        SP_PRINT(text, "%.*s[0:%ld%s", (int)(open - line), line, high, close);
        write_line(self, text);
    } else {
        write_line(self, line);
    }
    self->in_header = !strchr(line, ';');
    for (size_t i = 0; !self->in_header && i < self->connections.count; i++)
        (void)fprintf(self->out, "%s\n", sp_word(&self->connections, i));
}

/* GHDL puts the place of a statement before it, as a comment that holds FILE:LINE:COLUMN. */
static void note_place(corrector *self, char *comment)
{
    char *column = strrchr(comment, ':');
    char *line = column ? memrchr(comment, ':', (size_t)(column - comment)) : NULL;
    if (!line)
        return;
    *line = '\0';
    char *slash = strrchr(comment, '/');
    char *name = slash + 1 + strspn(slash + 1, "* ");
    for (char *c = name; *c; c++)
        *c = isalnum((unsigned char)*c) || strchr(".-", *c) ? *c : '_';
    SP_PRINT(self->mark, "`line %lu \"%s\" 0\n", strtoul(line + 1, NULL, 10), name);
}

static bool correct_line(corrector *self, char *line, sp_error *error)
{
    sp_token first = sp_token_first(line);
    sp_token second = sp_token_next(first);
    if (sp_starts_with(line + strspn(line, " "), "/* ")) {
        note_place(self, line);
        return true;
    }
    if (sp_token_in(first, "module")) {
        self->in_top = self->in_header = same_name(second, self->entity);
        if (self->in_top)
            memcpy(line + (second.text - line), self->entity, second.length);
    }
    if (sp_token_in(first, "endcase") && self->selected[0] && !write_default(self, error))
        return false;
    if (sp_token_in(first, "default endcase"))
        self->selected[0] = '\0';
    else if (sp_token_in(second, ":"))
        SP_PRINT(self->selected, "%.*s", (int)sp_token_next(second).length,
                 sp_token_next(second).text);

    if (self->in_header)
        write_port(self, line);
    else if (!write_signed(self, line))
        write_line(self, line);
    return true;
}

char *sp_vhdl_correct(const char *verilog, const char *netlist, const char *entity, sp_error *error)
{
    char *text = NULL;
    size_t size = 0;
    char *lines = strdup(verilog);
    corrector self = {.out = open_memstream(&text, &size), .netlist = netlist, .entity = entity};
    SP_PRINT(self.mark, "`line 1 \"%s.vhd\" 0\n", entity);
    list_ascending_ports(&self);
    bool ok = (lines && self.out) || sp_fail(error, "out of memory");
    for (char *rest = lines; ok && rest;)
        ok = correct_line(&self, strsep(&rest, "\n"), error);
    if (self.out && fclose(self.out) != 0)
        ok = sp_fail(error, "out of memory");
    free(lines);
    if (ok)
        return text;
    free(text);
    return NULL;
}
