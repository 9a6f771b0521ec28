#include "cosim/formal/source.h"

#include "base/array.h"
#include "base/words.h"

#include <ctype.h>
#include <string.h>

const char *const sp_check_keywords[] = {"assert", "assume", "cover"};

static const char CHECKS[] = "assert assume restrict cover";
static const char FAILURES[] = "$error $fatal $stop $finish";

typedef enum { IN_MODULE, IN_ALWAYS, IN_INITIAL, IN_MIXED_INITIAL, IN_SUBROUTINE } place;

typedef struct {
    FILE *out;          /* NULL while a statement is only being measured */
    const char *copied; /* the text before this has been written */
    sp_own_checks *checks;
    size_t next_check;
    sp_property_scope scope;
    place place;
    sp_token last; /* of the statement that was passed last */
    bool assigns, short_of_memory;
} rewriter;

sp_token sp_token_after_group(sp_token open)
{
    int depth = 0;
    do {
        depth += sp_token_in(open, "( [ {") - sp_token_in(open, ") ] }");
        open = sp_token_next(open);
    } while (depth > 0 && open.length);
    return open;
}

/* The first of the words from `token` on that is outside all brackets. */
static sp_token find(sp_token token, const char *words)
{
    while (token.length && !sp_token_in(token, words))
        token = sp_token_after_group(token);
    return token;
}

static sp_token pass(rewriter *self, sp_token last)
{
    self->last = last;
    return sp_token_next(last);
}

/* Passes a keyword such as `end`, and the name that may follow it. */
static sp_token pass_with_name(rewriter *self, sp_token keyword)
{
    sp_token next = pass(self, keyword);
    return sp_token_in(next, ":") ? pass(self, sp_token_next(next)) : next;
}

/* Puts `text` in the place of everything from `first` to the last token passed. */
static void replace(rewriter *self, sp_token first, const char *text)
{
    sp_token last = self->last;
    int name_length = (int)strcspn(last.file, "\"");
    if (!self->out || first.text < self->copied)
        return;
    (void)fprintf(self->out, "%.*s%s\n`line %u \"%.*s%s\" 0\n", (int)(first.text - self->copied),
                  self->copied, text, last.line, name_length, last.file,
                  name_length ? "" : "design.sv");
    self->copied = last.text + last.length;
}

static sp_own_check *note_check(rewriter *self, sp_token first, sp_token keyword, sp_token end)
{
    enum { LONGEST_QUOTE = 120 };
    sp_own_checks *list = self->checks;
    if (self->next_check < list->count)
        return &list->items[self->next_check++];
    sp_own_check *items = sp_array_grow(list->items, list->count, sizeof *items);
    self->short_of_memory |= !items;
    if (!items)
        return NULL;
    list->items = items;
    sp_own_check *check = &items[list->count];
    self->next_check = ++list->count;
    *check = (sp_own_check){.kind = sp_token_in(keyword, "assume restrict") ? SP_ASSUMPTION
                                    : sp_token_in(keyword, "cover")         ? SP_COVER
                                                                            : SP_ASSERTION,
                            .is_initial = self->place == IN_INITIAL};
    SP_PRINT(check->name, "%.*s:%u: ", (int)strcspn(keyword.file, "\""), keyword.file,
             keyword.line);
    size_t limit = strlen(check->name) + LONGEST_QUOTE;
    for (; first.text < end.text && strlen(check->name) < limit; first = sp_token_next(first))
        SP_APPEND(check->name, "%.*s%s", (int)first.length, first.text,
                  isspace((unsigned char)first.text[first.length]) ? " " : "");
    if (first.text < end.text)
        SP_APPEND(check->name, "...");
    else if (check->name[strlen(check->name) - 1] == ' ')
        check->name[strlen(check->name) - 1] = '\0';
    return check;
}

/* Returns the statement that stands for a check, for the caller to free. An empty `body` is that of
 * a call such as $error. */
static char *translate(const rewriter *self, sp_span body, bool is_concurrent, sp_own_check *check)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    (void)fprintf(out, "\n`line 1 \"" SP_CHECK_FILE "%zu\" 0\n%s", self->next_check - 1,
                  self->place == IN_MODULE && (!is_concurrent || *check->unread) ? "always @* "
                                                                                 : "");
    if (*check->unread || body.first.text == body.end.text) {
        (void)fputs("assert(1'b0);", out);
    } else if (is_concurrent) {
        sp_property_write(out, &self->scope, body, check);
    } else {
        (void)fprintf(out, "%s(", sp_check_keywords[check->kind]);
        sp_condition_write(out, body, check);
        (void)fputs(");", out);
    }
    return fclose(out) == 0 ? text : NULL;
}

