/* Bits that play a wave given as text. */
#include "testbenches/tests/checks/written_wave.h"

#include <stdlib.h>
#include <string.h>

static ew_logic logic_of(char letter)
{
    return (ew_logic)(strchr("01zx", letter) - "01zx");
}

typedef struct player {
    ew_signal *signal;
    const char *rest;
    uint64_t random;
} player;

/* Each change comes a few deltas late, after a glitch, and neither may matter. */
static void play(ew_process *self, void *data)
{
    player *wave = data;
    char *end = NULL;

    for (; *wave->rest; wave->rest = end + 2) {
        ew_wait_time(self, strtoull(wave->rest, &end, 10) - ew_now(ew_process_sim(self)));
        for (uint64_t deltas = ew_random(&wave->random) % 4; deltas; deltas--) {
            ew_write(wave->signal, (ew_logic)(ew_random(&wave->random) % 4));
            ew_wait_time(self, 0);
        }
        ew_write(wave->signal, logic_of(end[1]));
    }
}

ew_signal *written_wave(ew_sim *sim, const char *name, const char *wave)
{
    player *made = ew_alloc(sim, sizeof *made);

    wave = wave ? wave : "0";
    *made = (player){ew_bit_new(ew_top(sim), name, logic_of(*wave)), wave + 1, ew_seed(sim, name)};
    ew_thread_new(ew_top(sim), name, play, made);
    return made->signal;
}
