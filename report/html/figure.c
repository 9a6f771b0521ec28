/* A figure and the pieces of its data. */
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "report/html/page.h"

/* Markup characters are written as JSON escapes, so that no name can close the script element. */
static void put_data(FILE *out, const char *text)
{
    for (; *text; text++)
        if (*text == '<')
            (void)fputs("\\u003c", out);
        else
            (void)fputc(*text, out);
}

void sp_page_figure(FILE *out, sp_figure_width width, json_t *chart, const char *title,
                    const char *note, ...)
{
    char words[SP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, note);
    (void)vsnprintf(words, sizeof words, note, arguments);
    va_end(arguments);
    char *text = json_dumps(chart, JSON_COMPACT | JSON_REAL_PRECISION(5));
    json_decref(chart);
    sp_put(out, "<figure%s>", width == SP_FULL_WIDTH ? " class=wide" : "");
    sp_put_element(out, "<figcaption><b>", title, "</b> ");
    sp_put_element(out, "", text ? words : "Not drawn: out of memory.", "</figcaption>");
    if (text) {
        sp_put_element(out, "<div class=plot><canvas role=img aria-label=\"", title,
                       "\"></canvas></div>\n<script type=application/json>");
        put_data(out, text);
        sp_put(out, "</script>");
    }
    sp_put(out, "</figure>\n");
    free(text);
}

json_t *sp_chart_number(double value)
{
    if (!isfinite(value))
        return json_null();
    return value == rint(value) && fabs(value) < 1e9 ? json_integer((json_int_t)value)
                                                     : json_real(value);
}

json_t *sp_chart_real(sp_real real, double scale)
{
    return sp_chart_number(real.known ? real.value * scale : NAN);
}

json_t *sp_chart_series(json_t *list, const char *name, const char *style)
{
    json_t *series =
        json_pack("{s:o,s:s,s:[]}", "name", sp_json_text(name), "style", style, "points");
    return json_array_append_new(list, series) == 0 ? json_object_get(series, "points") : NULL;
}

void sp_chart_point(json_t *points, double x, json_t *y)
{
    json_array_append_new(points, json_pack("[o,o]", sp_chart_number(x), y));
}

sp_time_unit sp_time_unit_for(double span_ps)
{
    return span_ps < 5e6   ? (sp_time_unit){"ns", 1e3}
           : span_ps < 5e9 ? (sp_time_unit){"µs", 1e6}
                           : (sp_time_unit){"ms", 1e9};
}
