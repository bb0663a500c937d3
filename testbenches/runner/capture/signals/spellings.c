/* A name is split into words, less those that only decorate it, and compared with a pin's. */
#include "testbenches/runner/capture/signals/spellings.h"

#include "kernel/file/decimal.h"
#include "kernel/wave/capture.h"
#include "models/chip/internal.h"

#include <stdio.h>
#include <strings.h>

enum { MOST_WORDS = 8, WORD_SIZE = 24, JOINED_SIZE = MOST_WORDS * WORD_SIZE, TELLING_LETTERS = 3 };

typedef struct spelling {
    const char *pin;
    const char *spelt, *likely;
    bool takes_bus;
} spelling;

/* clang-format off */
static const spelling spellings[] = {
    {"CSYNC", "csync|compsync|compositesync", "sync|video|cvbs|composite|comp|luma|dac|vid", true},
    {"HSYNC", "hsync|hs|hsyn|horsync|horizsync|horizontalsync|synch|linesync", "h", false},
    {"VSYNC", "vsync|vs|vsyn|versync|vertsync|verticalsync|syncv", "v", false},
    {"CBLK", "cblk|cblank|compositeblanking", "blank|blanking", false},
    {"BF", "bf|burstflag", "burst|burstgate", false},
    {"DE", "de|den|dataenable|displayenable", "blank|active|visible|videoon|displayon|activevideo", false},
    {"PCLK", "pclk|pixclk|pixelclk|pixelclock|pxclk|clkpix|clkpixel|dotclk|dclk|vgaclk", "clk|clock", false},
    {"R", "r|red", "", true},
    {"G", "g|green|grn", "", true},
    {"B", "b|blue|blu", "", true},
    {"RGB", "rgb|rrggbb", "colour|color|pixel", true},
    {"SCL", "scl|iccl|icclk|twck", "sck|sclk|clk|clock", false},
    {"SDA", "sda|icdata|twd", "dat|data", false},
    {"SCK", "sck|sclk|spiclk|spiclock", "clk|clock|scl", false},
    {"CS", "cs|csb|ss|ssb|ssel|chipselect", "ce|sel", false},
    {"MOSI", "mosi|copi|pico|simo", "sdi|si|din", false},
    {"MISO", "miso|cipo|poci|somi", "sdo|so|dout", false},
    {"RX", "rx|rxd|tx|txd", "uart|serial", false},
    {"DQ", "dq|ow|owr|onewire|wire|dsb", "data", false},
    {"DIN", "din|di|datain|ws|wsb|neopixel", "dout|data|led|leds", false},
    {"FM", "fm|phim|mclk|masterclock", "clk|clock", false},
    {"SH", "sh|shiftgate", "shift", false},
    {"ICG", "icg", "", false},
};
/* clang-format on */

/* Directions, polarities, storage and the names of buses. Digits are dropped, so I2C is "ic". */
static const char *const decorations =
    "i|o|io|in|out|input|output|pin|pad|n|l|q|reg|sig|vga|tv|lcd|hdmi|dvi|video|vid|ic|iic|twi|spi|"
    "uart|usart|serial|ccd|tcd";

typedef struct words {
    char text[MOST_WORDS][WORD_SIZE];
    bool is_decoration[MOST_WORDS];
    size_t count;
} words;

static bool is_upper(char letter)
{
    return letter >= 'A' && letter <= 'Z';
}

static bool is_lower(char letter)
{
    return letter >= 'a' && letter <= 'z';
}

static bool is_in_word(char letter)
{
    return is_upper(letter) || is_lower(letter) || ew__is_digit(letter);
}

/* A numbered word that names a port or a channel is a decoration too: "PB2", "D0", "gpio5". */
static words split(const char *name)
{
    const char *dot = strrchr(name, '.');
    words found = {0};

    for (const char *at = dot ? dot + 1 : name; *at && found.count < MOST_WORDS;) {
        char *word = found.text[found.count];
        size_t size = 0;
        bool is_numbered = false;

        for (bool ends = !is_in_word(*at); !ends; at++) {
            is_numbered = ew__is_digit(*at);
            if (!is_numbered && size + 1 < WORD_SIZE)
                word[size++] = (char)ew__lower(*at);
            ends = !is_in_word(at[1]) || (is_lower(*at) && is_upper(at[1]));
        }
        at += *at && !is_in_word(*at);
        if (size == 0)
            continue;

        bool is_port = is_numbered && ((word[0] == 'p' && size <= 2) ||
                                       ew__find_choice("a|d|ch|channel|gp|gpio|dio", word) >= 0);
        found.is_decoration[found.count++] = is_port || ew__find_choice(decorations, word) >= 0;
    }
    return found;
}

/* An "n" at either end marks a signal as active low. A short word with one is another word. */
static bool is_among(const char *choices, const char *joined)
{
    size_t size = strlen(joined);
    char bare[JOINED_SIZE];

    if (size == 0 || ew__find_choice(choices, joined) >= 0)
        return size > 0;
    snprintf(bare, sizeof bare, "%.*s", (int)size - 1, joined + (joined[0] == 'n'));
    return size > 2 && (joined[0] == 'n' || joined[size - 1] == 'n') &&
           ew__find_choice(choices, bare) >= 0;
}

static const char *join(const words *name, size_t first, bool bare, char joined[JOINED_SIZE])
{
    size_t size = 0;

    joined[0] = '\0';
    for (size_t i = first; i < name->count; i++) {
        if (!bare || !name->is_decoration[i])
            size += (size_t)snprintf(joined + size, JOINED_SIZE - size, "%s", name->text[i]);
    }
    return joined;
}

/* Some decorations are names too, as in "video_out", so the first word is also tried with them. */
static bool is_called(const words *name, const char *choices)
{
    char joined[JOINED_SIZE];

    return is_among(choices, join(name, 0, false, joined)) ||
           is_among(choices, join(name, 0, true, joined)) ||
           (!joined[0] && is_among(choices, name->text[0]));
}

static const spelling *spelling_of(const char *pin)
{
    for (size_t i = 0; i < EW_COUNT(spellings); i++) {
        if (strcasecmp(spellings[i].pin, pin) == 0)
            return &spellings[i];
    }
    return NULL;
}

size_t ew__depth_of(const char *name)
{
    size_t depth = 0;

    for (; *name; name++)
        depth += *name == '.';
    return depth;
}

bool ew__takes_bus(const char *pin)
{
    return spelling_of(pin) && spelling_of(pin)->takes_bus;
}

ew__likeness ew__likeness_to(const char *pin, const ew_variable *variable)
{
    const spelling *known = spelling_of(pin);
    bool is_logic = variable->kind == EW_VARIABLE_LOGIC;
    char joined[JOINED_SIZE];

    if (!known || (!is_logic && variable->kind != EW_VARIABLE_REAL) ||
        (is_logic && variable->width > 1 && !known->takes_bus))
        return EW__UNLIKE;

    const words name = split(variable->name);
    if (is_called(&name, known->spelt))
        return EW__SPELT;
    for (size_t first = 1; first < name.count; first++) {
        if (strlen(join(&name, first, true, joined)) >= TELLING_LETTERS &&
            is_among(known->spelt, joined))
            return EW__LIKELY;
    }
    return is_called(&name, known->likely) ? EW__LIKELY : EW__UNLIKE;
}
