/* The conformance tests' shared fixture, and their main(). */
#include "stage.h"

#include <stdio.h>
#include <stdlib.h>

ew_sim *sim;
ew_module *top;
ew_event *event_a, *event_b;
ew_signal *bit, *word;

enum { MOST_NOTES = 64, NOTE_SIZE = 64 };

typedef struct entry {
    ew_time time;
    uint64_t delta;
    char text[NOTE_SIZE];
} entry;

static entry notes[MOST_NOTES];
static size_t note_count;

void open_stage(const ew_sim_options *options)
{
    close_stage();
    note_count = 0;
    sim = ew_sim_new(options);
    top = ew_top(sim);
    event_a = ew_event_new(sim);
    event_b = ew_event_new(sim);
    bit = ew_bit_new(top, "bit", EW_0);
    word = ew_int_new(top, "word", 32, 0);
    ck_assert_int_eq(ew_sim_status(sim), EW_OK);
}

void close_stage(void)
{
    ew_sim_free(sim);
    sim = NULL;
}

void note(const char *format, ...)
{
    va_list arguments;

    ck_assert_uint_lt(note_count, MOST_NOTES);
    notes[note_count] = (entry){.time = ew_now(sim), .delta = ew_delta(sim)};
    va_start(arguments, format);
    vsnprintf(notes[note_count++].text, NOTE_SIZE, format, arguments);
    va_end(arguments);
}

void note_text(void *text)
{
    note("%s", (const char *)text);
}

void note_name(ew_process *self, void *data)
{
    (void)data;
    note("%s", ew_process_name(self));
}

const char *take_notes(void)
{
    static char joined[MOST_NOTES * 2 * NOTE_SIZE];
    char *end = joined;

    *end = '\0';
    for (size_t i = 0; i < note_count; i++)
        end += sprintf(end, "%s%s@%u.%u", i ? " " : "", notes[i].text,
                       (unsigned)(notes[i].time / EW_NS), (unsigned)notes[i].delta);
    note_count = 0;
    return joined;
}

static int compare_notes(const void *left, const void *right)
{
    const entry *a = left, *b = right;

    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->delta != b->delta)
        return a->delta < b->delta ? -1 : 1;
    return strcmp(a->text, b->text);
}

const char *take_sorted_notes(void)
{
    qsort(notes, note_count, sizeof notes[0], compare_notes);
    return take_notes();
}

static ew_process *method_on_event(const char *name, ew_body *body, void *data, ew_event *event)
{
    ew_process *method =
        ew_process_new(top, name, body, data, &(ew_process_options){.no_initial_run = true});

    ew_sensitive_event(method, event);
    return method;
}

ew_process *listen_to(const char *name, ew_event *event)
{
    return method_on_event(name, note_name, NULL, event);
}

ew_process *watch(const char *name, ew_signal *signal, ew_edge edge)
{
    return ew_method_on(top, name, note_name, NULL, signal, edge);
}

ew_process *at(unsigned ns, ew_body *body, void *data)
{
    ew_event *due = ew_event_new(sim);

    ew_notify_after(due, ns * EW_NS);
    return method_on_event("at", body, data, due);
}

typedef struct planned_write {
    ew_signal *signal;
    ew_logic value;
} planned_write;

static void make_write(ew_process *self, void *data)
{
    const planned_write *write = data;

    (void)self;
    ew_write(write->signal, write->value);
}

void write_at(unsigned ns, ew_signal *signal, ew_logic value)
{
    planned_write *write = ew_alloc(sim, sizeof *write);

    *write = (planned_write){signal, value};
    ew_allow_many_writers(signal);
    at(ns, make_write, write);
}

ew_signal *new_clock(unsigned period_ns)
{
    return ew_clock_new(top, "clock", ew_every(period_ns * EW_NS));
}

void run_to(unsigned ns)
{
    ck_assert_msg(ew_run_until(sim, ns * EW_NS) == EW_OK, "%s", ew_sim_message(sim));
}

void run_out(void)
{
    ck_assert_msg(ew_run_while_active(sim, EW_NEVER) == EW_OK, "%s", ew_sim_message(sim));
}

static void open_computed(void)
{
    open_stage(NULL);
}

static void open_every_edge(void)
{
    open_stage(&(ew_sim_options){.every_edge = true});
}

/* Each area is a case of Check's, so CK_RUN_CASE picks one. */
static const struct {
    const char *name;
    void (*add)(TCase *tests);
    void (*open)(void);
} areas[] = {
    {"rules", add_scheduler_rules, open_computed},
    {"rules-every-edge", add_scheduler_rules, open_every_edge},
    {"threads", add_thread_tests, open_computed},
    {"threads-every-edge", add_thread_tests, open_every_edge},
    {"control", add_control_tests, open_computed},
    {"control-every-edge", add_control_tests, open_every_edge},
    {"family", add_family_tests, open_computed},
    {"exceptions", add_exception_tests, open_computed},
    {"reuse", add_reuse_tests, open_computed},
    {"vectors", add_vector_tests, open_computed},
    {"transactions", add_transaction_tests, open_computed},
    {"corners", add_corner_tests, open_computed},
    {"corners-every-edge", add_corner_tests, open_every_edge},
    {"signals", add_signal_tests, open_computed},
    {"channels", add_channel_tests, open_computed},
    {"lifecycle", add_lifecycle_tests, open_computed},
    {"misuse", add_misuse_tests, open_computed},
    {"overflow", add_overflow_tests, open_computed},
    {"allocation", add_allocation_tests, open_computed},
    {"parallel", add_parallel_tests, open_computed},
    {"scale", add_scale_tests, open_computed},
};

int main(void)
{
    enum { HANG_SECONDS = 120 };
    Suite *suite = suite_create("conformance");

    for (size_t i = 0; i < EW_COUNT(areas); i++) {
        TCase *tests = tcase_create(areas[i].name);

        tcase_set_timeout(tests, HANG_SECONDS);
        tcase_set_tags(tests, areas[i].name);
        tcase_add_checked_fixture(tests, areas[i].open, close_stage);
        areas[i].add(tests);
        suite_add_tcase(suite, tests);
    }

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
