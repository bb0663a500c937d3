// The benchmark workloads, written the ordinary way for SystemC 2.3.
//
//   workloads NAME SIZE [FILE.vcd]    prints "NAME SIZE checksum"
//
// With a file, `pipeline` and `divider` trace all of their signals to it.
//
// No checksum depends on the order of processes within one delta cycle, so any
// kernel with the same semantics prints the same line.
#define SC_INCLUDE_DYNAMIC_PROCESSES
#include "../plans.h"

#include <systemc>

#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>

using namespace sc_core;
using u32 = uint32_t;
using u64 = uint64_t;

u64 soc(u64 cycles), mesh(u64 nanoseconds), netlist(u64 cycles); // in models.cpp

static sc_time ps(u64 n) { return sc_time::from_value(n); }
static u64 now() { return sc_time_stamp().value(); }

static sc_trace_file *wave;

template <class Signal> static void trace(const Signal &signal, const std::string &name) {
  if (wave) sc_trace(wave, signal, name);
}

template <class Trigger, class Body> static void method(Trigger &&on, Body body) {
  sc_spawn_options options;
  options.spawn_method();
  options.dont_initialize();
  options.set_sensitivity(&on);
  sc_spawn(body, nullptr, &options);
}

// 256 clocked registers in a row; every one changes on every cycle.
static u64 pipeline(u64 cycles) {
  const int n = 256;
  auto *clk = new sc_clock("clk", ps(10000));
  auto *q = new sc_signal<u32>[n];
  method(clk->posedge_event(), [=] { q[0] = mix(q[0]); });
  for (int i = 1; i < n; i++) method(clk->posedge_event(), [=] { q[i] = mix(q[i - 1]) + i; });
  trace(*clk, "clk");
  for (int i = 0; i < n; i++) trace(q[i], "q" + std::to_string(i));
  sc_start(ps(cycles * 10000));
  u64 sum = 0;
  for (int i = 0; i < n; i++) sum = sum * 31 + q[i];
  return sum;
}

// One change ripples through 256 combinational stages, a delta cycle each.
static u64 ripple(u64 cycles) {
  const int n = 256;
  auto *clk = new sc_clock("clk", ps(10000));
  auto *q = new sc_signal<u32>[n];
  method(clk->posedge_event(), [=] { q[0] = mix(q[0]); });
  for (int i = 1; i < n; i++)
    method(q[i - 1].value_changed_event(), [=] { q[i] = mix(q[i - 1]) + i; });
  sc_start(ps(cycles * 10000));
  return q[n - 1];
}

// The same two with an inverter for each stage, started so that every bit changes on every cycle.
template <bool clocked> static u64 inverters(u64 cycles) {
  const int n = 256;
  auto *clk = new sc_clock("clk", ps(10000));
  std::vector<sc_signal<bool> *> q;
  for (int i = 0; i < n; i++) {
    q.push_back(new sc_signal<bool>(sc_gen_unique_name("q"), !clocked && i % 2));
    auto *in = q[i ? i - 1 : 0], *out = q[i];
    method(clocked || !i ? clk->posedge_event() : in->value_changed_event(), [=] { *out = !*in; });
  }
  sc_start(ps(cycles * 10000));
  u64 sum = 0;
  for (int i = clocked ? 0 : n - 1; i < n; i++) sum = sum * 31 + *q[i];
  return sum;
}

// 10,000 processes that each sleep for a pseudo-random time, again and again.
static u64 timers(u64 nanoseconds) {
  static u64 sum;
  for (u32 i = 0; i < 10000; i++) {
    sc_spawn_options options;
    options.spawn_method();
    auto *state = new u32(i);
    sc_spawn([=] {
      sum += now() ^ *state;
      *state = mix(*state);
      next_trigger(ps(1 + (*state >> 12)));
    }, nullptr, &options);
  }
  sc_start(ps(nanoseconds * 1000));
  return sum;
}

