/* The rule set `vga`, on made signals, and its table against edid-decode's. */
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>
#include <math.h>
#include <stdio.h>

enum { HSYNC, VSYNC, DE, PCLK, RGB, PINS };
enum { WITH_DE = 1, WITH_PCLK = 2, WITH_RGB = 4 };

static const char *const pin_names[PINS] = {"HSYNC", "VSYNC", "DE", "PCLK", "RGB"};

/* 640x480@60 as VESA DMT has it, in a modeline's parts. */
#define CLOCK "25.175 "
#define ACROSS "640 656 752 800 "
#define DOWN "480 490 492 525 "
#define LOW "-hsync -vsync"
#define VGA CLOCK ACROSS DOWN LOW

/* The signal starts at the first pixel of its picture, as a simulation's does. */
typedef struct trial {
    const char *made;       /* a modeline or a name */
    const char *violations; /* the ids after "vga.", each once, in the order of the log's rules */
    const char *words;      /* among the messages and remarks */
    unsigned with;
    const char *setting;          /* of vga.mode */
    int vsync_late, picture_late; /* in pixels */
    int long_line;                /* by how much line 100 is too long */
    int dark_line;                /* a line of the picture without DE, if not 0 */
    unsigned clocks_per_pixel;    /* if not 1 */
    const char *stuck;            /* from the middle of the run, or the start if `dead` */
    bool dead;
    double frames; /* if not 2.2 */
    ew_time sample_period;
} trial;

typedef struct source {
    const trial *trial;
    ew_vga_mode mode;
    ew_time pixel, end;
    ew_signal *pins[PINS];
} source;

static int64_t total(const ew_vga_axis *axis)
{
    return axis->active + axis->front_porch + axis->sync + axis->back_porch;
}

/* Four bars, which the lower half has the other way round. */
static uint64_t bar_at(const ew_vga_mode *mode, int64_t x, int64_t y)
{
    static const uint64_t bars[] = {0xf00, 0x0f0, 0x00f, 0x888};
    int64_t bar = 4 * x / mode->horizontal.active;

    return bars[2 * y < mode->vertical.active ? bar : 3 - bar];
}

/* CTA-861 counts lines from the start of HSYNC, and VSYNC begins there or half a line later. */
static uint64_t value_at(const source *from, int pin, int64_t pixel)
{
    const ew_vga_axis *across = &from->mode.horizontal, *down = &from->mode.vertical;
    int64_t line = total(across), lead = across->sync + across->back_porch;
    int64_t field = line * total(down) + (from->mode.interlaced ? line / 2 : 0);
    int64_t late = pin == VSYNC   ? from->trial->vsync_late
                   : pin == HSYNC ? 0
                                  : from->trial->picture_late;
    int64_t since = 2 * field + pixel - late + (down->sync + down->back_porch) * line + lead;
    int64_t top = (since / field * field + line - 1) / line + down->sync + down->back_porch;
    int64_t x = since % line - lead, y = since / line - top;
    bool shown = x >= 0 && x < across->active && y >= 0 && y < down->active;

    if (pin == HSYNC)
        return (since % line < across->sync) == (across->polarity == '+');
    if (pin == VSYNC)
        return (since % field < down->sync * line) == (down->polarity == '+');
    shown &= !y || y != from->trial->dark_line;
    return pin == DE ? shown : shown ? bar_at(&from->mode, x, y) : 0;
}

/* The pixels from one place in a line to the next at which a pin may change. */
static int64_t step_from(const source *from, int64_t pixel)
{
    const ew_vga_axis *across = &from->mode.horizontal;
    int64_t line = total(across), sync = across->active + across->front_porch;
    int64_t late = from->trial->picture_late, bar = across->active / 4, step = line;
    const int64_t places[] = {sync,
                              sync + across->sync,
                              sync + from->trial->vsync_late,
                              sync + line / 2,
                              late,
                              late + bar,
                              late + 2 * bar,
                              late + 3 * bar,
                              late + across->active};

    for (size_t i = 0; i < EW_COUNT(places); i++) {
        int64_t ahead = (places[i] + 2 * line - 1 - pixel % line) % line + 1;

        step = ahead < step ? ahead : step;
    }
    return step;
}

