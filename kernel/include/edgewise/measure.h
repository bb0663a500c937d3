/* Measurements, remarks and pictures, which the log holds for reports. They pass no verdict. */
#ifndef EDGEWISE_MEASURE_H
#define EDGEWISE_MEASURE_H

#include <edgewise/log.h>

EW_BEGIN_DECLS

typedef struct ew_measurement ew_measurement;

typedef struct ew_measurement_info {
    const char *id;      /* stable, such as "pll.lock-time" */
    const char *summary; /* what is measured, in one line */
    const char *unit;    /* an SI unit, "%" or a plural noun */

    /* Limits to show it against: none if both are 0, and an infinity for an open side. */
    double least, most;

    bool curve; /* also keep its course over time, for a plot */
} ew_measurement_info;

/* Only the id is needed. An id that is already in the log gives that measurement, unchanged. */
ew_measurement *ew_measurement_new(ew_sim *sim, const ew_measurement_info *info);

/* Adds a value, taken now. One that is not finite is ignored. */
void ew_measure(ew_measurement *measurement, double value);

/* In the order of their ids. */
size_t ew_measurement_count(ew_sim *sim);
ew_measurement *ew_measurement_at(ew_sim *sim, size_t index);
ew_measurement *ew_measurement_find(ew_sim *sim, const char *id);

/* Text that was not given is empty. */
const ew_measurement_info *ew_measurement_get_info(const ew_measurement *measurement);

/* A run of values. All is 0 while there are none. */
typedef struct ew_summary {
    uint64_t count;
    double min, max, mean, last;
    ew_span span; /* when the first and the last were taken */
} ew_summary;

ew_summary ew_measurement_get_summary(const ew_measurement *measurement);

enum { EW_CURVE_POINTS = 1024 };

/* The curve, in order of time. When it fills up, neighbours merge, so a point stands for one
 * value or for many and no peak is lost. Valid until the next value is added. */
const ew_summary *ew_measurement_curve(const ew_measurement *measurement, size_t *count);

/* Adds a sentence to the notes of the reports, such as what a monitor took a signal to be. */
ew_status ew_log_remark(ew_sim *sim, const char *format, ...) EW_PRINTF(2, 3);

/* In the order that they were added; NULL past the last. */
const char *ew_remark_at(ew_sim *sim, size_t index);

typedef struct ew_attachment {
    const char *title;
    const void *png; /* the bytes of a PNG file */
    size_t size;
} ew_attachment;

/* Adds a picture to the reports, in place of any that has the same title. */
ew_status ew_log_attach(ew_sim *sim, const ew_attachment *attachment);

/* In the order that they were added. */
size_t ew_attachment_count(ew_sim *sim);
const ew_attachment *ew_attachment_at(ew_sim *sim, size_t index);

EW_END_DECLS
#endif