static void replace_check(rewriter *self, sp_token first, sp_token keyword, sp_span body,
                          bool is_concurrent)
{
    sp_token end = body.end.text == body.first.text ? self->last : sp_token_next(body.end);
    sp_own_check *check = self->out && self->checks ? note_check(self, first, keyword, end) : NULL;
    if (check && sp_token_in(keyword, "final")) {
        SP_PRINT(check->unread, "a final block runs only at the end of a simulation");
    } else if (check && self->place >= IN_MIXED_INITIAL) {
        check->is_unmarked = true;
        SP_PRINT(check->unread, "it is in %s",
                 self->place == IN_SUBROUTINE ? "a function or a task"
                                              : "an initial block that also assigns");
    } else if (check && is_concurrent && self->place != IN_MODULE) {
        SP_PRINT(check->unread, "it is a concurrent assertion inside a procedure");
    }
    if (!check || check->is_unmarked) {
        replace(self, first, self->place == IN_MODULE ? "if (1) begin end" : "begin end");
        return;
    }
    bool was_read = !*check->unread;
    char *text = translate(self, body, is_concurrent, check);
    if (was_read && *check->unread) {
        free(text);
        text = translate(self, body, is_concurrent, check);
    }
    self->short_of_memory |= !text;
    replace(self, first, text ? text : "");
    free(text);
}

static sp_token statement(rewriter *self, sp_token token);

static sp_token measure(rewriter *self, sp_token token)
{
    FILE *out = self->out;
    self->out = NULL;
    token = statement(self, token);
    self->out = out;
    return token;
}

/* Verilog-2001 lets a signal have the name of one of these keywords. */
static bool is_check(sp_token token)
{
    return sp_token_in(token, CHECKS) &&
           sp_token_in(sp_token_next(token), "( property sequence final #");
}

/* `first` is the check's label, if it has one. The statements that report its result are dropped.
 */
static sp_token check_statement(rewriter *self, sp_token first, sp_token keyword)
{
    sp_token open = find(keyword, "(");
    sp_span body = {sp_token_next(open), find(sp_token_next(open), ")")};
    sp_token next = pass(self, body.end);
    bool assigns = self->assigns;
    bool may_have_else = !sp_token_in(next, ";") && !sp_token_in(keyword, "cover");
    if (!sp_token_in(next, "else"))
        next = measure(self, next);
    if (may_have_else && sp_token_in(next, "else"))
        next = measure(self, sp_token_next(next));
    self->assigns = assigns;
    replace_check(self, first, keyword, body,
                  sp_token_in(sp_token_next(keyword), "property sequence"));
    return next;
}

static sp_token simple_statement(rewriter *self, sp_token first)
{
    sp_token next = pass(self, find(first, ";"));
    bool is_task = *first.text == '$' && !sp_token_in(first, "$readmemh $readmemb");
    self->assigns |= !is_task && first.text != self->last.text;
    if (sp_token_in(first, FAILURES) && self->place != IN_SUBROUTINE)
        replace_check(self, first, first, (sp_span){first, first}, false);
    else if (is_task)
        replace(self, first, "begin end");
    return next;
}

static sp_token case_statement(rewriter *self, sp_token keyword)
{
    sp_token token = sp_token_after_group(sp_token_next(keyword));
    while (token.length && !sp_token_in(token, "endcase")) {
        token = sp_token_in(token, "default") ? sp_token_next(token) : find(token, ":");
        token = statement(self, sp_token_in(token, ":") ? sp_token_next(token) : token);
    }
    return pass(self, token);
}

static sp_token delayed_statement(rewriter *self, sp_token hash)
{
    sp_token next = sp_token_next(hash);
    next = pass(self, sp_token_in(next, "(") ? find(sp_token_next(next), ")") : next);
    if (sp_token_in(next, "."))
        next = pass(self, sp_token_next(next));
    if (self->place == IN_INITIAL)
        replace(self, hash, "");
    return statement(self, next);
}

