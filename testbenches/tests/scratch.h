/* A folder of its own for each test that needs files. */
#ifndef EDGEWISE_TESTS_SCRATCH_H
#define EDGEWISE_TESTS_SCRATCH_H

#include <check.h>
#include <dirent.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* With leave_scratch(), a checked fixture. */
static inline void enter_scratch(void)
{
    char path[] = "scratch-XXXXXX";

    ck_assert_ptr_nonnull(mkdtemp(path));
    ck_assert_int_eq(chdir(path), 0);
}

/* How many files there are, hidden ones too. */
static inline int count_files(bool and_remove)
{
    DIR *folder = opendir(".");
    int count = 0;

    ck_assert_ptr_nonnull(folder);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        count++;
        if (and_remove)
            unlink(entry->d_name);
    }
    if (folder)
        closedir(folder);
    return count;
}

static inline void leave_scratch(void)
{
    char path[PATH_MAX];

    count_files(true);
    ck_assert_ptr_nonnull(getcwd(path, sizeof path));
    ck_assert_int_eq(chdir(".."), 0);
    rmdir(path);
}

static inline void save_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");

    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

static inline void save_text(const char *path, const char *text)
{
    save_bytes(path, text, strlen(text));
}

#endif
