/* The state of the rule set `vga`. watch.c turns its pins into events, which wait until survey.c
 * has seen enough of them to choose a mode. From then on judge.c and screen.c take each as it
 * comes. */
#ifndef EDGEWISE_RULES_VGA_MONITOR_H
#define EDGEWISE_RULES_VGA_MONITOR_H

#include <edgewise/margin.h>
#include <edgewise/picture.h>
#include <edgewise/vga.h>

typedef enum vga_pin {
    VGA_HSYNC,
    VGA_VSYNC,
    VGA_DE,
    VGA_PCLK,
    VGA_R,
    VGA_G,
    VGA_B,
    VGA_RGB,
    VGA_PIN_COUNT
} vga_pin;

typedef enum vga_rule {
    VGA_PIXEL_CLOCK,
    VGA_LINE_RATE,
    VGA_LINE_PERIOD,
    VGA_PIXELS_PER_LINE,
    VGA_LINES_PER_FRAME,
    VGA_HSYNC_WIDTH,
    VGA_VSYNC_WIDTH,
    VGA_POLARITY,
    VGA_SYNC_ALIGNMENT,
    VGA_VSYNC_AT_WRAP,
    VGA_PORCH,
    VGA_BLANKING,
    VGA_RULE_COUNT
} vga_rule;

enum { VGA_MODE, VGA_CLOCK_TOLERANCE, VGA_RATE_TOLERANCE };

typedef struct vga_event {
    ew_time time;
    uint32_t clocks;     /* rises of PCLK so far, wrapping round */
    uint32_t value : 24; /* a level, or eight bits each of red, green and blue */
    uint32_t pin : 4;    /* VGA_RGB stands for all colours */
    uint32_t is_edge : 1;
} vga_event;

/* What is measured of the picture, once by DE and once by its colours. */
typedef enum vga_side { VGA_LEFT, VGA_RIGHT, VGA_TOP, VGA_BOTTOM, VGA_SIDE_COUNT } vga_side;

/* The things that are measured again and again. */
typedef enum vga_aspect {
    VGA_OF_PERIOD,
    VGA_OF_PIXELS,
    VGA_OF_LINES,
    VGA_OF_HSYNC,
    VGA_OF_VSYNC,
    VGA_OF_ALIGNMENT,
    VGA_OF_WRAP,
    VGA_OF_ACTIVE_LINES,
    VGA_OF_HOLES,
    VGA_OF_BREAKS,
    VGA_OF_DE,
    VGA_OF_COLOUR = VGA_OF_DE + VGA_SIDE_COUNT,
    VGA_ASPECT_COUNT = VGA_OF_COLOUR + VGA_SIDE_COUNT
} vga_aspect;

typedef struct vga_fault {
    double measured, nominal;
    ew_span span;
    ew_position position;
} vga_fault;

/* Faults of one aspect with no clean frame between them. */
typedef struct vga_streak {
    uint64_t length;
    ew_time since;
    vga_fault last;
} vga_streak;

/* Where DE is high, or the colours are not black. */
typedef struct vga_extent {
    bool on;
    unsigned starts;     /* in this line */
    ew_time first, last; /* likewise */
    bool ever;
    int64_t lines, last_line; /* since VSYNC */
    bool top_failed;
} vga_extent;

/* Where the beam is. Line 0 is the one that the signal starts in. */
typedef struct vga_beam {
    int64_t line;
    ew_time hsync_start, hsync_end; /* of this line; the start may be inferred, and wrap below 0 */
    bool has_line;                  /* that start was seen */
    uint32_t clocks;                /* at it */

    uint64_t frames; /* starts of VSYNC */
    ew_time vsync_start;
    int64_t vsync_half; /* the half line that it fell in */
    bool has_top;       /* that is known, if only by inference */
} vga_beam;

typedef struct vga_screen {
    ew_picture *picture; /* NULL if none is wanted */
    uint8_t *drawn, *shown;
    bool from_top, has_frame;
    ew_time painted; /* up to */
    uint32_t colour;
} vga_screen;

typedef enum vga_state { VGA_SURVEYING, VGA_JUDGING, VGA_GIVEN_UP } vga_state;

typedef struct vga_monitor {
    ew_chip *chip;
    ew_sim *sim;
    ew_signal *const *pins;
    bool has_colour;
    vga_state state;

    vga_event *waiting;
    size_t waiting_count, waiting_capacity;

    /* From the survey. Times are in femtoseconds. */
    ew_vga_mode mode;
    bool mode_given;
    ew_logic active[2];      /* of HSYNC and VSYNC */
    double line, pixel;      /* the signal's own */
    double clocks_per_pixel; /* 0 if PCLK is of no use */
    double error;            /* of a time */

    vga_beam beam;
    vga_extent enabled, lit;
    vga_screen screen;
    ew_time steady_time; /* of all the lines whose periods passed */
    uint64_t steady_lines;

    vga_streak streaks[VGA_ASPECT_COUNT];
    ew_measurement *measurements[VGA_ASPECT_COUNT];
    ew_measurement *frame_rate;
    bool failed;
} vga_monitor;

static inline unsigned vga_total(const ew_vga_axis *axis)
{
    return axis->active + axis->front_porch + axis->sync + axis->back_porch;
}

/* From one VSYNC to the next. */
static inline double vga_field_lines(const ew_vga_mode *mode)
{
    return vga_total(&mode->vertical) + (mode->interlaced ? 0.5 : 0);
}

/* A mode's line, in femtoseconds. */
static inline double vga_line_of(const ew_vga_mode *mode)
{
    return vga_total(&mode->horizontal) / mode->kilohertz * (double)EW_MS;
}

/* The first whole line of VSYNC. */
static inline int64_t vga_top_line(const vga_beam *beam)
{
    return (beam->vsync_half + (beam->vsync_half > 0)) / 2;
}

static inline ew_rule *vga_rule_of(const vga_monitor *monitor, vga_rule rule)
{
    return ew_chip_rule(monitor->chip, rule);
}

/* watch.c */
void ew__vga_watch(ew_chip *chip, ew_signal *const *pins);

/* survey.c: sets the state, from the events that wait. */
void ew__vga_survey(vga_monitor *monitor);

/* judge.c */
void ew__vga_judge(vga_monitor *monitor, const vga_event *event);
void ew__vga_judge_end(vga_monitor *monitor);

/* The half line that a start of VSYNC belongs to, so long after the start of a line. */
int64_t ew__vga_nearest_half(const vga_monitor *monitor, double offset);

/* findings.c */
void ew__vga_add_measurements(vga_monitor *monitor);

/* Whether a value, in pixels or lines, is as the mode has it. Of a streak of faults, the first is
 * reported at once and the last when it ends. */
bool ew__vga_allows(vga_monitor *monitor, vga_aspect aspect, double measured, double nominal,
                    ew_span span);
void ew__vga_end_streaks(vga_monitor *monitor);

/* Reports that a pin has not pulsed over a span, and counts the evaluation. */
void ew__vga_report_silence(vga_monitor *monitor, vga_rule rule, vga_pin pin, ew_span span);

/* Counts a violation, and gives it its position. */
void ew__vga_report(vga_monitor *monitor, vga_rule rule, ew_violation violation, const char *what);

/* screen.c. Each does nothing if no picture is wanted. */
void ew__vga_open_screen(vga_monitor *monitor);
void ew__vga_paint(vga_monitor *monitor, ew_time until);
void ew__vga_end_row(vga_monitor *monitor);
void ew__vga_show(vga_monitor *monitor);

#endif
