/* Reports the rows that fail. One fault of a pin is one violation of a rule, however many rows show
 * it. The rows of one time are taken in the order of their tables, whichever ran first. */
#include "models/chip/timetable/timetable.h"

#include <edgewise/event.h>
#include <edgewise/margin.h>
#include <edgewise/sim.h>

static const char first_table_key = 0;

/* Assumed: by this much one probe may be later than another. */
static const ew_time probe_skew = 10 * EW_NS;

static ew_timetable *first_table(const ew_sim *sim)
{
    return ew_sim_data(sim, &first_table_key);
}

/* In a capture, an output may seem to stop just before the input that stops it. */
static ew_time grace_of(const ew__row *row)
{
    ew_time sample = ew_log_get_instrument(row->table->sim).sample_period;

    return sample && ew__row_excuses(row) && !ew_chip_has_model(row->table->chip)
               ? sample + probe_skew
               : 0;
}

static bool was_excused_since(const ew__row *row)
{
    uint64_t pins = grace_of(row) ? ew__row_excuses(row) : 0;

    for (size_t pin = 0; pins; pin++, pins >>= 1) {
        ew_signal *signal = pins & 1 ? ew_chip_pin(row->table->chip, pin) : NULL;
        ew_time changed = signal ? ew_last_edge(signal, EW_CHANGE) : EW_NEVER;

        if (changed != EW_NEVER && changed > row->found_at)
            return true;
    }
    return false;
}

void ew__row_fail(ew__row *row, double measured, bool overdue)
{
    ew_timetable *table = row->table;

    if (!row->failing && !row->finding &&
        (row->finding = ew_alloc(table->sim, sizeof(ew_finding)))) {
        ew__row_describe(row, measured, overdue, row->finding);
        row->found_at = overdue ? EW_NEVER : ew_now(table->sim);
        if (ew_sim_get_state(table->sim) == EW_RUNNING && grace_of(row))
            ew_notify_after(table->found, grace_of(row));
        else if (ew_sim_get_state(table->sim) == EW_RUNNING)
            ew_notify(table->found);
    }
    row->failing = true;
}

static bool is_known(const ew__row *row)
{
    for (const ew_timetable *table = first_table(row->table->sim); table; table = table->next) {
        for (size_t i = 0; i < table->row_count; i++) {
            const ew__row *other = table->rows[i];

            if (other->failing && !other->finding && other->rule == row->rule &&
                other->subject == row->subject)
                return true;
        }
    }
    return false;
}

static void report_findings(ew_process *self, void *data)
{
    ew_sim *sim = data;

    (void)self;
    for (const ew_timetable *table = first_table(sim); table; table = table->next) {
        for (size_t i = 0; i < table->row_count; i++) {
            ew__row *row = table->rows[i];

            if (!row->finding)
                continue;
            if (was_excused_since(row))
                row->failing = false;
            else if (!is_known(row))
                ew_rule_fail(row->rule, &row->finding->violation, "%s", row->finding->what);
            ew_free(sim, row->finding);
            row->finding = NULL;
        }
    }
}

void ew__timetable_enrol(ew_timetable *table)
{
    ew_process *reporter = ew_process_new(
        ew_chip_module(table->chip), "timetable's findings", report_findings, table->sim,
        &(ew_process_options){.postponed = true, .no_initial_run = true});

    ew_sensitive_event(reporter, table->found);
    table->next = first_table(table->sim);
    ew_sim_set_data(table->sim, &first_table_key, table);
}

/* A chip's tables leave together, so that none repeats what another has said. */
void ew__timetable_retire(ew_timetable *table)
{
    report_findings(NULL, table->sim);
    table->retired = true;
    for (const ew_timetable *other = first_table(table->sim); other; other = other->next) {
        if (other->chip == table->chip && !other->retired)
            return;
    }

    ew_timetable *first = first_table(table->sim);

    for (ew_timetable **link = &first; *link;) {
        if ((*link)->chip == table->chip)
            *link = (*link)->next;
        else
            link = &(*link)->next;
    }
    ew_sim_set_data(table->sim, &first_table_key, first);
}