/* Rewrites the procedural statement that begins at `token`, and returns the token after it. */
static sp_token statement(rewriter *self, sp_token token)
{
    sp_token second = sp_token_next(token);
    if (!token.length)
        return token;
    if (sp_token_in(token, "begin fork")) {
        token = pass_with_name(self, token);
        while (token.length && !sp_token_in(token, "end join join_any join_none"))
            token = statement(self, token);
        return pass_with_name(self, token);
    }
    if (sp_token_in(second, ":") && is_check(sp_token_next(second)))
        return check_statement(self, token, sp_token_next(second));
    if (sp_token_in(second, ":"))
        return statement(self, sp_token_next(second));
    if (is_check(token))
        return check_statement(self, token, token);
    if (sp_token_in(token, "if")) {
        token = statement(self, sp_token_after_group(second));
        return sp_token_in(token, "else") ? statement(self, sp_token_next(token)) : token;
    }
    if (sp_token_in(token, "case casex casez"))
        return case_statement(self, token);
    if (sp_token_in(token, "for while repeat foreach wait @"))
        return statement(self, sp_token_after_group(second));
    if (sp_token_in(token, "("))
        return statement(self, sp_token_after_group(token));
    if (sp_token_in(token, "forever do") || sp_token_in(second, "if case casex casez"))
        return sp_token_in(token, ";") ? pass(self, token) : statement(self, second);
    return sp_token_in(token, "#") ? delayed_statement(self, token) : simple_statement(self, token);
}

/* An initial block that assigns nothing only checks parameters, or prints. Its checks are kept in
 * an always block, where every reader evaluates them. */
static sp_token initial_block(rewriter *self, sp_token keyword)
{
    self->assigns = false;
    sp_token next = measure(self, sp_token_next(keyword));
    if (!self->assigns && !self->checks) {
        replace(self, keyword, "if (1) begin end");
        return next;
    }
    self->place = self->assigns ? IN_MIXED_INITIAL : IN_INITIAL;
    self->last = keyword;
    if (!self->assigns)
        replace(self, keyword, "always @*");
    return statement(self, sp_token_next(keyword));
}

static sp_token subroutine(rewriter *self, sp_token keyword)
{
    sp_token token = sp_token_next(find(keyword, ";"));
    self->place = IN_SUBROUTINE;
    while (token.length && !sp_token_in(token, "endfunction endtask"))
        token = statement(self, token);
    return token;
}

/* Removes a declaration that only assertions use. Returns `keyword` itself if it begins none. */
static sp_token declaration(rewriter *self, sp_token keyword)
{
    sp_token second = sp_token_next(keyword);
    sp_token kind = sp_token_in(keyword, "default") ? second : keyword;
    sp_token next = keyword;
    char closing[32];
    if (sp_token_in(keyword, "default") && sp_token_in(second, "disable")) {
        self->scope.disable = (sp_span){sp_token_next(sp_token_next(second)), find(second, ";")};
        next = pass(self, self->scope.disable.end);
    } else if (sp_token_in(kind, "property sequence clocking covergroup")) {
        SP_PRINT(closing, "end%.*s", sp_token_in(kind, "covergroup") ? 5 : (int)kind.length,
                 sp_token_in(kind, "covergroup") ? "group" : kind.text);
        sp_token end = find(kind, closing);
        if (!end.length)
            return keyword;
        if (kind.text != keyword.text)
            self->scope.clock = (sp_span){sp_token_next(find(kind, "@")), find(kind, ";")};
        next = pass_with_name(self, end);
    }
    if (next.text != keyword.text)
        replace(self, keyword, "");
    return next;
}

static sp_token module_item(rewriter *self, sp_token token)
{
    sp_token second = sp_token_next(token);
    self->place = IN_MODULE;
    if (sp_token_in(token, "module"))
        self->scope = (sp_property_scope){.module = token};
    if (is_check(token))
        return check_statement(self, token, token);
    if (sp_token_in(token, "begin end"))
        return pass_with_name(self, token);
    if (sp_token_in(second, ":") && is_check(sp_token_next(second)))
        return check_statement(self, token, sp_token_next(second));
    if (sp_token_in(token, "always always_ff always_comb always_latch")) {
        self->place = IN_ALWAYS;
        return statement(self, second);
    }
    if (sp_token_in(token, "initial"))
        return initial_block(self, token);
    if (sp_token_in(token, "final") &&
        (*second.text == '$' || sp_token_in(second, "begin if assert"))) {
        sp_token next = measure(self, second);
        replace_check(self, token, token, (sp_span){token, token}, false);
        return next;
    }
    if (sp_token_in(token, "import export extern pure"))
        return find(token, ";");
    if (sp_token_in(token, "function task"))
        return subroutine(self, token);
    sp_token next = declaration(self, token);
    return next.text == token.text ? sp_token_after_group(token) : next;
}

char *sp_source_rewrite(const char *text, sp_own_checks *checks)
{
    char *result = NULL;
    size_t size = 0;
    rewriter self = {.out = open_memstream(&result, &size), .copied = text, .checks = checks};
    if (!self.out)
        return NULL;
    for (sp_token token = sp_token_first(text); token.length;)
        token = module_item(&self, token);
    (void)fputs(self.copied, self.out);
    if (fclose(self.out) == 0 && !self.short_of_memory)
        return result;
    free(result);
    return NULL;
}
