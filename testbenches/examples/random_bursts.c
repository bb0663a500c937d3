/* A random testbench of a FIFO, with assertions and cover points.
 *
 * A producer sends the words of a hex file in bursts of a random length, and a consumer with random
 * pauses checks them. One run seldom reaches every case, so sweep the seed:
 *
 *     ./random_bursts --vary seed=1..20 --require 'cover.*' */
#include <edgewise.h>

enum { WORDS = 16, LONGEST_BURST = 8, DEPTH = 4 };

typedef struct bench_state {
    ew_sim *sim;
    ew_fifo *fifo;
    uint16_t words[WORDS];
    ew_rule *full, *bursts[LONGEST_BURST + 1];
} bench_state;

static void produce(ew_process *self, void *data)
{
    bench_state *state = data;
    ew_dice *dice = ew_dice_new(state->sim, "bursts");

    for (int64_t sent = 0; sent < WORDS; ew_wait_time(self, EW_US)) {
        int64_t left = WORDS - sent;
        int64_t length = ew_roll(dice, 1, left < LONGEST_BURST ? left : LONGEST_BURST);

        ew_cover(state->bursts[length], true);
        while (length--) {
            ew_cover(state->full, ew_fifo_room(state->fifo) == 0);
            ew_fifo_write(state->fifo, self, &state->words[sent++]);
        }
    }
}

static void consume(ew_process *self, void *data)
{
    bench_state *state = data;
    ew_dice *dice = ew_dice_new(state->sim, "pauses");

    for (size_t i = 0; i < WORDS; i++) {
        uint16_t word = 0;

        ew_wait_time(self, ew_roll_time(dice, 0, 200 * EW_NS));
        EW_ASSERT(state->sim, ew_fifo_available(state->fifo) <= DEPTH);
        ew_fifo_read(state->fifo, self, &word);
        EW_ASSERT_EQUAL(state->sim, word, state->words[i]);
    }
}

static void build(ew_bench *bench)
{
    ew_sim *sim = ew_bench_sim(bench);
    bench_state *state = ew_alloc(sim, sizeof *state);

    if (!state)
        return;
    state->sim = sim;
    state->fifo = ew_fifo_new(sim, (size_t)ew_bench_int(bench, "depth"), sizeof state->words[0]);
    ew_load_hex(sim, ew_bench_text(bench, "words"), 0, state->words, WORDS, sizeof state->words[0]);
    ew_assertion_rule(sim); /* so that --require and --waive know it before the run */
    state->full = ew_cover_point(sim, "full");
    for (int length = 1; length <= LONGEST_BURST; length++)
        state->bursts[length] = ew_cover_point(sim, "burst.%d", length);
    ew_thread_new(ew_top(sim), "producer", produce, state);
    ew_must_finish(ew_thread_new(ew_top(sim), "consumer", consume, state));
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {
        {"words", "words.hex", "the file of words to send"},
        {"depth", "4", "of the FIFO; the consumer asserts that it never holds more than 4"},
    };
    const ew_testbench testbench = {.name = "random_bursts",
                                    .description = "A FIFO under random bursts",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .build = build};

    return ew_testbench_main(&testbench, argc, argv);
}
