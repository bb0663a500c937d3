/* Waits for a signal's Nth edge. Each is a target for the signal's edge count, kept in a heap, so
 * an edge costs one comparison however many wait, and a computed signal can aim at the first. */
#include "kernel/clock/driver.h"
#include "kernel/core/thread.h"

static bool comes_before(const ew__edge_wait *a, const ew__edge_wait *b)
{
    return a->target != b->target ? a->target < b->target : a->order < b->order;
}

static void put(ew__edge_waits *waits, size_t index, ew__edge_wait wait)
{
    waits->items[index] = wait;
    wait.process->edge_wait_index = index;
}

/* Fills the hole at `index` with `wait`, moving the hole up or down until it fits. */
static void fill_hole(ew__edge_waits *waits, size_t index, ew__edge_wait wait)
{
    while (index && comes_before(&wait, &waits->items[(index - 1) / 2])) {
        put(waits, index, waits->items[(index - 1) / 2]);
        index = (index - 1) / 2;
    }
    for (size_t child = 2 * index + 1; child < waits->count; child = 2 * index + 1) {
        if (child + 1 < waits->count &&
            comes_before(&waits->items[child + 1], &waits->items[child]))
            child++;
        if (!comes_before(&waits->items[child], &wait))
            break;
        put(waits, index, waits->items[child]);
        index = child;
    }
    put(waits, index, wait);
}

void ew__add_edge_wait(ew_process *process, ew_signal *signal, ew_edge edge, uint64_t count)
{
    ew_sim *sim = process->sim;

    if (!ew__require_edge(signal, edge) || !ew__watchers_of(signal))
        return;

    ew__edge_waits *waits = &signal->parts->watchers->edge_waits[edge];

    if (!EW__GROW(sim, *waits))
        return;

    ew__edge_wait wait = {.last = count, .order = sim->edge_wait_count++, .process = process};

    if (!(process->flags & EW__DISABLED))
        wait.last = ew__later(ew_edges(signal, edge), count);
    waits->signal = signal;
    waits->edge = edge;
    process->flags |= EW__DEAF | EW__HAS_EDGE_WAIT;
    process->edge_waits = waits;
    put(waits, waits->count++, wait);
    ew__aim_edge_wait(process);
}

void ew__aim_edge_wait(ew_process *process)
{
    ew__edge_waits *waits = process->edge_waits;
    ew__edge_wait wait = waits->items[process->edge_wait_index];

    if (process->flags & EW__DISABLED)
        wait.target = UINT64_MAX;
    else if (process->run == ew__resume_unless_reset && ew__reset_is_asserted(process))
        wait.target = ew_edges(waits->signal, waits->edge) + 1;
    else
        wait.target = wait.last;
    fill_hole(waits, process->edge_wait_index, wait);
    if (process->edge_wait_index == 0)
        ew__observe(waits->signal);
}

void ew__toggle_edge_wait(ew_process *process)
{
    ew__edge_waits *waits = process->edge_waits;
    uint64_t *last = &waits->items[process->edge_wait_index].last;
    uint64_t count = ew_edges(waits->signal, waits->edge);

    *last = process->flags & EW__DISABLED ? *last - count : ew__later(*last, count);
    ew__aim_edge_wait(process);
}

/* Short of the last edge the thread wakes only to look at its resets, and its wait stands. */
void ew__reach_edge_wait(ew__edge_waits *waits)
{
    ew__edge_wait wait = waits->items[0];

    if (wait.target == wait.last) {
        ew__wake_expired(wait.process, EW_BY_EDGES);
        return;
    }
    wait.target = wait.last;
    fill_hole(waits, 0, wait);
    ew__make_runnable(wait.process);
}

/* A computed signal may still stop at the cancelled edge, and will then aim at the next. */
void ew__cancel_edge_wait(ew_process *process)
{
    ew__edge_waits *waits = process->edge_waits;

    if (process->edge_wait_index != --waits->count)
        fill_hole(waits, process->edge_wait_index, waits->items[waits->count]);
}
