/* Globs, and finding the few of many that may match a name.
 *
 * A glob is filed under its stem, the text before its first wildcard. A name can only match the
 * globs under one of its own beginnings, so a search costs a look-up for each length of stem. */
#include "kernel/check/log/log.h"

/* Unlike fnmatch(), this takes brackets literally, as the names of bus bits have them. */
bool ew_glob_matches(const char *glob, const char *text)
{
    const char *star = NULL;
    const char *resume = NULL;

    while (*text) {
        if (*glob == '*') {
            star = ++glob;
            resume = text;
        } else if (*glob == '?' || *glob == *text) {
            glob++;
            text++;
        } else if (star) {
            glob = star;
            text = ++resume;
        } else {
            return false;
        }
    }
    return glob[strspn(glob, "*")] == '\0';
}

size_t ew__glob_stem(const char *glob)
{
    return glob ? strcspn(glob, "*?") : 0;
}

void ew__globs_add(ew_sim *sim, ew__globs *globs, const char *glob, void *item)
{
    size_t length = ew__glob_stem(glob);
    const char *stem = length ? glob : "";
    ew__list *filed = ew__index_find(&globs->stems, stem, length);

    if (!ew_reserve(sim, (void *)&globs->has_length, &globs->lengths, length + 1, sizeof(bool)))
        return;
    if (!filed) {
        filed = ew_alloc(sim, sizeof *filed);
        if (!ew__index_put(sim, &globs->stems, stem, length, filed))
            return;
    }
    globs->has_length[length] = true;
    ew__list_append(sim, filed, item);
}

void ew__globs_visit(const ew__globs *globs, const char *name, ew__glob_visitor *visit, void *data)
{
    for (size_t length = 0; length < globs->lengths; length++) {
        const ew__list *filed =
            globs->has_length[length] ? ew__index_find(&globs->stems, name, length) : NULL;

        for (size_t i = 0; filed && i < filed->count; i++)
            visit(filed->items[i], data);
        if (!name[length])
            break;
    }
}
