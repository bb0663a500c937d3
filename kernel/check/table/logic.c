/* Slices and conditions, which are plain logic and settle in deltas like any other. */
#include "kernel/check/table/derive.h"
#include "kernel/core/control/family.h"

typedef struct slice {
    ew_signal *bus, *out;
    unsigned low, width;
} slice;

static void cut_integer(ew_process *self, void *data)
{
    const slice *part = data;

    (void)self;
    ew_write_int(part->out,
                 (ew_read_int(part->bus) >> part->low) & (UINT64_MAX >> (64 - part->width)));
}

static void cut_vector(ew_process *self, void *data)
{
    const slice *part = data;

    (void)self;
    if (part->width == 1)
        ew_write(part->out, ew_read_vector_bit(part->bus, part->low));
    for (unsigned i = 0; part->width > 1 && i < part->width; i++)
        ew_write_vector_bit(part->out, i, ew_read_vector_bit(part->bus, part->low + i));
}

static bool is_bus(const ew_sim *sim, const ew_signal *bus)
{
    return bus && ew_signal_sim(bus) == sim &&
           (ew_signal_get_kind(bus) == EW_INT || ew_signal_get_kind(bus) == EW_VECTOR);
}

ew_signal *ew_slice_new(ew_module *module, const char *name, ew_signal *bus, unsigned high,
                        unsigned low)
{
    ew_sim *sim = module ? ew_module_sim(module) : NULL;
    slice *part = sim ? ew_alloc(sim, sizeof *part) : NULL;

    if (!part)
        return NULL;
    if (!is_bus(sim, bus))
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "only an integer or a vector can be sliced");
    else if (high >= ew_signal_width(bus) || low > high || high - low >= 64)
        ew_sim_fail(sim, EW_ERR_ARGUMENT,
                    "%s has bits %u down to 0, of which a slice takes at most 64; not %u to %u",
                    ew_signal_name(bus), ew_signal_width(bus) - 1, high, low);
    if (ew_sim_status(sim) != EW_OK)
        return NULL;

    bool is_vector = ew_signal_get_kind(bus) == EW_VECTOR;
    *part = (slice){.bus = bus, .low = low, .width = high - low + 1};
    part->out = high == low ? ew_bit_new(module, name, EW_X)
                : is_vector ? ew_vector_new(module, name, part->width)
                            : ew_int_new(module, name, part->width, 0);
    if (part->out)
        ew_sensitive(
            ew__disown(ew_method_new(module, "slice", is_vector ? cut_vector : cut_integer, part)),
            bus, EW_CHANGE);
    return ew_sim_status(sim) == EW_OK ? part->out : NULL;
}

bool ew__term_is_valid(ew_sim *sim, const ew_term *term)
{
    if (!term->signal || ew_signal_sim(term->signal) != sim || ew__event_of(term->signal))
        ew_sim_fail(sim, EW_ERR_ARGUMENT,
                    "a condition needs levels of signals of its own simulation, and not edges");
    else if (ew_signal_get_kind(term->signal) == EW_REAL || ew_signal_width(term->signal) > 64)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a condition needs 1 to 64 bits, which %s is not",
                    ew_signal_name(term->signal));
    return ew_sim_status(sim) == EW_OK;
}

typedef struct condition {
    ew_signal *out;
    size_t count;
    ew_term terms[];
} condition;

static bool has_x(ew_signal *signal, ew_signal_kind kind)
{
    if (kind == EW_VECTOR)
        return strchr(ew_read_vector(signal), 'x');
    return kind == EW_BIT && ew_read(signal) == EW_X;
}

static void evaluate(ew_process *self, void *data)
{
    const condition *all = data;
    ew_logic holds = EW_1;

    (void)self;
    for (size_t i = 0; i < all->count && holds != EW_0; i++) {
        ew_signal *signal = all->terms[i].signal;
        ew_signal_kind kind = ew_signal_get_kind(signal);

        if (!ew__term_holds(&all->terms[i], kind))
            holds = has_x(signal, kind) ? EW_X : EW_0;
    }
    ew_write(all->out, holds);
}

ew_signal *ew_condition_new(ew_module *module, const char *name, const ew_term *terms, size_t count)
{
    ew_sim *sim = module ? ew_module_sim(module) : NULL;
    condition *all = sim ? ew_alloc(sim, sizeof *all + count * sizeof *terms) : NULL;
    ew_process *process =
        all ? ew__disown(ew_method_new(module, "condition", evaluate, all)) : NULL;

    if (!process)
        return NULL;
    all->out = ew_bit_new(module, name, EW_X);
    for (; all->count < count && ew__term_is_valid(sim, &terms[all->count]); all->count++) {
        all->terms[all->count] = terms[all->count];
        ew_sensitive(process, terms[all->count].signal, EW_CHANGE);
        if (ew__is_state(terms[all->count].signal))
            ew__bequeath(ew__find_deriver(sim), all->out,
                         ew__next_wavering(terms[all->count].signal, &(size_t){0}));
    }
    return ew_sim_status(sim) == EW_OK ? all->out : NULL;
}
