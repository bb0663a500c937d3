/* Folds a set of runs into a few lines such as "standard = pal and line = 20, 332..333".
 *
 * The runs with one value of an axis form a block. Values whose blocks fail alike share a line,
 * and the rest of that line comes from folding their common block along the later axes. */
#include "testbenches/runner/sweep/digest.h"

enum { MOST_LINES = 12, MOST_RANGES = 24 };

/* The values of an axis whose blocks are like that of the value `first`. */
typedef struct likeness {
    uint64_t base;  /* the first run of the axis's first block */
    uint64_t block; /* runs in each */
    uint64_t first;
} likeness;

typedef struct folder {
    FILE *stream;
    ew__escaping escaping;
    const ew__digest *digest;
    uint32_t causes;
    const char *before, *after;
    likeness chosen[1 + EW__MOST_AXES];
    size_t lines;
} folder;

static bool fails(const folder *self, uint64_t run)
{
    return (self->digest->blame[run] & self->causes) != 0;
}

static bool any_fails(const folder *self, uint64_t first, uint64_t count)
{
    for (uint64_t i = 0; i < count; i++) {
        if (fails(self, first + i))
            return true;
    }
    return false;
}

static bool is_like(const folder *self, const likeness *like, uint64_t value)
{
    for (uint64_t i = 0; i < like->block; i++) {
        if (fails(self, like->base + like->first * like->block + i) !=
            fails(self, like->base + value * like->block + i))
            return false;
    }
    return true;
}

static void print_values(const folder *self, const ew__axis *axis, const likeness *like)
{
    size_t ranges = 0;
    ew__phrase scratch;

    for (uint64_t value = like->first; value < axis->count; value++) {
        uint64_t start = value;

        if (!is_like(self, like, value))
            continue;
        if (ranges == MOST_RANGES) {
            fputs(" and more", self->stream);
            return;
        }
        while (value + 1 < axis->count && ew__axis_joins(axis, value) &&
               is_like(self, like, value + 1))
            value++;
        ew__print(self->stream, self->escaping, ranges++ ? ", %s" : "%s",
                  ew__axis_value(axis, start, &scratch));
        if (value > start)
            ew__print(self->stream, self->escaping, "..%s", ew__axis_value(axis, value, &scratch));
    }
}

static void print_line(folder *self)
{
    const ew__plan *plan = self->digest->plan;

    fputs(self->before, self->stream);
    if (self->lines++ == MOST_LINES) {
        fputs("other combinations too", self->stream);
    } else if (!plan->axis_count) {
        ew__plan_print_run(self->stream, self->escaping, plan, 0);
    } else {
        for (size_t i = 0; i < plan->axis_count; i++) {
            ew__print(self->stream, self->escaping,
                      i ? " and %s = " : "%s = ", plan->axes[i]->name);
            print_values(self, plan->axes[i], &self->chosen[i]);
        }
    }
    fputs(self->after, self->stream);
}

/* Folds the `count` runs from `base` along the axes from `depth`. Some of them fail. */
static void fold(folder *self, size_t depth, uint64_t base, uint64_t count)
{
    const ew__plan *plan = self->digest->plan;
    likeness told[MOST_LINES + 1]; /* each gives at least one line */
    size_t told_count = 0;

    if (depth == plan->axis_count) {
        print_line(self);
        return;
    }
    uint64_t block = count / plan->axes[depth]->count;
    for (uint64_t value = 0; value < plan->axes[depth]->count && self->lines <= MOST_LINES;
         value++) {
        bool is_new = any_fails(self, base + value * block, block);

        for (size_t i = 0; is_new && i < told_count; i++)
            is_new = !is_like(self, &told[i], value);
        if (!is_new)
            continue;
        self->chosen[depth] = told[told_count++] = (likeness){base, block, value};
        fold(self, depth + 1, base + value * block, block);
    }
}

void ew__print_folded(FILE *stream, ew__escaping escaping, const ew__digest *digest,
                      uint32_t causes, const char *before, const char *after)
{
    folder self = {.stream = stream,
                   .escaping = escaping,
                   .digest = digest,
                   .causes = causes,
                   .before = before,
                   .after = after};

    if (any_fails(&self, 0, digest->plan->total))
        fold(&self, 0, 0, digest->plan->total);
}