static void play(ew_process *self, void *data)
{
    const source *from = data;
    const trial *tried = from->trial;
    ew_time sample = tried->sample_period ? tried->sample_period : 1;

    for (int64_t pixel = 0;; pixel += step_from(from, pixel)) {
        int64_t stretch = pixel > 100 * total(&from->mode.horizontal) ? tried->long_line : 0;
        ew_time time = (ew_time)(pixel + stretch) * from->pixel / sample * sample;

        if (time > ew_now(ew_process_sim(self)))
            ew_wait_time(self, time - ew_now(ew_process_sim(self)));
        for (int pin = 0; pin < PINS; pin++) {
            bool is_stuck = tried->stuck && !strcmp(tried->stuck, pin_names[pin]) &&
                            (tried->dead || time > from->end / 2);

            if (pin == RGB && from->pins[pin])
                ew_write_int(from->pins[pin], value_at(from, pin, pixel));
            else if (pin != PCLK && from->pins[pin] && !is_stuck)
                ew_write(from->pins[pin], ew_level(value_at(from, pin, pixel)));
        }
    }
}

static ew_sim *judge(const trial *tried, ew_picture *picture)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_module *top = ew_top(sim);
    source from = {.trial = tried};
    ew_signal *pins[8] = {0};
    const ew_assignment setting = {"vga.mode", .value = tried->setting};
    unsigned ratio = tried->clocks_per_pixel ? tried->clocks_per_pixel : 1;

    ck_assert_int_eq(ew_vga_mode_parse(tried->made, &from.mode, NULL), EW_OK);
    from.pixel = (ew_time)(1e12 / from.mode.kilohertz) / ratio * ratio;
    from.end = (ew_time)((tried->frames > 0 ? tried->frames : 2.2) * (double)from.pixel *
                         (double)(total(&from.mode.horizontal) * total(&from.mode.vertical)));
    for (int pin = HSYNC; pin <= (tried->with & WITH_DE ? DE : VSYNC); pin++)
        from.pins[pin] = ew_bit_new(top, pin_names[pin], EW_X);
    if (tried->with & WITH_PCLK)
        from.pins[PCLK] = tried->stuck && !strcmp(tried->stuck, "PCLK")
                              ? ew_bit_new(top, "PCLK", EW_0)
                              : ew_clock_new(top, "PCLK", ew_every(from.pixel / ratio));
    if (tried->with & WITH_RGB)
        from.pins[RGB] = ew_int_new(top, "RGB", 12, 0);
    for (int pin = 0; pin < PINS; pin++)
        pins[ew_chip_type_find_pin(ew_vga_rules(), pin_names[pin])] = from.pins[pin];
    ew_log_set_instrument(sim, &(ew_instrument){.sample_period = tried->sample_period});
    ew_chip_new(top, ew_vga_rules(), pins,
                &(ew_chip_options){.settings = &setting,
                                   .setting_count = tried->setting != NULL,
                                   .data = picture});
    ew_thread_new(top, "play", play, &from);
    ew_run(sim, from.end);
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return sim;
}

static void expect(const trial *tried)
{
    enum { FLOOD = 9 };
    ew_sim *sim = judge(tried, NULL);
    const char *ids = "", *said = ew_remark_at(sim, 0) ? ew_remark_at(sim, 0) : "";

    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        if (ew_rule_get_tally(ew_rule_at(sim, i)).violations > 0)
            ids = ew_format(sim, "%s%s%s", ids, *ids ? " " : "",
                            ew_rule_get_info(ew_rule_at(sim, i))->id + strlen("vga."));
    }
    for (size_t i = 0; i < ew_violation_count(sim); i++)
        said = ew_format(sim, "%s\n%s", said, ew_violation_at(sim, i)->what);
    ck_assert_msg(!strcmp(ids, tried->violations) && ew_violation_count(sim) < FLOOD &&
                      (!tried->words || strstr(said, tried->words)),
                  "%s: %s\n%s", tried->made, ids, said);
    ew_sim_free(sim);
}

