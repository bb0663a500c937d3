/* Sockets, routers, direct access and the quantum keeper. */
#include "stage.h"

#include <inttypes.h>

static uint8_t memory[256];
static ew_target *ram, *inner, *outer;
static ew_initiator *cpu;

static ew_response serve(void *data, ew_process *self, ew_payload *payload, ew_time *delay)
{
    (void)data;
    (void)self;
    note("%" PRIx64, payload->address);
    *delay += 10 * EW_NS;
    return EW_RESPONSE_OK;
}

static bool grant_all(void *data, uint64_t address, ew_direct *grant)
{
    (void)data;
    (void)address;
    *grant = (ew_direct){memory, 0, sizeof memory - 1, true, false, 10 * EW_NS, 0};
    return true;
}

static size_t peek(void *data, ew_payload *payload)
{
    (void)data;
    memcpy(payload->data, memory + payload->address, payload->length);
    return payload->length;
}

static void note_revoked(void *data, uint64_t first, uint64_t last)
{
    (void)data;
    note("%" PRIx64 "-%" PRIx64, first, last);
}

static const ew_target_calls ram_calls = {serve, grant_all, peek};

/* The first 0x80 bytes of the RAM are at 0x1100, through two routers. */
static void build(void)
{
    ram = ew_target_new(top, "ram", &ram_calls, NULL);
    inner = ew_router_new(top, "inner", EW_NS);
    outer = ew_router_new(top, "outer", 2 * EW_NS);
    cpu = ew_initiator_new(top, "cpu", note_revoked, NULL);
    ew_router_map(inner, 0x100, 0x80, ram);
    ew_router_map(outer, 0x1000, 0x1000, inner);
    ck_assert_int_eq(ew_initiator_bind(cpu, outer), EW_OK);
}

static ew_response read_at(uint64_t address, size_t length, size_t streaming_width)
{
    uint8_t bytes[8];
    ew_payload payload = {
        .address = address, .data = bytes, .length = length, .streaming_width = streaming_width};
    ew_time delay = 5 * EW_NS;
    ew_response response = ew_transport(cpu, NULL, &payload, &delay);

    ck_assert_uint_eq(payload.address, address);
    ck_assert(response != EW_RESPONSE_OK || delay == 18 * EW_NS);
    return response;
}

START_TEST(routers_pass_on_what_lies_within_one_region)
{
    build();
    ck_assert_int_eq(read_at(0x1100, 4, 0), EW_RESPONSE_OK);
    ck_assert_int_eq(read_at(0x117c, 4, 0), EW_RESPONSE_OK);
    ck_assert_int_eq(read_at(0x117e, 8, 2), EW_RESPONSE_OK);
    ck_assert_int_eq(read_at(0x117d, 4, 0), EW_RESPONSE_BAD_ADDRESS);
    ck_assert_int_eq(read_at(0x10ff, 1, 0), EW_RESPONSE_BAD_ADDRESS);
    ck_assert_int_eq(read_at(0x2000, 1, 0), EW_RESPONSE_BAD_ADDRESS);
    expect_notes_in_order("0@0.0 7c@0.0 7e@0.0");
}

START_TEST(regions_may_touch_come_in_any_order_and_reach_the_last_address)
{
    build();
    ew_router_map(outer, UINT64_MAX - 0xfff, 0x1000, inner);
    ew_router_map(outer, 0, 0x1000, inner);
    ck_assert_int_eq(read_at(0x101, 1, 0), EW_RESPONSE_OK);
    ck_assert_int_eq(read_at(0x1102, 1, 0), EW_RESPONSE_OK);
    ck_assert_int_eq(read_at(UINT64_MAX - 0xfff + 0x103, 1, 0), EW_RESPONSE_OK);
    expect_notes_in_order("1@0.0 2@0.0 3@0.0");
}

START_TEST(grants_and_their_withdrawal_are_cut_to_the_region_and_translated)
{
    ew_direct grant;

    build();
    ck_assert(ew_transport_direct(cpu, 0x1110, &grant));
    ck_assert(grant.bytes == memory && grant.first == 0x1100 && grant.last == 0x117f);
    ck_assert(grant.readable && !grant.writable && grant.read_latency == 13 * EW_NS);
    ck_assert(!ew_transport_direct(cpu, 0x1180, &grant) && !grant.bytes);
    ew_target_revoke(ram, 0x10, UINT64_MAX);
    ew_target_revoke(ram, 0x80, 0xff);
    expect_notes("1110-117f@0.0");
}

