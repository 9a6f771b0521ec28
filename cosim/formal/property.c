/* Turns a concurrent assertion of bounded length into a condition on $past. A property is read as a
 * chain of steps, each a Boolean expression some cycles after the one before. The steps up to the
 * last implication are premises, and the others must follow. */
#include "base/words.h"
#include "cosim/formal/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 80, MOST_CYCLES = 80, MOST_TERMS = 4000, MOST_NESTING = 16 };

static const char UNSUPPORTED[] =
    "and or not if case implies iff intersect within throughout first_match until s_until "
    "until_with s_until_with always s_always eventually s_eventually nexttime s_nexttime strong "
    "weak accept_on reject_on sync_accept_on sync_reject_on @";

typedef struct {
    sp_span condition;
    uint32_t least, most; /* cycles after the previous step */
} step;

typedef struct {
    FILE *out;
    const sp_property_scope *scope;
    sp_own_check *check;
    sp_span clock, disable;
    step steps[MOST_STEPS];
    uint32_t count, premises, terms;
    uint32_t least, most; /* the delay before the step that comes next */
    bool is_negated;
} property;

static bool is_empty(sp_span span)
{
    return span.first.text >= span.end.text;
}

static bool refuse(sp_own_check *check, sp_token token, const char *why)
{
    if (!*check->unread)
        SP_PRINT(check->unread, "`%.*s` %s", (int)strcspn(token.text, " \n(;"), token.text, why);
    return false;
}

static bool is_at(sp_token token, const char *symbol)
{
    return sp_starts_with(token.text, symbol);
}

static sp_token after(sp_token token, const char *symbol)
{
    for (const char *end = token.text + strlen(symbol); token.length && token.text < end;)
        token = sp_token_next(token);
    return token;
}

/* What is between a bracket and the one that closes it. */
static sp_span inside(sp_token open)
{
    sp_span span = {sp_token_next(open), sp_token_next(open)};
    while (span.end.length && !sp_token_in(span.end, ") ] }"))
        span.end = sp_token_after_group(span.end);
    return span;
}

/* How many cycles a call of $past looks back. One that is given by a name is taken for 1. */
static uint32_t cycles_of_past(sp_span arguments)
{
    sp_token token = arguments.first;
    while (token.text < arguments.end.text && !sp_token_in(token, ","))
        token = sp_token_after_group(token);
    unsigned long cycles =
        sp_token_in(token, ",") ? strtoul(sp_token_next(token).text, NULL, 10) : 1;
    return cycles < 1 ? 1 : cycles > MOST_CYCLES ? MOST_CYCLES : (uint32_t)cycles;
}

static bool has_unknown_digit(sp_token token)
{
    const char *quote = memchr(token.text, '\'', token.length);
    return quote && *token.text != '"' &&
           strcspn(quote, "xXzZ") < token.length - (size_t)(quote - token.text);
}

/* Writes an expression, with the functions that a reader lacks spelled out. Returns how many
 * cycles it looks back. */
static uint32_t write_expression(FILE *out, sp_span span, sp_own_check *check)
{
    /* Each % stands for the argument. */
    static const struct {
        const char *name, *text;
        uint32_t history;
    } functions[] = {{"$onehot", "($countones(%) == 1)", 0},
                     {"$onehot0", "($countones(%) <= 1)", 0},
                     {"$sampled", "(%)", 0},
                     {"$past", "$past(%)", 1},
                     {"$stable", "((%) == $past(%))", 1},
                     {"$changed", "((%) != $past(%))", 1},
                     {"$rose", "(1'(%) && !$past(1'(%)))", 1},
                     {"$fell", "(!(1'(%)) && $past(1'(%)))", 1}};
    uint32_t history = 0;
    for (sp_token token = span.first; token.text < span.end.text; token = sp_token_next(token)) {
        size_t f = 0;
        while (f < SP_LENGTH(functions) && !sp_token_in(token, functions[f].name))
            f++;
        if (sp_token_in(token, "$isunknown") || has_unknown_digit(token))
            refuse(check, token, "tests for X, and a proof has two states");
        if (f == SP_LENGTH(functions)) {
            bool touches = sp_token_next(token).text == token.text + token.length;
            (void)fprintf(out, "%.*s%s", (int)token.length, token.text, touches ? "" : " ");
            continue;
        }
        sp_span argument = inside(sp_token_next(token));
        uint32_t own = functions[f].history ? cycles_of_past(argument) : 0;
        for (const char *c = functions[f].text; *c; c++) {
            uint32_t back = *c == '%' ? own + write_expression(out, argument, check) : 0;
            history = back > history ? back : history;
            if (*c != '%')
                (void)fputc(*c, out);
        }
        token = argument.end;
    }
    return history;
}