/* clang-format off */
static const trial cases[] = {
    {.made = VGA, "", "The mode is 640x480@60", WITH_DE | WITH_PCLK | WITH_RGB},
    {.made = VGA, "", "640x480@60", WITH_DE | WITH_PCLK, .clocks_per_pixel = 4},
    {.made = VGA, "", "640x480@60", WITH_DE, .sample_period = 41666667},
    {.made = VGA, "", "nearest mode is 640x480@60", .frames = 0.05},

    /* Rates. */
    {.made = "25.3 " ACROSS DOWN LOW, ""},
    {.made = "25.31 " ACROSS DOWN LOW, "pixel-clock"},
    {.made = "25.05 " ACROSS DOWN LOW, "", .with = WITH_PCLK},
    {.made = "25 " ACROSS DOWN LOW, "pixel-clock", "25 MHz, which is 0.7 % too low", WITH_DE},
    {.made = "24.68 " ACROSS DOWN LOW, "pixel-clock"},
    {.made = "24.66 " ACROSS DOWN LOW, "line-rate", "640x480@60"},
    {.made = "100 " ACROSS DOWN LOW, "line-rate", "640x480@60", WITH_PCLK},

    /* Totals and widths. */
    {.made = CLOCK "640 656 752 801 " DOWN LOW, "pixels-per-line", "801 pixels", WITH_PCLK},
    {.made = CLOCK ACROSS "480 490 492 526 " LOW, "lines-per-frame", "526 lines"},
    {.made = CLOCK ACROSS "480 490 492 512 " LOW, "lines-per-frame", "nearest mode is 640x480@60"},
    {.made = "40 800 840 968 1056 480 490 494 512 +hsync +vsync", "lines-per-frame", "800x600@60"},
    {.made = CLOCK "640 656 753 800 " DOWN LOW, "hsync-width", "97 pixels"},
    {.made = CLOCK "640 656 751 800 " DOWN LOW, "hsync-width", "95 pixels"},
    {.made = CLOCK ACROSS "480 490 493 525 " LOW, "vsync-width", "3 lines"},
    {.made = VGA, "line-period", "801 pixels", .long_line = 1},
    {.made = VGA, "line-period", .long_line = -1},

    /* Polarity and alignment. */
    {.made = CLOCK ACROSS DOWN "+hsync -vsync", "polarity", "HSYNC has the wrong polarity", WITH_DE},
    {.made = CLOCK ACROSS DOWN "-hsync +vsync", "polarity", "VSYNC has the wrong polarity", WITH_DE},
    {.made = VGA, "sync-alignment", "16 pixels before HSYNC", WITH_DE, .vsync_late = -16},
    {.made = VGA, "vsync-at-wrap", "144 pixels after HSYNC", WITH_DE, .vsync_late = 144},
    {.made = VGA, "sync-alignment", "96 pixels after HSYNC", WITH_DE, .vsync_late = 96},
    {.made = VGA, "sync-alignment", "1 pixel after", .vsync_late = 1},

    /* Porches. */
    {.made = VGA, "porch", "DE missed 1 line", WITH_DE, .dark_line = 50, .frames = 0.5},
    {.made = VGA, "porch", "DE began 2 pixels late", WITH_DE, .picture_late = 2},
    {.made = VGA, "porch", "the picture ended 2 pixels late", WITH_RGB, .picture_late = 2},
    {.made = VGA, "porch", "the picture began 1 pixel early", WITH_RGB, .picture_late = -1},
    {.made = VGA, "blanking porch", .with = WITH_DE | WITH_RGB, .picture_late = 1},
    {.made = CLOCK "641 656 752 800 " DOWN LOW, "porch", "front porch was 15 pixels", WITH_DE},
    {.made = CLOCK ACROSS "480 489 491 525 " LOW, "porch", "back porch was 34 lines", WITH_DE},
    {.made = CLOCK ACROSS "481 490 492 525 " LOW, "porch", "front porch was 9 lines", WITH_RGB},
    {.made = CLOCK "600 656 752 800 400 490 492 525 " LOW, "", .with = WITH_RGB},

    /* A mode that is given. */
    {.made = VGA, "", .with = WITH_DE, .setting = "Modeline \"mine\" " VGA},
    {.made = "9 480 482 523 525 272 274 284 286 " LOW, "", .with = WITH_DE | WITH_PCLK,
        .setting = "9 480 482 523 525 272 274 284 286"},
    {.made = VGA, "hsync-width line-rate", .setting = "31.5 640 656 720 840 " DOWN LOW},
    {.made = "1920x1080i@60", "", .with = WITH_DE,
        .setting = "74.25 1920 2008 2052 2200 1080 1084 1094 1125 Interlace +HSync +VSync"},

    /* Silence. */
    {.made = VGA, "line-period", "HSYNC did not pulse", .stuck = "HSYNC", .frames = 1.9},
    {.made = VGA, "line-period", "HSYNC did not pulse", .stuck = "HSYNC", .dead = true},
    {.made = VGA, "lines-per-frame", "VSYNC did not pulse", .stuck = "VSYNC"},
    {.made = VGA, "lines-per-frame", "VSYNC did not pulse", .stuck = "VSYNC", .dead = true},
    {.made = VGA, "porch", .with = WITH_DE, .stuck = "DE"},
    {.made = VGA, "porch", "DE did not pulse", WITH_DE, .stuck = "DE", .dead = true, .frames = 0.5},
    {.made = VGA, "pixels-per-line", "0 pixels", WITH_PCLK, .stuck = "PCLK"},
};
/* clang-format on */