START_TEST(a_debug_access_stops_at_the_region_s_end)
{
    uint8_t bytes[8] = {0};

    build();
    memory[0x7f] = memory[0x80] = 9;
    ck_assert_uint_eq(
        ew_transport_debug(cpu, &(ew_payload){.address = 0x117e, .data = bytes, .length = 8}), 2);
    ck_assert(bytes[1] == 9 && bytes[2] == 0);
    ck_assert_uint_eq(ew_transport_debug(cpu, &(ew_payload){.data = bytes, .length = 8}), 0);
}

BODY(work_in_steps_of_30)
{
    ew_wait_time(self, 20 * EW_NS);

    ew_keeper keeper = ew_keeper_for(self, *(ew_time *)data);

    for (ew_time step = 1; step <= 6; step++) {
        keeper.lead += 30 * EW_NS;
        if (ew_keeper_sync_if_due(&keeper))
            note("sync");
        ck_assert_uint_eq(ew_keeper_now(&keeper), (20 + 30 * step) * EW_NS);
    }
}

START_TEST(a_keeper_waits_once_it_reaches_a_multiple_of_the_quantum)
{
    ew_thread_new(top, "cpu", work_in_steps_of_30, &(ew_time){100 * EW_NS});
    run_out();
    expect_notes("sync@110.0 sync@200.0");
    open_stage(NULL);
    ew_thread_new(top, "cpu", work_in_steps_of_30, &(ew_time){0});
    run_to(90);
    expect_notes("sync@50.0 sync@80.0");
}

static void misuse(int which)
{
    ew_direct grant;
    ew_initiator *other = which < 3 ? ew_initiator_new(top, "other", NULL, NULL) : NULL;

    if (which == 0)
        ew_run(sim, 0);
    else if (which == 1)
        ew_transport_debug(other, &(ew_payload){0});
    else if (which == 2 && ew_initiator_bind(other, ram) == EW_OK)
        ew_transport_direct(other, 0, &grant);
    else if (which == 3)
        ew_initiator_bind(cpu, ram);
    else if (which == 4)
        ew_router_map(inner, 0x81, 0x80, ram);
    else if (which == 5)
        ew_router_map(inner, 0, 1, outer);
    else if (which == 6)
        ew_router_map(inner, UINT64_MAX, 2, ram);
    else if (which == 7)
        ew_router_map(ram, 0, 1, inner);
    else if (which == 8)
        read_at(0x1100, 0, 0);
    else if (which == 9)
        ew_transport(cpu, NULL, &(ew_payload){.data = &grant, .length = 1}, NULL);
    else if (which == 10)
        ew_transport_debug(cpu, NULL);
    else if (which == 11)
        ew_transport_direct(cpu, 0, NULL);
    else if (ew_router_map(outer, 0, 0x1000, ram) == EW_OK)
        ew_transport_direct(cpu, sizeof memory, &grant);
}

static const char *const complaints[] = {
    "initiator 'other' is bound to no target",
    "initiator 'other' is bound to no target",
    "'other' asked for direct access, but has no function to revoke it",
    "initiator 'cpu' is bound to 'outer' already",
    "in 'inner', 'ram' overlaps 'ram', which is at 0x100 to 0x17f",
    "mapping 'outer' in 'inner' makes a loop",
    "the region of 'ram' in 'inner' is empty or passes the last address",
    "'ram' is no router",
    "at 0 s: 'cpu' sent a payload with no data",
    "ew_transport() was given NULL",
    "ew_transport_debug() was given NULL",
    "ew_transport_direct() was given NULL",
    "'ram' granted direct access that does not hold the address 0x100",
};

START_TEST(misuse_is_named)
{
    build();
    misuse(_i);
    ck_assert_str_eq(ew_sim_message(sim), complaints[_i]);
}

void add_transaction_tests(TCase *tests)
{
    tcase_add_loop_test(tests, misuse_is_named, 0, EW_COUNT(complaints));
    tcase_add_test(tests, routers_pass_on_what_lies_within_one_region);
    tcase_add_test(tests, regions_may_touch_come_in_any_order_and_reach_the_last_address);
    tcase_add_test(tests, grants_and_their_withdrawal_are_cut_to_the_region_and_translated);
    tcase_add_test(tests, a_debug_access_stops_at_the_region_s_end);
    tcase_add_test(tests, a_keeper_waits_once_it_reaches_a_multiple_of_the_quantum);
}
