/* Saves a voltage as a scope would: a CSV file of times and samples. */
#ifndef EDGEWISE_PARTS_SAMPLE_WRITER_H
#define EDGEWISE_PARTS_SAMPLE_WRITER_H

#include <edgewise/module.h>
#include <stdio.h>

/* Writes until the simulation finishes. The stream's owner finds its errors. */
ew_status ew__write_samples(ew_module *module, ew_signal *signal, ew_frequency rate, FILE *stream);

#endif
