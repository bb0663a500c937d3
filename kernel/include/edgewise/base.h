/* Statuses, errors and the conventions that every other header follows.
 *
 * Names: THING_new makes one, THING_count and THING_at list them, and THING_find looks one up. A
 * getter is named for what it gives, with "get" only where a type or a setter has that name.
 *
 * Arguments: the object acted on comes first, then inputs, then outputs, then an ew_error.
 * A zeroed or NULL options struct means the defaults. Strings and structs are copied.
 *
 * Ownership: whatever is made from an ew_sim or an ew_module belongs to the simulation and is
 * freed with it. Anything else has a _free or _close function, which accepts NULL.
 *
 * Errors: a simulation keeps its first error and then refuses to run. Its constructors return
 * NULL on failure and its set-up calls accept that NULL, so a circuit can be built unchecked and
 * judged by the status of ew_run(). Calls that have no simulation fill in an ew_error. */
#ifndef EDGEWISE_BASE_H
#define EDGEWISE_BASE_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The libraries export what is declared between these two, and nothing else. */
#ifdef __cplusplus
#define EW_BEGIN_DECLS                                                                             \
    extern "C" {                                                                                   \
    _Pragma("GCC visibility push(default)")
#define EW_END_DECLS                                                                               \
    _Pragma("GCC visibility pop")                                                                  \
    }
#else
#define EW_BEGIN_DECLS _Pragma("GCC visibility push(default)")
#define EW_END_DECLS _Pragma("GCC visibility pop")
#endif

#define EW_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define EW_COUNT(array) (sizeof(array) / sizeof((array)[0]))

EW_BEGIN_DECLS

#define EW_VERSION "1.1.0"

/* The version of the library in use, which may be later than EW_VERSION. */
const char *ew_version(void);

#define EW_STATUSES(X)                                                                             \
    X(EW_OK, "no error")                                                                           \
    X(EW_ERR_MEMORY, "out of memory")                                                              \
    X(EW_ERR_ARGUMENT, "invalid argument")                                                         \
    X(EW_ERR_STATE, "not allowed now")                                                             \
    X(EW_ERR_NAME, "unknown, ambiguous or repeated name")                                          \
    X(EW_ERR_TIME, "time past the limit of 5.1 hours")                                             \
    X(EW_ERR_WRITER, "second writer of a signal")                                                  \
    X(EW_ERR_LOOP, "zero-delay loop")                                                              \
    X(EW_ERR_PORT, "unbound or mismatched port")                                                   \
    X(EW_ERR_STACK, "thread stack overflow")                                                       \
    X(EW_ERR_IO, "input or output failed")                                                         \
    X(EW_ERR_FORMAT, "malformed input")                                                            \
    X(EW_ERR_LIMIT, "input past a stated limit")

#define EW__STATUS_NAME(name, text) name,
typedef enum ew_status { EW_STATUSES(EW__STATUS_NAME) } ew_status;

/* A few words for a status, in static storage. */
const char *ew_status_text(ew_status status);

enum { EW_ERROR_SIZE = 1024 };

/* A status with a message for people: "FILE:LINE:COLUMN: cause; what would help". */
typedef struct ew_error {
    ew_status status;
    char message[EW_ERROR_SIZE];
} ew_error;

/* Fills in `error`, which may be NULL, and returns `status`. The arguments may point into the
 * old message, so that a caller can put a place in front of it. */
ew_status ew_error_set(ew_error *error, ew_status status, const char *format, ...) EW_PRINTF(3, 4);
ew_status ew_error_vset(ew_error *error, ew_status status, const char *format, va_list arguments)
    EW_PRINTF(3, 0);

/* Finds the valid name nearest to a mistyped one. Start from {.typed = text}, offer each valid
 * name, then read `best`: NULL only if nothing was offered. The names are not copied. */
typedef struct ew_nearest {
    const char *typed;
    const char *best;
    size_t distance; /* edits from `typed` to `best`, letter case aside */
} ew_nearest;

void ew_nearest_offer(ew_nearest *nearest, const char *name);

/* Advances a seeded stream and returns 64 random bits, the same on every machine. */
uint64_t ew_random(uint64_t *state);

typedef struct ew_sim ew_sim;
typedef struct ew_module ew_module;
typedef struct ew_event ew_event;
typedef struct ew_signal ew_signal;
typedef struct ew_process ew_process;

typedef void ew_callback(void *data);

EW_END_DECLS
#endif