START_TEST(each_case_gets_its_result)
{
    expect(&cases[_i]);
}
END_TEST

START_TEST(each_mode_is_known_and_passes)
{
    for (size_t i = (size_t)_i; ew_vga_mode_at(i); i += 4) {
        char words[64];

        snprintf(words, sizeof words, "The mode is %s,", ew_vga_mode_at(i)->name);
        expect(&(trial){ew_vga_mode_at(i)->name, "", words, WITH_DE | WITH_PCLK, .frames = 2.1});
    }
}
END_TEST

START_TEST(a_coarse_capture_is_uncertain_or_not_judged)
{
    ew_sim *sim = judge(&(trial){.made = VGA, .sample_period = 100 * EW_NS}, NULL);

    ck_assert_uint_gt(ew_rule_get_doubt(ew_rule_find(sim, "vga.hsync-width")).count, 0);
    ck_assert_uint_eq(ew_violation_count(sim), 0);
    ew_sim_free(sim);
    sim = judge(&(trial){.made = VGA, .sample_period = 4 * EW_US, .setting = VGA}, NULL);
    ck_assert_uint_eq(ew_log_verdict(sim, false).evaluations, 0);
    ew_sim_free(sim);
}
END_TEST

/* One frame is enough, though it comes before the first VSYNC. */
START_TEST(the_picture_is_what_was_sent)
{
    static const trial trials[] = {{.made = VGA, .with = WITH_RGB, .frames = 1},
                                   {.made = VGA, .with = WITH_RGB | WITH_DE, .picture_late = 2},
                                   {.made = "1440x576i@50", .with = WITH_RGB, .frames = 3}};
    const trial *tried = &trials[_i];
    ew_picture picture = {0};
    ew_sim *sim = judge(tried, &picture);
    ew_vga_mode mode;
    size_t wrong = 0;

    ew_vga_mode_parse(tried->made, &mode, NULL);
    ck_assert_uint_eq(picture.width, mode.horizontal.active);
    ck_assert_uint_eq(picture.height, mode.vertical.active << mode.interlaced);
    for (size_t i = 0; i < picture.width * picture.height; i++) {
        int64_t x = (int64_t)(i % picture.width) - tried->picture_late;
        uint64_t sent =
            x < 0 ? 0 : bar_at(&mode, x, (int64_t)(i / picture.width) >> mode.interlaced);

        for (size_t part = 0; part < 3; part++)
            wrong += picture.colours[3 * i + part] != 17 * (sent >> (8 - 4 * part) & 15);
    }
    ck_assert_uint_eq(wrong, 0);
    ck_assert_uint_eq(picture.pixels[picture.width - 1], 0x88);
    ew_sim_free(sim);
}
END_TEST

static void make_noise(ew_process *self, void *data)
{
    static const ew_time times[] = {1, 40 * EW_NS, 3813 * EW_NS, 27965 * EW_NS, EW_MS};
    ew_signal *const *pins = data;
    uint64_t random = ew_seed(ew_process_sim(self), "noise");

    for (;;) {
        ew_signal *pin = pins[ew_random(&random) % 2 ? HSYNC : ew_random(&random) % PINS];

        ew_write(pin, ew_level(!ew_is_high(pin)));
        ew_wait_time(self, times[ew_random(&random) % EW_COUNT(times)]);
    }
}