// 16 threads pass words down a chain of 4-deep FIFOs.
static u64 fifos(u64 words) {
  const int n = 16;
  static u64 sum;
  std::vector<sc_fifo<u32> *> link;
  for (int i = 0; i < n - 1; i++) link.push_back(new sc_fifo<u32>(4));
  sc_spawn([=] { for (u64 k = 0; k < words; k++) link[0]->write(u32(k)); });
  for (int i = 1; i < n - 1; i++)
    sc_spawn([=] { for (;;) link[i]->write(mix(link[i - 1]->read())); });
  sc_spawn([=] { for (;;) sum = sum * 31 + link[n - 2]->read(); });
  sc_start();
  return sum;
}

// 16 unrelated clocks, each waking a thread that samples its neighbour's counter.
static u64 domains(u64 nanoseconds) {
  const int n = 16;
  static u64 sum;
  auto *count = new sc_signal<u32>[n];
  for (int i = 0; i < n; i++) {
    auto *clk = new sc_clock(sc_gen_unique_name("clk"), ps(10000 + 1234 * i));
    sc_spawn([=] {
      for (;;) {
        wait(clk->posedge_event());
        count[i] = count[i] + 1;
        sum += count[(i + 1) % n];
      }
    });
  }
  sc_start(ps(nanoseconds * 1000));
  return sum;
}

// The shape of a CCD camera: a 19.07 MHz clock is halved for a sync counter, whose
// line pulse restarts a timing generator; a monitor watches the line-rate pins only.
static u64 divider(u64 lines) {
  static u64 sum;
  static u32 h_sync, h_timing, line;
  static bool hd_before;
  auto *cki = new sc_clock("cki", ps(52438));
  auto *pin = new sc_signal<bool>[9];
  auto &dout = pin[0], &hd = pin[1], &vd = pin[2], &fh1 = pin[3], &fh2 = pin[4];
  auto *v = pin + 5;
  method(cki->posedge_event(), [&dout] { dout = !dout; });
  method(dout.posedge_event(), [&hd, &vd] {
    hd = h_sync < 60;
    vd = line < 9;
    if (++h_sync == 606) h_sync = 0, line = (line + 1) % 525;
  });
  method(cki->posedge_event(), [&hd, &fh1, &fh2, v] {
    h_timing = hd && !hd_before ? 0 : h_timing + 1;
    hd_before = hd;
    fh1 = h_timing < 160 || h_timing % 2 == 0;
    fh2 = h_timing >= 160 && h_timing % 2 == 1;
    for (u32 i = 0; i < 4; i++) v[i] = h_timing >= 40 + 16 * i && h_timing < 96 + 16 * i;
  });
  for (auto *watched : {&hd, &vd, v, v + 1, v + 2, v + 3})
    method(watched->value_changed_event(), [=] { sum += now() * (watched - pin + *watched); });
  const char *names[] = {"dout", "hd", "vd", "fh1", "fh2", "v0", "v1", "v2", "v3"};
  trace(*cki, "cki");
  for (int i = 0; i < 9; i++) trace(pin[i], names[i]);
  sc_start(ps(lines * 1212 * 52438));
  return sum;
}

int sc_main(int argc, char **argv) {
  const std::map<std::string, u64 (*)(u64)> workloads = {
      {"soc", soc}, {"mesh", mesh}, {"netlist", netlist}, {"gates", netlist},
      {"pipeline-bits", inverters<true>}, {"ripple-bits", inverters<false>},
      {"pipeline", pipeline}, {"ripple", ripple},   {"timers", timers},
      {"fifos", fifos},       {"domains", domains}, {"divider", divider}};
  if (argc < 3 || argc > 4 || !workloads.count(argv[1])) {
    std::fputs("usage: workloads NAME SIZE [FILE.vcd]\n", stderr);
    return 2;
  }
  if (argc == 4) {
    const std::string path = argv[3];
    wave = sc_create_vcd_trace_file(path.substr(0, path.rfind(".vcd")).c_str());
    wave->set_time_unit(1, SC_PS);
  }
  const u64 checksum = workloads.at(argv[1])(std::strtoull(argv[2], nullptr, 10));
  if (wave) sc_close_vcd_trace_file(wave);
  std::printf("%s %s %" PRIu64 "\n", argv[1], argv[2], checksum);
  return 0;
}
