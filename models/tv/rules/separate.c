/* The widths and polarities of HSYNC and VSYNC. No standard gives them, so these rules warn of what
 * no sync separator or generator would make. They exist only where the pins do. */
#include "models/tv/rules/monitor.h"

/* Assumed: from a separator's shortest pulse to the whole of blanking. */
static const ew_tv_limit widths[] = {{EW_US, 0, 13 * EW_US}, {25 * EW_US, 0, 1650 * EW_US}};

static const ew_rule_info width_rules[] = {
    {"tv.hsync-width", "HSYNC lasts 1 to 13 µs", EW_WARNING, EW_ASSUMED, ""},
    {"tv.vsync-width", "VSYNC lasts 25 µs to 1.65 ms", EW_WARNING, EW_ASSUMED, ""},
};

static const ew_rule_info polarity_rule = {"tv.polarity", "HSYNC and VSYNC are active low",
                                           EW_WARNING, EW_ASSUMED, ""};

static const char *const names[] = {"HSYNC", "VSYNC"};

void ew__tv_prepare_separate(tv_monitor *monitor)
{
    for (size_t i = 0; i < EW_COUNT(monitor->separate); i++) {
        tv_separate *sync = &monitor->separate[i];
        const ew_measurement_info info = {width_rules[i].id, "The width of a pulse", "s",
                                          ew_time_seconds(widths[i].least),
                                          .most = ew_time_seconds(widths[i].most)};

        *sync = (tv_separate){monitor->pins[TV_HSYNC + i], .level = EW_X, .active = EW_X,
                              .edge = EW_NEVER};
        if (!sync->signal)
            continue;
        sync->rule = ew_rule_new(monitor->sim, &width_rules[i]);
        sync->measurement = ew_measurement_new(monitor->sim, &info);
        monitor->polarity = ew_rule_new(monitor->sim, &polarity_rule);
        if (monitor->composite)
            ew_log_remark(monitor->sim,
                          "As there is CSYNC, %s was judged only for its width and polarity.",
                          names[i]);
    }
}

/* The first stretch at one level shows which level is the rarer. */
static void take_stretch(tv_separate *sync, const ew_tv_limit *limit, ew_span span, ew_time period)
{
    ew_logic level = ew_level(sync->level == EW_0);

    if (sync->active == EW_X) {
        sync->active = span.end - span.start < period / 2 ? level : sync->level;
        sync->first = span;
    }
    if (level != sync->active)
        return;
    ew_measure(sync->measurement, ew_time_seconds(span.end - span.start));
    if (ew_rule_judge_time(sync->rule, span, limit->least, limit->most) == EW_ILLEGAL &&
        sync->faults++ == 0)
        sync->fault = span;
}

void ew__tv_watch_separate(tv_monitor *monitor, ew_time now)
{
    for (size_t i = 0; i < EW_COUNT(monitor->separate); i++) {
        tv_separate *sync = &monitor->separate[i];

        if (!sync->signal || tv_settled_edge(sync->signal, &sync->level) == EW_CHANGE)
            continue;
        if (sync->edge != EW_NEVER)
            take_stretch(sync, &widths[i], (ew_span){sync->edge, now},
                         i == 0 ? monitor->line : monitor->tv->lines * monitor->half);
        sync->edge = now;
    }
}

static void report_width(const tv_separate *sync, const char *name, const ew_tv_limit *limit,
                         ew_time line)
{
    ew_time width = sync->fault.end - sync->fault.start;
    tv_text what = {""}, legal = {""};
    ew_violation violation = {
        .time = sync->fault.start,
        .signals = {sync->signal},
        .legal = legal.text,
        .unit = "s",
        .measured = ew_time_seconds(width),
        .limit = ew_time_seconds(width < limit->least ? limit->least : limit->most),
        .gap = sync->fault,
    };

    ew__tv_say(&legal, "Receivers expect %s to %s.", ew_time_format(limit->least).text,
               ew_time_format(limit->most).text);
    ew__tv_say(&what, "%s lasted %s", name, ew_time_format(width).text);
    if (width > line)
        ew__tv_say(&what, " (%s)",
                   ew__tv_lines_text((int64_t)((2 * width + line / 2) / line)).text);
    if (sync->faults > 1)
        ew__tv_say(&what, ", the first of %llu such pulses", (unsigned long long)sync->faults);
    ew_rule_fail(sync->rule, &violation, "%s", what.text);
}

void ew__tv_report_separate(tv_monitor *monitor)
{
    for (size_t i = 0; i < EW_COUNT(monitor->separate); i++) {
        const tv_separate *sync = &monitor->separate[i];
        tv_text advice = {""};

        if (sync->faults > 0)
            report_width(sync, names[i], &widths[i], monitor->line);
        ew_rule_evaluated(monitor->polarity, sync->active != EW_X);
        if (sync->active != EW_1)
            continue;
        ew__tv_say(&advice, "Lines are timed from its falls. Invert it: --map '%s=!NAME'.",
                   names[i]);
        ew_rule_fail(
            monitor->polarity,
            &(ew_violation){
                sync->first.start, {sync->signal}, .effect = advice.text, .gap = sync->first},
            "%s is low for most of the time, so its polarity looks inverted (active high)",
            names[i]);
    }
}
