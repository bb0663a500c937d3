/* The one reader of decimal numbers, for times, settings and instruments' files alike. */
#include <edgewise/number.h>
#include <string.h>

enum { LARGEST_EXPONENT = 9999, GROUP_DIGITS = 3 };

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* Takes a run of digits, and returns how many there were. */
static inline int take_digits(const char **at, const char *end, ew_decimal *number)
{
    const char *start = *at;
    const char *next = start;

    for (; next < end && is_digit(*next); next++) {
        uint64_t digit = (uint64_t)(*next - '0');

        if (number->digits < UINT64_MAX / 10 ||
            (number->digits == UINT64_MAX / 10 && digit <= UINT64_MAX % 10 && !number->exponent))
            number->digits = number->digits * 10 + digit;
        else
            number->exponent++;
    }
    *at = next;
    return (int)(next - start);
}

static size_t prefix_size(const char *at, const char *end, const char *prefix)
{
    size_t size = strlen(prefix);

    return (size_t)(end - at) >= size && memcmp(at, prefix, size) == 0 ? size : 0;
}

/* The size of a space or an apostrophe that groups digits, or 0. */
static size_t gap_size(const char *at, const char *end)
{
    static const char *const gaps[] = {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};

    for (size_t i = 0; i < EW_COUNT(gaps); i++) {
        size_t size = prefix_size(at, end, gaps[i]);

        if (size && at + size < end && is_digit(at[size]))
            return size;
    }
    return 0;
}

static bool take_sign(const char **at, const char *end)
{
    if (*at < end && (**at == '-' || **at == '+'))
        return *(*at)++ == '-';

    size_t minus = *at < end && !is_digit(**at) ? prefix_size(*at, end, "\u2212") : 0;
    *at += minus;
    return minus > 0;
}

static void take_exponent(const char **at, const char *end, ew_decimal *number)
{
    if (*at == end || (**at != 'e' && **at != 'E'))
        return;

    const char *next = *at + 1;
    bool negative = take_sign(&next, end);
    int exponent = 0;

    for (; next < end && is_digit(*next); *at = ++next) {
        if (exponent < LARGEST_EXPONENT)
            exponent = exponent * 10 + (*next - '0');
    }
    number->exponent += negative ? -exponent : exponent;
}

const char *ew_decimal_scan(const char *text, const char *end, bool loose, ew_decimal *number)
{
    const char *at = text;
    char mark = '\0'; /* the latest point or comma, unless it proved to group digits */
    int decimals = 0;

    *number = (ew_decimal){.negative = take_sign(&at, end)};

    int run = take_digits(&at, end, number);
    int total = run;
    while (at < end && *at != 'e' && *at != 'E') {
        bool is_mark = *at == '.' || (loose && *at == ',');
        size_t size = is_mark ? 1 : loose ? gap_size(at, end) : 0;

        if (size == 0 || (mark && (!loose || run != GROUP_DIGITS)) ||
            (!is_mark && run > GROUP_DIGITS))
            break;
        if (is_mark) {
            mark = (char)(mark == *at ? '\0' : *at);
            decimals = 0;
        }
        at += size;
        run = take_digits(&at, end, number);
        total += run;
        decimals += mark ? run : 0;
    }
    if (total == 0)
        return NULL;
    number->exponent -= decimals;
    take_exponent(&at, end, number);
    return at;
}