START_TEST(noise_fails_and_does_no_harm)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.seed = (uint64_t)_i});
    ew_signal *pins[8] = {0};
    ew_picture picture = {0};

    for (size_t pin = 0; pin < PINS; pin++)
        pins[pin] = ew_bit_new(ew_top(sim), ew_vga_rules()->pins[pin].name, EW_1);
    ew_chip_new(ew_top(sim), ew_vga_rules(), pins, &(ew_chip_options){.data = &picture});
    ew_thread_new(ew_top(sim), "noise", make_noise, (void *)pins);
    ew_run(sim, 300 * EW_MS);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ck_assert(!ew_log_verdict(sim, false).passed);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_bad_mode_is_refused)
{
    static const char *const refusals[][2] = {
        {"640x480@61", "640x480@60"},
        {"", "no mode"},
        {CLOCK ACROSS "480 490 492", "eight counts"},
        {"0 " ACROSS DOWN, "eight counts"},
        {CLOCK "640 656 752 99999 " DOWN, "16384"},
        {CLOCK "640 16 96 48 " DOWN, "must rise"},
        {VGA " doublescan", "'doublescan'"},
    };
    ew_vga_mode mode;
    ew_error error;

    for (size_t i = 0; i < EW_COUNT(refusals); i++) {
        ck_assert_int_ne(ew_vga_mode_parse(refusals[i][0], &mode, &error), EW_OK);
        ck_assert_msg(strstr(error.message, refusals[i][1]), "%s", error.message);
    }
}
END_TEST

static double number_after(const char *text, const char *word)
{
    return strstr(text, word) ? strtod(strstr(text, word) + strlen(word), NULL) : 0;
}

static void expect_axis(const char *peer, char letter, const ew_vga_axis *axis)
{
    char front[] = "?front", sync[] = "?sync", back[] = "?back", border[] = "?border",
         pol[] = "?pol ?";

    front[0] = sync[0] = back[0] = border[0] = pol[0] = letter;
    pol[5] = axis->polarity == '+' ? 'P' : 'N';
    ck_assert_msg(number_after(peer, front) + number_after(peer, border) == axis->front_porch &&
                      number_after(peer, sync) == axis->sync &&
                      number_after(peer, back) + number_after(peer, border) == axis->back_porch &&
                      strstr(peer, pol),
                  "%s", peer);
}

static void expect_as_peer(const ew_vga_mode *mode, const char *option, unsigned number)
{
    char command[64], peer[512], size[64];

    snprintf(command, sizeof command, "edid-decode %s %u", option, number);

    FILE *output = popen(command, "r"); /* NOLINT(cert-env33-c): the peer is a command */
    ck_assert_ptr_nonnull(output);
    peer[fread(peer, 1, sizeof peer - 1, output)] = '\0';
    ck_assert_int_eq(pclose(output), 0);
    snprintf(size, sizeof size, " %ux%u%s ", mode->horizontal.active,
             mode->vertical.active << mode->interlaced, mode->interlaced ? "i" : "");
    ck_assert_msg(strstr(peer, size) && !strncmp(mode->name, size + 1, strlen(size) - 2) &&
                      fabs(number_after(peer, size) - number_after(mode->name, "@")) < 0.9 &&
                      fabs(1000 * number_after(peer, "kHz") - mode->kilohertz) < 0.01,
                  "%s: %s", mode->name, peer);
    expect_axis(peer, 'H', &mode->horizontal);
    expect_axis(peer, 'V', &mode->vertical);
}

START_TEST(the_table_is_edid_decodes)
{
    unsigned dmts = 0;

    for (size_t i = 0; ew_vga_mode_at(i); i++) {
        const ew_vga_mode *mode = ew_vga_mode_at(i);

        if (mode->dmt)
            expect_as_peer(mode, "--dmt", mode->dmt);
        if (mode->vic)
            expect_as_peer(mode, "--vic", mode->vic);
        dmts += mode->dmt > 0;
    }
    ck_assert_uint_eq(dmts, 0x58);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("rules");

    tcase_add_loop_test(tests, each_case_gets_its_result, 0, EW_COUNT(cases));
    tcase_add_loop_test(tests, each_mode_is_known_and_passes, 0, 4);
    tcase_add_test(tests, a_coarse_capture_is_uncertain_or_not_judged);
    tcase_add_loop_test(tests, the_picture_is_what_was_sent, 0, 3);
    tcase_add_loop_test(tests, noise_fails_and_does_no_harm, 0, 4);
    tcase_add_test(tests, a_bad_mode_is_refused);
    if (system("command -v edid-decode > /dev/null") == 0) /* NOLINT(cert-env33-c) */
        tcase_add_test(tests, the_table_is_edid_decodes);
    else
        puts("skipped: the table is not compared, as edid-decode is not installed");
    return run_suite("vga", tests);
}
