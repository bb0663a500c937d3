/* Turning the encodings that editors and spreadsheets save into UTF-8. */
#include "kernel/file/unicode.h"

#include <stdlib.h>
#include <string.h>

enum {
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATES_END = 0xE000,
    REPLACEMENT = 0xFFFD,
    FIRST_PAIRED = 0x10000,
    LAST_CHARACTER = 0x10FFFF,
    LONGEST_UTF8 = 4
};

ew__encoding ew__encoding_detect(const unsigned char *head, size_t size)
{
    static const struct {
        const char *mark;
        ew__encoding encoding;
    } marks[] = {
        {"\xFF\xFE\0\0", {4, false, 4}}, {"\0\0\xFE\xFF", {4, true, 4}},
        {"\xEF\xBB\xBF", {1, false, 3}}, {"\xFF\xFE", {2, false, 2}},
        {"\xFE\xFF", {2, true, 2}},
    };

    for (size_t i = 0; i < EW_COUNT(marks); i++) {
        size_t mark_size = marks[i].encoding.mark_size;

        if (size >= mark_size && memcmp(head, marks[i].mark, mark_size) == 0)
            return marks[i].encoding;
    }
    if (size >= 4 && head[0] && !head[1] && head[2] && !head[3])
        return (ew__encoding){.unit = 2};
    if (size >= 4 && !head[0] && head[1] && !head[2] && head[3])
        return (ew__encoding){.unit = 2, .big_endian = true};
    return (ew__encoding){.unit = 1};
}

static size_t put_utf8(char *text, uint32_t character)
{
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};

    if (character > LAST_CHARACTER || (character >= HIGH_SURROGATE && character < SURROGATES_END))
        character = REPLACEMENT;

    size_t size = 1U + (character >= 0x80) + (character >= 0x800) + (character >= FIRST_PAIRED);
    for (size_t i = size - 1; i > 0; i--, character >>= 6)
        text[i] = (char)(0x80 | (character & 0x3F));
    text[0] = (char)(leads[size] | character);
    return size;
}

static uint32_t get_unit(const ew__encoding *encoding, const unsigned char *bytes)
{
    uint32_t unit = 0;

    for (size_t i = 0; i < encoding->unit; i++)
        unit = unit << 8 | bytes[encoding->big_endian ? i : encoding->unit - 1 - i];
    return unit;
}

size_t ew__encoding_decode(const ew__encoding *encoding, const unsigned char *bytes, size_t size,
                           size_t *used, char *text, size_t room)
{
    size_t made = 0;
    size_t at = 0;

    while (size - at >= encoding->unit && room - made >= LONGEST_UTF8) {
        uint32_t character = get_unit(encoding, bytes + at);

        if (encoding->unit == 2 && character >= HIGH_SURROGATE && character < LOW_SURROGATE) {
            if (size - at < 4)
                break;
            uint32_t low = get_unit(encoding, bytes + at + 2);
            if (low >= LOW_SURROGATE && low < SURROGATES_END) {
                character =
                    FIRST_PAIRED + ((character - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
                at += 2;
            }
        }
        at += encoding->unit;
        made += put_utf8(text + made, character);
    }
    *used = at;
    return made;
}

size_t ew__utf8_size(const unsigned char *bytes, size_t available)
{
    char canonical[LONGEST_UTF8];

    if (bytes[0] < 0x80)
        return 1;

    size_t size = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (size > available)
        return 0;

    uint32_t character = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++)
        character = character << 6 | (bytes[i] & 0x3FU);
    return put_utf8(canonical, character) == size && memcmp(canonical, bytes, size) == 0 ? size : 0;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t from_0x80[] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

char *ew__utf8_copy(const char *text, size_t size, size_t *copy_size)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t room = size + 1;
    size_t made = 0;

    for (size_t at = 0; at < size; at++)
        room += bytes[at] >= 0x80 ? 2 : 0;

    char *copy = malloc(room);
    if (!copy)
        return NULL;
    for (size_t at = 0; at < size;) {
        size_t valid = ew__utf8_size(bytes + at, size - at);

        memcpy(copy + made, bytes + at, valid);
        made += valid ? valid : put_utf8(copy + made, from_windows_1252(bytes[at]));
        at += valid ? valid : 1;
    }
    copy[made] = '\0';
    if (copy_size)
        *copy_size = made;
    return copy;
}
