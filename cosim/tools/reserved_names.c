#include "cosim/tools/reserved_names.h"

#include "base/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool sp_is_verilog_keyword(sp_token token)
{
    return sp_token_in(
        token,
        "always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config "
        "deassign default defparam design disable edge else end endcase endconfig endfunction "
        "endgenerate endmodule endprimitive endspecify endtable endtask event for force forever "
        "fork function generate genvar highz0 highz1 if ifnone incdir include initial inout input "
        "instance integer join large liblist library localparam macromodule medium module nand "
        "negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge "
        "primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real "
        "realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled "
        "signed small specify specparam strong0 strong1 supply0 supply1 table task time tran "
        "tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned use uwire vectored wait wand "
        "weak0 weak1 while wire wor xnor xor");
}

#define TYPES "bit byte chandle int logic longint shortint shortreal string void"

bool sp_is_added_keyword(sp_token token)
{
    return sp_token_in(
        token, TYPES
        " accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof "
        "break checker class clocking const constraint context continue cover covergroup "
        "coverpoint cross dist do endchecker endclass endclocking endgroup endinterface endpackage "
        "endprogram endproperty endsequence enum eventually expect export extends extern final "
        "first_match foreach forkjoin global iff ignore_bins illegal_bins implements implies "
        "import inside interconnect interface intersect join_any join_none let local matches "
        "modport nettype new nexttime null package packed priority program property protected pure "
        "rand randc randcase randsequence ref reject_on restrict return s_always s_eventually "
        "s_nexttime s_until s_until_with sequence soft solve static strong struct super "
        "sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type typedef "
        "union unique unique0 until until_with untyped var virtual wait_order weak wildcard with "
        "within");
}

static bool is_used_as_name(sp_token before, sp_token word)
{
    sp_token after = sp_token_next(word);
    sp_token third = sp_token_next(after);
    if (sp_token_in(before, "module function task"))
        return sp_token_in(after, "; ( #") && !sp_token_in(word, "new");
    if (sp_token_in(before, ".") || sp_token_in(third, "."))
        return sp_token_in(after, "(") &&
               !sp_token_in(word, "unique new"); /* a port, an instance */
    if (sp_token_is_name(after) && sp_token_in(third, "("))
        return sp_token_in(sp_token_next(third), "."); /* the module of an instance */
    if (!sp_token_in(before, "reg wire input output inout integer real parameter localparam genvar "
                             "signed ] ,") ||
        (sp_token_in(before, ",") && sp_token_in(word, "null this")))
        return false;
    return sp_token_in(after, "; , ) =") ||
           (sp_token_in(after, "[") &&
            (sp_token_in(before, "]") || !sp_token_in(word, TYPES " var")));
}

static bool file_ends_with(sp_token token, const char *ending)
{
    size_t length = strcspn(token.file, "\"");
    return length >= strlen(ending) && sp_starts_with(token.file + length - strlen(ending), ending);
}

/* The first token after the file of `first` and the headers that it includes. */
static sp_token end_of_file(sp_token first)
{
    size_t length = strcspn(first.file, "\"") + 1;
    sp_token token = first;
    while (token.length && (strncmp(token.file, first.file, length) == 0 ||
                            !(file_ends_with(token, ".v") || file_ends_with(token, ".sv") ||
                              file_ends_with(token, ".svh"))))
        token = sp_token_next(token);
    return token;
}

static void list_names(sp_token first, sp_token end, char *names, size_t size)
{
    sp_token before = {.text = ""};
    for (sp_token token = first; token.text < end.text; token = sp_token_next(token)) {
        if (sp_token_is_name(token) && sp_is_added_keyword(token) && !sp_token_in(token, names) &&
            is_used_as_name(before, token))
            sp_append(names, size, "%.*s ", (int)token.length, token.text);
        before = token;
    }
}

char *sp_reserved_names_escape(char *text)
{
    char *escaped = NULL;
    size_t size = 0;
    const char *copied = text;
    FILE *out = open_memstream(&escaped, &size);
    for (sp_token token = sp_token_first(text); out && token.length;) {
        if (!file_ends_with(token, ".v") && !file_ends_with(token, ".vh")) {
            token = sp_token_next(token);
            continue;
        }
        char names[2048] = "";
        sp_token end = end_of_file(token);
        list_names(token, end, names, sizeof names);
        for (; names[0] && token.text < end.text; token = sp_token_next(token)) {
            if (!sp_token_in(token, names))
                continue;
            (void)fprintf(out, "%.*s\\%.*s ", (int)(token.text - copied), copied, (int)token.length,
                          token.text);
            copied = token.text + token.length;
        }
        token = end;
    }
    bool ok = out && fputs(copied, out) >= 0;
    ok = out && fclose(out) == 0 && ok;
    free(text);
    if (ok)
        return escaped;
    free(escaped);
    return NULL;
}
