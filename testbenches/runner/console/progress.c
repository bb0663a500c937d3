/* The progress bar, and the watch for Ctrl-C. */
#include "testbenches/runner/console/progress.h"

#include "testbenches/runner/console/spin.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <uv.h>

enum { BAR_CELLS = 24, LINE_BYTES = 256, USUAL_COLUMNS = 80, LOOK_MILLISECONDS = 100 };

static const uint64_t nanoseconds = 1000000000;

void ew__progress_start(ew__progress *progress, double done)
{
    const char *terminal = getenv("TERM");

    *progress = (ew__progress){
        .enabled = isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb")),
        .started = uv_hrtime(),
        .first = done,
    };
}

static void format_span(char *text, size_t size, double seconds)
{
    unsigned long whole = (unsigned long)fmin(ceil(seconds), 1e9);

    if (whole < 60)
        snprintf(text, size, "%lu s", whole);
    else if (whole < 3600)
        snprintf(text, size, "%lu min %02lu s", whole / 60, whole % 60);
    else
        snprintf(text, size, "%lu h %02lu min", whole / 3600, whole / 60 % 60);
}

static void format_bar(char *line, const ew__progress *progress, double done, double elapsed)
{
    char cells[BAR_CELLS + 1] = {0};
    char span[32] = "?";

    if (done < 0) {
        format_span(span, sizeof span, elapsed);
        snprintf(line, LINE_BYTES, "%s so far  ", span);
        return;
    }
    done = fmin(done, 1);
    memset(cells, '.', BAR_CELLS);
    memset(cells, '#', (size_t)(done * BAR_CELLS));
    if (done > progress->first)
        format_span(span, sizeof span, elapsed * (1 - done) / (done - progress->first));
    snprintf(line, LINE_BYTES, "[%s] %3d%%  %s left  ", cells, (int)(done * 100), span);
}

void ew__progress_update(ew__progress *progress, double done, const char *format, ...)
{
    uint64_t now = progress->enabled ? uv_hrtime() : 0;

    if (!progress->enabled || now - progress->started < nanoseconds / 2 ||
        now - progress->drawn < nanoseconds / 10)
        return;

    char line[LINE_BYTES];
    struct winsize window = {0};
    va_list arguments;

    format_bar(line, progress, done, (double)(now - progress->started) / (double)nanoseconds);
    va_start(arguments, format);
    vsnprintf(line + strlen(line), sizeof line - strlen(line), format, arguments);
    va_end(arguments);
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    fprintf(stderr, "\r%.*s\033[K", (window.ws_col ? window.ws_col : USUAL_COLUMNS) - 1, line);
    progress->drawn = now;
    progress->shown = true;
}

void ew__progress_clear(ew__progress *progress)
{
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}

static const int stop_signals[] = {SIGINT, SIGTERM};

/* The loop has a thread of its own, so that a run which never comes up for air can be ended. */
struct ew__interrupt {
    uv_loop_t loop;
    uv_thread_t thread;
    uv_async_t closer;
    uv_signal_t handles[EW_COUNT(stop_signals)];
    uint64_t first; /* when the first signal came */
    atomic_bool seen;
    void (*_Atomic tell)(void);

    uv_timer_t timer;
    uv_mutex_t lock; /* for the spin */
    ew__spin spin;
};

/* One request often comes twice at once: to the process, and to its group. */
static void on_signal(uv_signal_t *handle, int number)
{
    ew__interrupt *interrupt = handle->loop->data;

    if (!atomic_exchange(&interrupt->seen, true)) {
        interrupt->first = uv_hrtime();
    } else if (uv_hrtime() - interrupt->first > nanoseconds) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void look(uv_timer_t *timer)
{
    ew__interrupt *interrupt = timer->loop->data;
    void (*tell)(void) = interrupt->tell;

    if (tell && atomic_load(&interrupt->seen))
        tell();
    uv_mutex_lock(&interrupt->lock);
    ew__spin_look(&interrupt->spin, atomic_load(&interrupt->seen));
    uv_mutex_unlock(&interrupt->lock);
}

static void close_handle(uv_handle_t *handle, void *data)
{
    (void)data;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void close_handles(uv_async_t *closer)
{
    uv_walk(closer->loop, close_handle, NULL);
}

static void serve(void *data)
{
    uv_run(data, UV_RUN_DEFAULT);
    uv_loop_close(data);
}

static ew__interrupt *open_interrupt(size_t signal_count)
{
    ew__interrupt *interrupt = calloc(1, sizeof *interrupt);

    if (!interrupt || uv_mutex_init(&interrupt->lock) || uv_loop_init(&interrupt->loop)) {
        free(interrupt);
        return NULL;
    }
    interrupt->loop.data = interrupt;
    for (size_t i = 0; i < signal_count; i++)
        if (!uv_signal_init(&interrupt->loop, &interrupt->handles[i]))
            uv_signal_start(&interrupt->handles[i], on_signal, stop_signals[i]);
    if (!uv_timer_init(&interrupt->loop, &interrupt->timer))
        uv_timer_start(&interrupt->timer, look, LOOK_MILLISECONDS, LOOK_MILLISECONDS);
    if (!uv_async_init(&interrupt->loop, &interrupt->closer, close_handles) &&
        !uv_thread_create(&interrupt->thread, serve, &interrupt->loop))
        return interrupt;
    uv_walk(&interrupt->loop, close_handle, NULL);
    serve(&interrupt->loop);
    free(interrupt);
    return NULL;
}

ew__interrupt *ew__interrupt_open(void)
{
    return open_interrupt(EW_COUNT(stop_signals));
}

ew__interrupt *ew__interrupt_open_deaf(void)
{
    return open_interrupt(0);
}

bool ew__interrupt_seen(ew__interrupt *interrupt)
{
    return interrupt && atomic_load(&interrupt->seen);
}

void ew__interrupt_watch(ew__interrupt *interrupt, const ew_sim *sim, const char *program)
{
    if (!interrupt)
        return;
    uv_mutex_lock(&interrupt->lock);
    interrupt->spin = (ew__spin){.sim = sim, .program = program};
    uv_mutex_unlock(&interrupt->lock);
}

void ew__interrupt_tell(ew__interrupt *interrupt, void (*tell)(void))
{
    if (interrupt)
        interrupt->tell = tell;
}

void ew__interrupt_close(ew__interrupt *interrupt)
{
    if (!interrupt)
        return;
    uv_async_send(&interrupt->closer);
    uv_thread_join(&interrupt->thread);
    uv_mutex_destroy(&interrupt->lock);
    free(interrupt);
}
