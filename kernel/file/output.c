/* Output files that replace their target only once they are whole. Where the file system allows,
 * one has no name until then, so that even a kill leaves nothing behind. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for O_TMPFILE */
#include "kernel/file/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_ATTEMPTS = 1000, NEW_FILE_MODE = 0666, PERMISSIONS = 0777 };

struct ew_output {
    FILE *stream;
    int failure;              /* the errno value of the first one */
    char path[PATH_MAX];      /* as the user gave it */
    char target[PATH_MAX];    /* with links followed */
    char temporary[PATH_MAX]; /* empty if there is none */
    int nameless;             /* a descriptor that keeps a file with no name alive, or -1 */
};

/* How much of a path names its folder, the last slash included. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? (int)(slash - path) + 1 : 0;
}

/* Follows links, even to a file that does not exist yet. Returns an errno value. */
static int follow_links(const char *path, char target[PATH_MAX])
{
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int links = 0; links < MOST_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target, link, sizeof link - 1);

        if (length <= 0)
            return 0;
        link[length] = '\0';
        int kept = link[0] == '/' ? 0 : folder_length(target);
        if (kept + length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length + 1);
    }
    return ELOOP;
}

static bool same_inode(const struct stat *first, const struct stat *second)
{
    return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

/* The standard stream that already leads to this file, or -1. Replacing the file would lose what
 * else is written there. */
static int standard_stream(const struct stat *file)
{
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat stream;

        if (fstat(descriptor, &stream) == 0 && same_inode(&stream, file))
            return descriptor;
    }
    return -1;
}

typedef struct descriptor_path {
    char text[sizeof "/proc/self/fd/-2147483648"];
} descriptor_path;

static descriptor_path path_of(int descriptor)
{
    descriptor_path path;

    (void)snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", descriptor);
    return path;
}

/* Finds a free name beside the target: for the nameless file, which gives 0, or else for a new
 * one, which gives its descriptor. -1 on failure, with errno set. */
static int take_name(ew_output *output)
{
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (snprintf(output->temporary, PATH_MAX, "%.*s.edgewise-%ld-%d.tmp",
                     folder_length(output->target), output->target, (long)getpid(),
                     attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            break;
        }
        int result =
            output->nameless >= 0
                ? linkat(AT_FDCWD, path_of(output->nameless).text, AT_FDCWD, output->temporary,
                         AT_SYMLINK_FOLLOW)
                : open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
        if (result >= 0)
            return result;
        if (errno != EEXIST)
            break;
    }
    output->temporary[0] = '\0';
    return -1;
}

/* -1 if the file system has no nameless files, or there is no /proc to name one through. */
static int open_nameless(const char *target)
{
    char folder[PATH_MAX + 1];

    (void)snprintf(folder, sizeof folder, "%.*s.", folder_length(target), target);

    int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
    if (descriptor < 0 || access(path_of(descriptor).text, F_OK) == 0)
        return descriptor;
    close(descriptor);
    return -1;
}

static int open_temporary(ew_output *output)
{
    errno = follow_links(output->path, output->target);
    if (errno)
        return -1;
    output->nameless = open_nameless(output->target);
    return output->nameless >= 0 ? fcntl(output->nameless, F_DUPFD_CLOEXEC, 0) : take_name(output);
}

/* A descriptor, or -1 with errno set. */
static int open_descriptor(ew_output *output)
{
    struct stat file;

    if (strcmp(output->path, "-") == 0)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (stat(output->path, &file) != 0)
        return errno == ENOENT && output->path[0] ? open_temporary(output) : -1;

    int standard = standard_stream(&file);
    if (standard >= 0)
        return fcntl(standard, F_DUPFD_CLOEXEC, 0);
    if (!S_ISREG(file.st_mode) || file.st_nlink == 0)
        return open(output->path, O_WRONLY | O_CLOEXEC);
    if (access(output->path, W_OK) != 0)
        return -1;

    int descriptor = open_temporary(output);
    if (descriptor >= 0)
        (void)fchmod(descriptor, file.st_mode & PERMISSIONS); /* some file systems have none */
    return descriptor;
}