void sp_condition_write(FILE *out, sp_span condition, sp_own_check *check)
{
    check->history = write_expression(out, condition, check);
}

/* Replaces a lone name with the body of the module's property or sequence of that name. */
static bool resolve_name(const property *self, sp_span *span)
{
    sp_token name = span->first;
    if (sp_token_next(name).text != span->end.text || !self->scope->module.length)
        return false;
    for (sp_token token = self->scope->module; token.length && !sp_token_in(token, "endmodule");
         token = sp_token_next(token)) {
        sp_token declared = sp_token_next(token);
        if (!sp_token_in(token, "property sequence") || declared.length != name.length ||
            memcmp(declared.text, name.text, name.length) != 0 ||
            !sp_token_in(sp_token_next(declared), ";"))
            continue;
        span->first = span->end = sp_token_next(sp_token_next(declared));
        while (span->end.length && !sp_token_in(span->end, "; endproperty endsequence"))
            span->end = sp_token_after_group(span->end);
        return true;
    }
    return false;
}

static bool is_temporal(sp_token token)
{
    return is_at(token, "##") || is_at(token, "|->") || is_at(token, "|=>") || is_at(token, "[*") ||
           is_at(token, "[=") || is_at(token, "[->") || is_at(token, "[+]") ||
           sp_token_in(token, UNSUPPORTED);
}

static bool has_temporal(sp_span span)
{
    for (sp_token token = span.first; token.text < span.end.text; token = sp_token_next(token)) {
        if (is_temporal(token))
            return true;
    }
    return false;
}

static bool read_count(property *self, sp_token *token, uint32_t *count)
{
    unsigned long value = strtoul(token->text, NULL, 10);
    if (!token->length || strspn(token->text, "0123456789") != token->length || value > MOST_CYCLES)
        return refuse(self->check, *token, "is not a plain number of up to 80 cycles");
    *count = (uint32_t)value;
    *token = sp_token_next(*token);
    return true;
}

static bool expect(property *self, sp_token *token, const char *word)
{
    if (!sp_token_in(*token, word))
        return refuse(self->check, *token, "is not supported in a delay or a repetition");
    *token = sp_token_next(*token);
    return true;
}

static bool read_delay(property *self, sp_token *token)
{
    uint32_t least = 0;
    uint32_t most = 0;
    *token = after(*token, "##");
    bool is_range = sp_token_in(*token, "[");
    bool ok = is_range ? expect(self, token, "[") && read_count(self, token, &least) &&
                             expect(self, token, ":") && read_count(self, token, &most) &&
                             expect(self, token, "]")
                       : read_count(self, token, &least);
    self->least += least;
    self->most += is_range ? most : least;
    return ok;
}

static bool read_chain(property *self, sp_span span, uint32_t nesting, bool is_tail);

/* Reads a Boolean expression, or a sequence that has a name or is in brackets. */
static bool read_operand(property *self, sp_span span, uint32_t nesting, bool is_tail)
{
    bool is_group =
        sp_token_in(span.first, "(") && sp_token_after_group(span.first).text == span.end.text;
    if (is_group)
        return read_chain(self, inside(span.first), nesting + 1, is_tail);
    if (resolve_name(self, &span))
        return read_chain(self, span, nesting + 1, is_tail);
    if (is_empty(span) || has_temporal(span) || self->count == MOST_STEPS)
        return refuse(self->check, span.first, "begins a sequence that is not supported");
    self->steps[self->count++] = (step){span, self->least, self->most};
    self->least = self->most = 0;
    return true;
}

/* Reads the clock, the disable and a `not`, which may stand only before the first step. */
static sp_token read_prefixes(property *self, sp_token token, sp_token end)
{
    bool is_start = !self->count && !self->most;
    if (is_start && sp_token_in(token, "@")) {
        self->clock = (sp_span){sp_token_next(token), sp_token_after_group(sp_token_next(token))};
        token = self->clock.end;
    }
    if (is_start && sp_token_in(token, "disable")) {
        sp_token open = sp_token_next(sp_token_next(token));
        self->disable = (sp_span){open, sp_token_after_group(open)};
        token = self->disable.end;
    }
    if (is_start && sp_token_in(token, "not") &&
        sp_token_after_group(sp_token_next(token)).text == end.text) {
        self->is_negated = !self->is_negated;
        token = sp_token_next(token);
    }
    return token;
}

