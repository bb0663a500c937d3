/* Random netlists change at the same times, to the same levels, here and in Icarus Verilog. Delays
 * are a few femtoseconds, so that changes often coincide and pulses are often swallowed.
 * EW_NETLISTS sets how many are tried. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum { INPUTS = 8, NETS = 72, MOST_DELAY = 12, SKIPPED = 77 };

/* Verilog leaves the order of the first events open, so the netlist settles before it is watched.
 */
enum { SETTLED = NETS * MOST_DELAY + 1, END = SETTLED + 2000 };

typedef struct netlist {
    ew_sim *sim;
    ew_signal *nets[NETS];
    uint64_t random;
    FILE *verilog;
} netlist;

static unsigned below(netlist *self, unsigned limit)
{
    return (unsigned)(ew_random(&self->random) % limit);
}

static size_t count_inputs(netlist *self, ew_gate_kind kind)
{
    if (kind <= EW_GATE_XNOR)
        return 1 + below(self, below(self, 8) ? 4 : EW_MOST_GATE_INPUTS);
    return kind <= EW_GATE_NOT ? 1 : kind == EW_GATE_MUX ? 3 : 2;
}

static void write_delays(FILE *verilog, const ew_gate_delays *delays)
{
    fprintf(verilog, " #(%" PRIu64 ", %" PRIu64, delays->rise, delays->fall);
    if (delays->turn_off)
        fprintf(verilog, ", %" PRIu64, delays->turn_off);
    fputs(") ", verilog);
}

static void write_gate(FILE *verilog, ew_gate_kind kind, unsigned out, const unsigned *from,
                       size_t count, const ew_gate_delays *delays)
{
    static const char *const names[] = {"and",  "nand", "or",  "nor",    "xor",
                                        "xnor", "buf",  "not", "bufif0", "bufif1"};

    fprintf(verilog, "wire n%u, t%u;\n%s", out, out,
            kind < EW_GATE_BUFIF0 ? names[kind] : "assign");
    write_delays(verilog, delays);
    if (kind == EW_GATE_MUX) {
        fprintf(verilog, "n%u = n%u ? n%u : n%u;\n", out, from[2], from[1], from[0]);
    } else if (kind >= EW_GATE_BUFIF0) {
        /* Icarus restarts a delay when only a strength changes, so an operator drops them first. */
        fprintf(verilog, "n%u = one ? t%u : 1'bx;\n", out, out);
        fprintf(verilog, "%s (t%u, n%u, n%u);\n", names[kind], out, from[0], from[1]);
    } else {
        fprintf(verilog, "(n%u", out);
        for (size_t i = 0; i < count; i++)
            fprintf(verilog, ", n%u", from[i]);
        fputs(");\n", verilog);
    }
}

static void add_gate(netlist *self, unsigned out)
{
    const ew_gate_kind kind = (ew_gate_kind)below(self, EW_GATE_MUX + 1);
    const size_t count = count_inputs(self, kind);
    ew_gate_delays delays = {.rise = 1 + below(self, MOST_DELAY)};
    ew_signal *inputs[EW_MOST_GATE_INPUTS];
    unsigned from[EW_MOST_GATE_INPUTS] = {0};

    delays.fall = 1 + below(self, MOST_DELAY);
    if (kind >= EW_GATE_BUFIF0 && below(self, 2))
        delays.turn_off = 1 + below(self, MOST_DELAY);
    for (size_t i = 0; i < count; i++) {
        from[i] = below(self, below(self, 3) ? out : INPUTS);
        inputs[i] = self->nets[from[i]];
    }
    ck_assert_int_eq(ew_gate(self->nets[out], kind, inputs, count, &delays), EW_OK);
    write_gate(self->verilog, kind, out, from, count, &delays);
}

static void stimulate(netlist *self)
{
    for (unsigned i = 0; i < INPUTS; i++) {
        if (below(self, 30))
            continue;

        ew_logic level = (ew_logic)below(self, below(self, 5) ? 2 : 4);

        ew_write(self->nets[i], level);
        fprintf(self->verilog, " n%u = 1'b%c;", i, ew_logic_char(level));
    }
}

/* Writes the Verilog while it runs the same here, and keeps the levels at the end of each time. */
static void run_ours(netlist *self, char (*history)[NETS + 2])
{
    fputs("`timescale 1fs / 1fs\nmodule netlist;\nreg one = 1;\n", self->verilog);
    for (unsigned i = 0; i < NETS; i++) {
        self->nets[i] = ew_bit_new(ew_top(self->sim), NULL, i < INPUTS ? EW_0 : EW_X);
        if (i < INPUTS)
            fprintf(self->verilog, "reg n%u = 0;\n", i);
        else
            add_gate(self, i);
    }
    fputs("task show; $strobe(\"", self->verilog);
    for (unsigned i = 0; i < NETS; i++)
        fputs("%b", self->verilog);
    fputc('"', self->verilog);
    for (unsigned i = 0; i < NETS; i++)
        fprintf(self->verilog, ", n%u", i);
    fprintf(self->verilog, "); endtask\ninitial begin #%d;\n", SETTLED);
    ew_run(self->sim, SETTLED);
    for (unsigned time = SETTLED; time < END; time++, history++) {
        stimulate(self);
        fputs(" show; #1;\n", self->verilog);
        ck_assert_int_eq(ew_run(self->sim, 1), EW_OK);
        for (unsigned i = 0; i < NETS; i++)
            (*history)[i] = ew_logic_char(ew_read(self->nets[i]));
        memcpy(*history + NETS, "\n", 2);
    }
    fputs("end\nendmodule\n", self->verilog);
}

static void compare(uint64_t seed)
{
    char path[] = "netlist-XXXXXX", command[128], line[NETS + 2];
    netlist self = {ew_sim_new(NULL), .random = seed, .verilog = fdopen(mkstemp(path), "w")};
    char(*history)[NETS + 2] = ew_alloc(self.sim, (END - SETTLED) * sizeof *history);
    unsigned times = 0;

    ck_assert(self.verilog && history);
    run_ours(&self, history);
    ck_assert_int_eq(fclose(self.verilog), 0);
    snprintf(command, sizeof command, "iverilog -o /dev/stdout %s | vvp /dev/stdin", path);

    FILE *theirs = popen(command, "r"); /* NOLINT(cert-env33-c) */

    for (; times < END - SETTLED && fgets(line, sizeof line, theirs); times++)
        if (strcmp(line, history[times]) != 0)
            ck_abort_msg("seed %" PRIu64 ", %s, at %u fs:\nours   %stheirs %s", seed, path,
                         SETTLED + times, history[times], line);
    ck_assert_int_eq(pclose(theirs), 0);
    ck_assert_uint_eq(times, END - SETTLED);
    unlink(path);
    ew_sim_free(self.sim);
}

START_TEST(random_netlists_agree_with_icarus)
{
    const char *wanted = getenv("EW_NETLISTS");

    for (uint64_t seed = 1; seed <= (wanted ? strtoull(wanted, NULL, 10) : 12); seed++)
        compare(seed);
}
END_TEST

int main(void)
{
    if (system("command -v iverilog >/dev/null") != 0) /* NOLINT(cert-env33-c) */
        return SKIPPED;

    TCase *tests = tcase_create("random netlists");

    tcase_add_test(tests, random_netlists_agree_with_icarus);
    return run_suite("Icarus", tests);
}
