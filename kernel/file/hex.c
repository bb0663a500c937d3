/* Memory images in the forms of $readmemh and Intel HEX. A file is read twice, and only the second
 * reading stores. */
#include "kernel/file/scanner.h"

#include <edgewise/hex.h>
#include <edgewise/sim.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 256 << 20 };

typedef struct loader {
    ew_sim *sim;
    const char *path, *text;
    const char *at, *item; /* the next byte, and the start of the word or record being read */
    uint64_t base;
    unsigned char *memory; /* NULL in the first reading */
    size_t count, word_size;
    bool has_data;
} loader;

EW_PRINTF(2, 3) static bool fail(const loader *self, const char *format, ...)
{
    ew_error cause;
    size_t line = 1;
    va_list arguments;

    for (const char *letter = self->text; letter < self->item; letter++)
        line += *letter == '\n';
    va_start(arguments, format);
    ew_error_vset(&cause, EW_ERR_FORMAT, format, arguments);
    va_end(arguments);
    ew_sim_fail(self->sim, EW_ERR_FORMAT, "%s:%zu: %s", self->path, line, cause.message);
    return false;
}

/* -1 for any other character. */
static int digit_value(char character)
{
    char lower = ew__lower(character);

    if (ew__is_digit(character))
        return character - '0';
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* Each word has `parts` addresses: one, or one for each byte. */
static bool store(loader *self, uint64_t address, size_t parts, uint64_t value)
{
    if (address < self->base || (address - self->base) / parts >= self->count)
        return fail(self,
                    "address 0x%" PRIx64 " is outside the memory, which is 0x%" PRIx64
                    " to 0x%" PRIx64,
                    address, self->base, self->base + self->count * parts - 1);

    size_t size = self->word_size / parts;
    size_t first = (size_t)(address - self->base) * size;
    size_t flip = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? self->word_size - 1 : 0;

    for (size_t i = 0; self->memory && i < size; i++, value >>= 8)
        self->memory[(first + i) ^ flip] = (unsigned char)value;
    self->has_data = true;
    return true;
}

/* Passes spaces and comments, and starts an item. False at the end, and on failure. */
static bool next_item(loader *self)
{
    for (;;) {
        while (*self->at && ew__is_space(*self->at))
            self->at++;
        self->item = self->at;
        if (strncmp(self->at, "//", 2) == 0) {
            self->at += strcspn(self->at, "\n");
        } else if (strncmp(self->at, "/*", 2) == 0) {
            for (self->at += 2; strncmp(self->at, "*/", 2) != 0; self->at++)
                if (!*self->at)
                    return fail(self, "this comment is never closed");
            self->at += 2;
        } else {
            return *self->at != '\0';
        }
    }
}

static bool read_number(loader *self, size_t bytes, uint64_t *value)
{
    bool has_digit = false;
    bool fits = true;

    for (*value = 0; digit_value(*self->at) >= 0 || (has_digit && *self->at == '_'); self->at++) {
        if (*self->at == '_')
            continue;
        fits = fits && !(*value >> (8 * bytes - 4));
        *value = *value << 4 | (uint64_t)digit_value(*self->at);
        has_digit = true;
    }

    bool is_whole = has_digit && (ew__is_space(*self->at) || *self->at == '/');

    if (is_whole && fits)
        return true;

    ew__quoted quoted = ew__slice_quote((ew__slice){self->item, strcspn(self->item, " \t\n")});

    return is_whole ? fail(self, "'%s' does not fit in %zu bits", quoted.text, 8 * bytes)
                    : fail(self, "'%s' is no number of the digits 0 to 9 and a to f", quoted.text);
}

static bool read_words(loader *self)
{
    uint64_t address = self->base;
    uint64_t word;

    while (next_item(self)) {
        if (*self->at == '@') {
            self->at++;
            if (!read_number(self, sizeof address, &address))
                return false;
        } else if (!read_number(self, self->word_size, &word) || !store(self, address++, 1, word)) {
            return false;
        }
    }
    return ew_sim_status(self->sim) == EW_OK;
}

enum { DATA, END, SEGMENT, START_SEGMENT, LINEAR, START_LINEAR };
enum { COUNT_AT, OFFSET_AT, TYPE_AT = 3, DATA_AT, FRAMING, LONGEST_RECORD = FRAMING + 255 };

static bool read_record(loader *self, uint8_t record[LONGEST_RECORD])
{
    static const int counts[] = {-1, 0, 2, 4, 2, 4}; /* by type; data has any */
    size_t length = 0;
    uint8_t sum = 0;

    if (*self->at++ != ':')
        return fail(self, "a record must start with a colon");
    for (;
         length < LONGEST_RECORD && digit_value(self->at[0]) >= 0 && digit_value(self->at[1]) >= 0;
         self->at += 2) {
        record[length] = (uint8_t)(digit_value(self->at[0]) * 16 + digit_value(self->at[1]));
        sum = (uint8_t)(sum + record[length++]);
    }
    if (!ew__is_space(*self->at) || length != (size_t)FRAMING + record[COUNT_AT])
        return fail(self, "the record is not the pairs of hex digits that its count says");
    if (sum)
        return fail(self, "the record's checksum is wrong");
    if (record[TYPE_AT] > START_LINEAR ||
        (record[TYPE_AT] != DATA && record[COUNT_AT] != counts[record[TYPE_AT]]))
        return fail(self, "there is no record of type %u with %u bytes", record[TYPE_AT],
                    record[COUNT_AT]);
    return true;
}

static uint64_t big_endian(const uint8_t *pair)
{
    return (uint64_t)pair[0] << 8 | pair[1];
}

static bool read_records(loader *self)
{
    uint8_t record[LONGEST_RECORD] = {0};
    uint64_t origin = 0;
    uint64_t offset_mask = UINT64_MAX; /* offsets wrap within a segment */

    while (next_item(self) && read_record(self, record)) {
        unsigned type = record[TYPE_AT];

        if (type == END)
            return next_item(self) ? fail(self, "there is more after the end record") : true;
        if (type == SEGMENT || type == LINEAR) {
            origin = big_endian(record + DATA_AT) << (type == SEGMENT ? 4 : 16);
            offset_mask = type == SEGMENT ? UINT16_MAX : UINT64_MAX;
        }
        for (size_t i = 0; type == DATA && i < record[COUNT_AT]; i++)
            if (!store(self, origin + ((big_endian(record + OFFSET_AT) + i) & offset_mask),
                       self->word_size, record[DATA_AT + i]))
                return false;
    }
    return fail(self, "there is no end record; the file may have been cut short");
}

static bool read_image(loader *self)
{
    self->at = self->text;
    if (next_item(self) && !(*self->at == ':' ? read_records(self) : read_words(self)))
        return false;
    return self->has_data ? ew_sim_status(self->sim) == EW_OK : fail(self, "the file has no data");
}

ew_status ew_load_hex(ew_sim *sim, const char *path, uint64_t base, void *memory, size_t count,
                      size_t word_size)
{
    ew_error error;

    if (!path || !memory || !count || word_size > 8 || __builtin_popcountll(word_size) != 1)
        ew_sim_fail(sim, EW_ERR_ARGUMENT,
                    "ew_load_hex() needs a path, and a memory with words of 1, 2, 4 or 8 bytes");
    if (ew_sim_status(sim) != EW_OK)
        return ew_sim_status(sim);

    char *text = ew_text_load(path, LARGEST_FILE, NULL, &error);
    loader self = {sim, path, text, .base = base, .count = count, .word_size = word_size};

    if (!text)
        return ew_sim_fail(sim, error.status, "%s", error.message);
    if (read_image(&self)) {
        self.memory = memory;
        read_image(&self);
    }
    free(text);
    return ew_sim_status(sim);
}