/* `is_tail` says that nothing of the property follows the span. */
static bool read_chain(property *self, sp_span span, uint32_t nesting, bool is_tail)
{
    sp_token token = is_tail ? read_prefixes(self, span.first, span.end) : span.first;
    bool ok = nesting < MOST_NESTING || refuse(self->check, token, "is nested too deeply");
    while (ok && token.text < span.end.text) {
        if (is_at(token, "##")) {
            ok = read_delay(self, &token);
        } else if (is_at(token, "|->") || is_at(token, "|=>")) {
            self->premises = self->count;
            self->least = self->most = is_at(token, "|=>");
            token = after(token, "|->");
        } else if (is_temporal(token)) {
            ok = refuse(self->check, token, "is not supported");
        } else {
            sp_span operand = {token, token};
            uint32_t times = 1;
            while (operand.end.text < span.end.text && !is_temporal(operand.end))
                operand.end = sp_token_after_group(operand.end);
            token = operand.end;
            if (token.text < span.end.text && is_at(token, "[*")) {
                token = after(token, "[*");
                ok = read_count(self, &token, &times) && expect(self, &token, "]") &&
                     (times || refuse(self->check, operand.end, "is an empty repetition"));
            }
            for (uint32_t n = 0; ok && n < times; n++) {
                self->least += n > 0;
                self->most += n > 0;
                ok = read_operand(self, operand, nesting,
                                  is_tail && operand.end.text == span.end.text);
            }
        }
    }
    return ok;
}

static void write_past(property *self, sp_span condition, uint32_t cycles)
{
    (void)fputs(cycles ? "$past(|(" : "(|(", self->out);
    uint32_t history = cycles + write_expression(self->out, condition, self->check);
    (void)fprintf(self->out, cycles ? "), %u)" : "))", cycles);
    if (history > self->check->history)
        self->check->history = history;
    self->terms++;
}

/* Writes whether the steps from `index` on hold, if the previous one held `age` cycles ago. Steps
 * that lie in the future may still hold, unless a whole match is wanted. */
static void write_steps(property *self, uint32_t index, uint32_t age, bool wants_match)
{
    if (index == self->count || self->terms > MOST_TERMS) {
        (void)fputs("1'b1", self->out);
        return;
    }
    const step *next = &self->steps[index];
    bool is_premise = !wants_match && index < self->premises;
    bool may_follow = !wants_match && next->most > age;
    (void)fprintf(self->out, "(1'b%d", is_premise || may_follow);
    for (uint32_t d = next->least; d <= next->most && d <= age && (is_premise || !may_follow);
         d++) {
        (void)fputs(is_premise ? " && (!" : " || (", self->out);
        write_past(self, next->condition, age - d);
        (void)fputs(is_premise ? " || " : " && ", self->out);
        write_steps(self, index + 1, age - d, wants_match);
        (void)fputs(")", self->out);
    }
    (void)fputs(")", self->out);
}

void sp_property_write(FILE *out, const sp_property_scope *scope, sp_span span, sp_own_check *check)
{
    property self = {out, scope, check, scope->clock, scope->disable, .count = 0};
    if (!read_chain(&self, span, 0, true))
        return;
    uint32_t length = 0;
    for (uint32_t s = 0; s < self.count; s++)
        length += self.steps[s].most;
    bool is_cover = check->kind == SP_COVER;
    if (is_empty(self.clock) || (self.is_negated && (self.premises || (is_cover && length)))) {
        SP_PRINT(check->unread, "%s",
                 is_empty(self.clock) ? "it has no clock" : "it negates more than a sequence");
        return;
    }

    /* An attempt began in each of the latest cycles. The condition says that one has just failed,
     * or for a cover that one has matched. */
    (void)fputs("always @", out);
    write_expression(out, self.clock, check);
    (void)fprintf(out, " %s(%s(1'b0", sp_check_keywords[check->kind], is_cover ? "" : "!");
    for (uint32_t age = 0; age <= length && self.terms <= MOST_TERMS; age++) {
        (void)fputs(" || ", out);
        for (uint32_t back = 0; !is_empty(self.disable) && back <= age; back++) {
            (void)fputs("!", out);
            write_past(&self, self.disable, back);
            (void)fputs(" && ", out);
        }
        (void)fputs(is_cover == self.is_negated ? "!" : "", out);
        write_steps(&self, 0, age, is_cover || self.is_negated);
    }
    (void)fputs("));", out);
    if (self.terms > MOST_TERMS)
        SP_PRINT(check->unread, "its sequences can match in too many ways");
}
