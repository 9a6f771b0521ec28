/* Progress on standard error. On a terminal, a thread redraws one line, so that it moves even
 * during a single long case. That thread only formats and writes, so it holds no lock that a forked
 * worker could need. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/cli.h"

#define WIPE "\r\033[K"

enum { BAR = 24, NS_A_SECOND = 1000000000, REDRAW_NS = NS_A_SECOND / 4 };

static struct {
    pthread_mutex_t lock;
    pthread_cond_t ended;
    pthread_t thread;
    bool is_busy, is_drawn;
    time_t began;
    char what[64];
    size_t done, total;
} line = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .is_busy = false};

static bool is_terminal(void)
{
    const char *kind = getenv("TERM");
    return isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
}

static void draw(void)
{
    static const char bar[BAR + 1] = "########################";
    char text[160] = WIPE;
    long seconds = time(NULL) - line.began;
    sp_append(text, sizeof text, "%ld:%02ld ", seconds / 60, seconds % 60);
    if (line.total)
        sp_append(text, sizeof text, "[%-*.*s] %zu/%zu ", BAR, (int)(BAR * line.done / line.total),
                  bar, line.done, line.total);
    sp_append(text, sizeof text, "%s", line.what);
    /* The line is cut to the terminal's width, because a wrapped line could not be erased. */
    struct winsize window;
    size_t most = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col
                      ? strlen(WIPE) + window.ws_col - 1
                      : sizeof text;
    line.is_drawn |= write(STDERR_FILENO, text, strnlen(text, most)) > 0;
}

static void *redraw(void *unused)
{
    pthread_mutex_lock(&line.lock);
    while (line.is_busy) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec += (next.tv_nsec + REDRAW_NS) / NS_A_SECOND;
        next.tv_nsec = (next.tv_nsec + REDRAW_NS) % NS_A_SECOND;
        if (pthread_cond_timedwait(&line.ended, &line.lock, &next) != 0)
            draw();
    }
    pthread_mutex_unlock(&line.lock);
    return unused;
}

static void update(const char *what, size_t done, size_t total)
{
    sp_format(line.what, sizeof line.what, "%s", what);
    line.done = done;
    line.total = total;
}

void cli_busy(const char *what)
{
    if (!is_terminal())
        return;
    pthread_mutex_lock(&line.lock);
    update(what, 0, 0);
    if (!line.is_busy) {
        line.began = time(NULL);
        line.is_busy = pthread_create(&line.thread, NULL, redraw, NULL) == 0;
    }
    pthread_mutex_unlock(&line.lock);
}

void cli_idle(void)
{
    pthread_mutex_lock(&line.lock);
    bool was_busy = line.is_busy;
    line.is_busy = false;
    pthread_cond_signal(&line.ended);
    pthread_mutex_unlock(&line.lock);
    if (was_busy)
        pthread_join(line.thread, NULL);
    if (line.is_drawn)
        (void)fputs(WIPE, stderr);
    line.is_drawn = false;
}

static void show_progress(void *context, const char *what, size_t done, size_t total)
{
    (void)context;
    if (is_terminal()) {
        pthread_mutex_lock(&line.lock);
        update(done < total ? what : "working", done, done < total ? total : 0);
        pthread_mutex_unlock(&line.lock);
    } else if (done && total > 1 &&
               (done == total || (total > 40 && 10 * done / total != 10 * (done - 1) / total))) {
        (void)fprintf(stderr, "%s: %zu of %zu\n", what, done, total);
    }
}

sp_progress cli_progress(void)
{
    return (sp_progress){show_progress, NULL};
}

sp_validation cli_validation(const cli_arguments *arguments)
{
    return (sp_validation){.threads = arguments->threads,
                           .progress = is_terminal() ? cli_progress() : (sp_progress){0}};
}
