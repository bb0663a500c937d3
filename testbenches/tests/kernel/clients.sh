#!/usr/bin/env bash
# What depends on how a user's program is compiled: with pkg-config's flags, with a sanitizer of its
# own, or with EW_CHECKED.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# The kernel as users have it, whatever this build's flags: shared, and with no sanitizer.
build_kernel() {
    (cd "$SCRATCH" && compile -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -I"$EW_SOURCE" -fPIC \
        -shared -o libkernel.so "$EW_SOURCE"/kernel/{core,core/*,clock,channel}/*.c)
}

compile() {
    local compiler
    read -ra compiler <<<"$EW_CC"
    "${compiler[@]}" -I"$EW_SOURCE/kernel/include" "$@"
}

# run_client FLAG...: standard input defines start(top). It prints the simulation's message.
run_client() {
    [[ -e $SCRATCH/libkernel.so ]] || build_kernel
    {
        printf '#include <%s.h>\n' edgewise/core pthread stdio stdlib unistd
        cat
        echo 'int main(void) {
            ew_sim *sim = ew_sim_new(NULL);
            start(ew_top(sim));
            ew_run(sim, EW_US);
            puts(ew_sim_message(sim));
            ew_sim_free(sim);
        }'
    } >client.c
    compile "$@" -o client client.c "$SCRATCH/libkernel.so" -lm -pthread
    expect_status 0 timeout 20 ./client
}

test_a_frame_larger_than_the_guard_is_caught() {
    expect_text "$EW_SOURCE/kernel/edgewise-core.pc.in" @STACK_CFLAGS@
    run_client -fstack-clash-protection <<'END'
static void draw(ew_process *self, void *data) { volatile char image[600000]; image[0] = 1; }
static void rest(ew_process *self, void *data) { ew_wait(self, NULL); }
static void start(ew_module *top) {
    ew_thread_new(top, "painter", draw, NULL);
    ew_thread_new(top, "neighbour", rest, NULL);
}
END
    expect_text stdout "'painter' overflowed its stack"
}

# With a second system thread, malloc() takes a lock.
test_an_overflow_inside_malloc_leaves_it_usable() {
    run_client <<'END'
static void *idle(void *data) { pause(); return data; }
static int descend(int depth) { void *volatile block = malloc(2000); return descend(depth + 1) + !block; }
static void run_away(ew_process *self, void *data) { descend(0); }
static void start(ew_module *top) {
    pthread_t other;
    pthread_create(&other, NULL, idle, NULL);
    ew_thread_new(top, "deep", run_away, NULL);
}
END
    expect_text stdout "'deep' overflowed its stack"
}

test_a_program_s_own_address_sanitizer_follows_kills_and_resets() {
    echo 'int main(void) { return 0; }' >probe.c
    { compile -fsanitize=address -o probe probe.c && ./probe; } || skip "no AddressSanitizer"
    run_client -fsanitize=address <<'END'
static void rest(ew_process *self, void *data) {
    char a[40], b[40];
    sprintf(b, "%d", sprintf(a, "a"));
    ew_wait(self, NULL);
}
static void fill(ew_process *self, void *data) { char wide[2000]; memset(wide, 1, sizeof wide); }
static void direct(ew_process *self, void *top) {
    ew_process *first = ew_thread_new(top, "first", rest, NULL);
    ew_wait_time(self, EW_NS);
    ew_reset(first);
    ew_kill(first);
    ew_thread_new(top, "second", fill, NULL);
}
static void start(ew_module *top) { ew_thread_new(top, "director", direct, top); }
END
    expect_equal "$(cat stdout stderr)" 'no error'
}

# expect_checked STATEMENT MESSAGE
expect_checked() {
    run_client -DEW_CHECKED <<<"static void start(ew_module *top) { $1; }"
    expect_text stdout "$2"
}

test_a_checked_build_refuses_the_wrong_kind_and_width() {
    expect_checked 'ew_read_int(ew_vector_new(top, "v", 8))' "'v' is a vector, but ew_read_int needs"
    expect_checked 'ew_write_real(ew_int_new(top, "n", 4, 0), 1)' "'n' is an integer"
    expect_checked 'ew_write_int(ew_int_new(top, "n", 4, 0), 16)' "'n' cannot hold 0x10"
    expect_checked 'ew_write_int(ew_int_new(top, "n", 4, 0), 15)' 'no error'
}

run_tests