ew_status ew__output_fail(ew_output *output, int cause, ew_error *error)
{
    if (!output->failure)
        output->failure = cause ? cause : EIO;
    return ew_error_set(error, EW_ERR_IO, "%s: cannot write: %s", output->path,
                        strerror(output->failure));
}

ew_output *ew_output_open(const char *path, ew_error *error)
{
    ew_output *output = calloc(1, sizeof *output);

    if (!output) {
        ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory", path);
        return NULL;
    }
    output->nameless = -1;

    bool fits = snprintf(output->path, PATH_MAX, "%s", path) < PATH_MAX;
    int descriptor = fits ? open_descriptor(output) : -1;
    if (descriptor >= 0)
        output->stream = fdopen(descriptor, "wb");
    if (output->stream)
        return output;

    ew__output_fail(output, fits ? errno : ENAMETOOLONG, error);
    if (descriptor >= 0)
        close(descriptor);
    ew_output_free(output);
    return NULL;
}

FILE *ew_output_stream(ew_output *output)
{
    return output->stream;
}

const char *ew_output_path(const ew_output *output)
{
    return output->path;
}

ew_status ew_output_finish(ew_output *output, ew_error *error)
{
    if (output->stream) {
        /* After an earlier failed write, errno is the best witness that is left. */
        if (fflush(output->stream) != 0 || ferror(output->stream))
            ew__output_fail(output, errno, NULL);
        if (fclose(output->stream) != 0)
            ew__output_fail(output, errno, NULL);
        output->stream = NULL;
    }
    return output->failure ? ew__output_fail(output, output->failure, error) : EW_OK;
}

ew_status ew_output_commit(ew_output *const *outputs, size_t count, ew_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (outputs[i] && ew_output_finish(outputs[i], error) != EW_OK)
            return EW_ERR_IO;
    }
    for (size_t i = 0; i < count; i++) {
        if (!outputs[i] || outputs[i]->nameless < 0)
            continue;
        if (take_name(outputs[i]) != 0)
            return ew__output_fail(outputs[i], errno, error);
        close(outputs[i]->nameless);
        outputs[i]->nameless = -1;
    }
    for (size_t i = 0; i < count; i++) {
        ew_output *output = outputs[i];

        if (!output || !output->temporary[0])
            continue;
        if (rename(output->temporary, output->target) != 0)
            return ew__output_fail(output, errno, error);
        output->temporary[0] = '\0';
    }
    return EW_OK;
}

void ew_output_free(ew_output *output)
{
    if (!output)
        return;
    if (output->stream)
        (void)fclose(output->stream);
    if (output->nameless >= 0)
        close(output->nameless);
    if (output->temporary[0])
        unlink(output->temporary);
    free(output);
}

void ew__reserve_standard_streams(void)
{
    /* Each is opened the wrong way round, so that using it still fails. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            (void)(descriptor == STDIN_FILENO ? open("/dev/null", O_WRONLY) : open("/", O_RDONLY));
}

/* Finds the folder and the name that a file would have. */
static bool locate(const char *path, struct stat *folder, char name[PATH_MAX])
{
    char target[PATH_MAX];

    if (follow_links(path, target) != 0)
        return false;
    int length = folder_length(target);
    (void)snprintf(name, PATH_MAX, "%s", target + length);
    target[length] = '\0';
    return stat(length ? target : ".", folder) == 0;
}

bool ew_same_file(const char *first, const char *second)
{
    struct stat files[2];
    char names[2][PATH_MAX];

    if (strcmp(first, "-") == 0 || strcmp(second, "-") == 0)
        return false;
    if (stat(first, &files[0]) == 0 && stat(second, &files[1]) == 0)
        return S_ISREG(files[0].st_mode) && same_inode(&files[0], &files[1]);
    return locate(first, &files[0], names[0]) && locate(second, &files[1], names[1]) &&
           same_inode(&files[0], &files[1]) && strcmp(names[0], names[1]) == 0;
}
