// The three models, written the ordinary way for SystemC 2.3. Each has the processes of its
// namesake in the folder above.
#include "../plans.h"

#include <systemc>

#include <ostream>
#include <vector>

using namespace sc_core;
using u32 = uint32_t;
using u64 = uint64_t;
using bit = sc_signal<bool>;
using word = sc_signal<u32>;

static sc_time ps(u64 n) { return sc_time::from_value(n); }
static sc_time ns(u64 n) { return ps(1000 * n); }
static u64 now() { return sc_time_stamp().value(); }

// soc

#define REGISTER(body) SC_METHOD(body); sensitive << bus.clock.posedge_event(); \
  dont_initialize(); async_reset_signal_is(bus.reset, true)
#define THREAD(body) SC_THREAD(body); sensitive << bus.clock.posedge_event(); \
  dont_initialize(); reset_signal_is(bus.reset, true)

struct Master { bit request, write; word address, data; };
struct Pins { bit select, ready, busy, pin, alert; word data, setting, state; };

struct Bus {
  sc_clock clock{"clk", ns(10)};
  bit reset{"reset", true}, ready, interrupt;
  word owner, data;
  Master masters[2], shared;
  Pins slaves[SLAVES];

  u32 transfer(u32 who, bool write, u32 address, u32 value) {
    Master &port = masters[who];
    port.request = true;
    port.write = write;
    port.address = address;
    port.data = value;
    do wait(); while (owner != who || !ready);
    value = data;
    port.request = false;
    wait();
    return value;
  }
};

SC_MODULE(Slave) {
  SC_HAS_PROCESS(Slave);
  Bus &bus;
  Pins &own;
  std::vector<u32> memory;

  Slave(sc_module_name, Bus &bus, u32 index) : bus(bus), own(bus.slaves[index]) {
    if (index == RAM) {
      for (u32 i = 0; i < PAGE; i++) memory.push_back(mix(i * i));
      REGISTER(clock_memory);
    } else if (index == DMA) {
      REGISTER(clock_command);
      THREAD(copy_blocks);
    } else if (index == CRC) {
      REGISTER(clock_crc);
    } else if (index == WATCHDOG) {
      REGISTER(clock_watchdog);
    } else if (index == INTERRUPTS) {
      REGISTER(clock_interrupts);
    } else if (index < FIRST_UART) {
      REGISTER(clock_timer);
    } else if (index < FIRST_PORT) {
      REGISTER(clock_command);
      THREAD(transmit);
      THREAD(receive);
    } else if (index < FIRST_DIMMER) {
      REGISTER(clock_port);
      SC_METHOD(synchronise);
      sensitive << bus.clock.posedge_event();
      dont_initialize();
    } else {
      REGISTER(clock_command);
      SC_METHOD(dim);
      sensitive << bus.clock.posedge_event();
      dont_initialize();
    }
  }

  bool serve(u32 answer) {
    const bool begins = own.select && !own.ready && !bus.reset;
    own.ready = begins;
    own.data = begins ? answer : 0;
    return begins && bus.shared.write;
  }

  void copy_blocks() {
    bus.masters[1].request = false;
    for (;;) {
      wait();
      if (!own.busy) continue;
      for (u32 from = own.setting, i = 0; i < 8; i++) {
        const u32 value = bus.transfer(1, false, (from + i) % PAGE, 0);
        bus.transfer(1, true, (from / PAGE + i) % PAGE, value);
      }
    }
  }

  void clock_memory() {
    u32 &cell = memory[bus.shared.address % PAGE];
    if (serve(cell)) cell = bus.shared.data;
  }

  void clock_command() {
    const bool is_written = serve(own.state);
    own.busy = is_written;
    if (is_written) own.setting = bus.shared.data.read();
  }

  void clock_crc() {
    u32 steps = own.setting;
    if (serve(own.state)) {
      own.state = own.state ^ bus.shared.data;
      steps = 32;
    } else if (steps) {
      own.state = crc_step(own.state);
      steps--;
    }
    own.setting = steps;
    own.busy = steps != 0;
  }

  void clock_watchdog() {
    const bool is_fed = serve(own.state) || bus.reset;
    own.state = is_fed ? 0 : own.state + 1;
    own.alert = own.state == WATCHDOG_CYCLES;
  }

  void clock_interrupts() {
    u32 pending = serve(own.state) ? 0 : own.state.read();
    for (u32 i = WATCHDOG; i < FIRST_DIMMER; i++) pending |= u32(bus.slaves[i].alert) << i;
    own.state = pending;
    bus.interrupt = pending != 0;
  }

  void clock_timer() {
    const u32 left = own.state;
    if (serve(left)) own.state = bus.shared.data % 512;
    else own.state = left && !bus.reset ? left - 1 : 0;
    own.alert = left == 1;
  }

  void transmit() {
    for (;;) {
      own.pin = true;
      wait();
      if (!own.busy) continue;
      for (u32 frame = (own.setting % 256 + 256) * 2; frame; frame /= 2) {
        own.pin = frame & 1;
        wait(BAUD_CYCLES);
      }
    }
  }

  void receive() {
    for (;;) {
      u32 byte = 0;
      own.alert = false;
      wait();
      if (own.pin) continue;
      for (u32 i = 0; i < 9; i++) {
        wait(BAUD_CYCLES);
        byte |= u32(own.pin) << i;
      }
      own.state = byte;
      own.alert = true;
      wait();
    }
  }

  void clock_port() {
    if (serve(own.state)) own.setting = bus.shared.data.read();
    own.pin = own.setting & 1;
  }

  void synchronise() {
    const u32 history = own.state;
    own.state = (history * 2 + own.pin) % 8;
    own.alert = history == 3;
  }

  void dim() {
    const u32 level = own.setting % 1024;
    own.state = level < 256 ? (own.state + 1) % 256 : 0;
    own.pin = level < 256 && own.state < level;
  }
};

SC_MODULE(Soc) {
  Bus bus;
  u64 sum = 0;

  SC_CTOR(Soc) {
    THREAD(run_processor);
    for (u32 i = 0; i < SLAVES; i++) new Slave(sc_gen_unique_name("slave"), bus, i);
    REGISTER(arbitrate);
    SC_METHOD(choose_master);
    sensitive << bus.owner;
    for (Master &port : bus.masters)
      sensitive << port.request << port.write << port.address << port.data;
    dont_initialize();
    SC_METHOD(decode);
    sensitive << bus.shared.address << bus.shared.request;
    dont_initialize();
    SC_METHOD(choose_slave);
    sensitive << bus.shared.address;
    for (Pins &slave : bus.slaves) sensitive << slave.ready << slave.data;
    dont_initialize();
    SC_THREAD(pulse_reset);
  }

  void arbitrate() {
    const u32 owner = bus.owner;
    if (bus.reset) bus.owner = 0;
    else if (!bus.masters[owner].request && bus.masters[!owner].request) bus.owner = !owner;
  }

  void choose_master() {
    const Master &owner = bus.masters[bus.owner];
    bus.shared.request = owner.request.read();
    bus.shared.write = owner.write.read();
    bus.shared.address = owner.address.read();
    bus.shared.data = owner.data.read();
  }

  void decode() {
    const u32 chosen = bus.shared.request ? bus.shared.address / PAGE : u32(SLAVES);
    for (u32 i = 0; i < SLAVES; i++) bus.slaves[i].select = i == chosen;
  }

  void choose_slave() {
    const Pins &chosen = bus.slaves[bus.shared.address / PAGE];
    bus.ready = chosen.ready.read();
    bus.data = chosen.data.read();
  }

  void run_processor() {
    u32 accumulator = u32(sum);
    bus.masters[0].request = false;
    wait();
    for (u32 counter = 0;; counter++) {
      const u32 instruction = mix(bus.transfer(0, false, counter % PAGE, 0) + counter);
      const operation kind = operation_of(instruction);
      if (kind != COMPUTE)
        accumulator += bus.transfer(0, kind == STORE, address_of(instruction), accumulator);
      accumulator = mix(accumulator) ^ instruction;
      if (bus.interrupt) accumulator += bus.transfer(0, true, INTERRUPTS * PAGE, 0);
      sum = sum * 31 + accumulator;
    }
  }

  void pulse_reset() {
    wait(ns(FIRST_RESET_NS));
    for (;;) {
      bus.reset = false;
      wait(ns(RESET_EVERY_NS));
      bus.reset = true;
      wait(ns(RESET_NS));
    }
  }
};

u64 soc(u64 cycles) {
  auto *chip = new Soc("soc");
  sc_start(ns(cycles * 10));
  return chip->sum;
}

// mesh

static std::ostream &operator<<(std::ostream &out, const packet &sent) { return out << sent.payload; }

SC_MODULE(Node) {
  SC_HAS_PROCESS(Node);
  const u32 index;
  sc_fifo<packet> *in[DIRECTIONS], *out[DIRECTIONS];
  sc_event delivered;
  u64 sum = 0;

  Node(sc_module_name, u32 index) : index(index) {
    for (auto &link : out) link = new sc_fifo<packet>(LINK_DEPTH);
    in[LOCAL] = new sc_fifo<packet>(LINK_DEPTH);
    SC_THREAD(send_packets);
    SC_THREAD(route_packets);
    SC_THREAD(take_packets);
  }

  void send_packets() {
    u32 random = index;
    for (;;) {
      wait(ns(1 + draw(&random, 60)), delivered);
      for (u32 left = 1 + draw(&random, 3); left > 0; left--) {
        in[LOCAL]->write(packet{draw(&random, NODES), random, now()});
        wait(ns(1 + draw(&random, 12)));
      }
    }
  }

  void route_packets() {
    packet held[DIRECTIONS];
    bool is_held[DIRECTIONS] = {};
    for (;;) {
      const sc_event *awaited[DIRECTIONS];
      bool has_moved = false;
      for (u32 port = 0; port < DIRECTIONS; port++) {
        awaited[port] = &in[port]->data_written_event();
        if (!is_held[port] && !in[port]->nb_read(held[port])) continue;
        sc_fifo<packet> *link = out[route(index, held[port].target)];
        is_held[port] = !link->nb_write(held[port]);
        if (is_held[port]) awaited[port] = &link->data_read_event();
        else has_moved = true;
      }
      if (has_moved) wait(ns(HOP_NS));
      else wait(*awaited[0] | *awaited[1] | *awaited[2] | *awaited[3] | *awaited[4]);
    }
  }

  void take_packets() {
    for (;;) {
      const packet taken = out[LOCAL]->read();
      sum = sum * 31 + taken.payload + (now() - taken.sent_ps);
      delivered.notify(ns(1));
      wait(ns(1 + taken.payload % 5));
    }
  }
};

u64 mesh(u64 nanoseconds) {
  std::vector<Node *> nodes;
  u64 sum = 0;
  for (u32 i = 0; i < NODES; i++) nodes.push_back(new Node(sc_gen_unique_name("node"), i));
  for (u32 i = 0; i < NODES; i++)
    for (u32 port = 0; port < LOCAL; port++) nodes[neighbour(i, port)]->in[port] = nodes[i]->out[port];
  sc_start(ns(nanoseconds));
  for (Node *node : nodes) sum = sum * 31 + node->sum;
  return sum;
}

// netlist: SystemC has no delayed signal, so a cell makes its own from an event.

SC_MODULE(Cell) {
  SC_HAS_PROCESS(Cell);
  struct Change { u64 time; bool value; };
  const gate_plan plan;
  bit &a, &b, &out;
  bool last = false;
  std::vector<Change> in_flight;
  sc_event due;
  u64 changes = 0;

  Cell(sc_module_name, gate_plan plan, bit *nets, u32 index, sc_clock *clock)
      : plan(plan), a(nets[plan.inputs[0]]), b(nets[plan.inputs[1]]), out(nets[index]) {
    if (clock) {
      SC_METHOD(clock_flip_flop);
      sensitive << clock->posedge_event();
      dont_initialize();
    } else {
      SC_METHOD(evaluate_gate);
      sensitive << a << b;
    }
    SC_METHOD(arrive);
    sensitive << due;
    dont_initialize();
  }

  void clock_flip_flop() { send(a); }
  void evaluate_gate() { send(gate_output(plan.kind, a, b)); }

  void send(bool value) {
    if (value == last) return;
    last = value;
    if (plan.is_inertial && !in_flight.empty()) {
      in_flight.clear();
      due.cancel();
      return;
    }
    in_flight.push_back({now() + plan.delay_ps, value});
    if (in_flight.size() == 1) due.notify(ps(plan.delay_ps));
  }

  void arrive() {
    out = in_flight.front().value;
    changes++;
    in_flight.erase(in_flight.begin());
    if (!in_flight.empty()) due.notify(ps(in_flight.front().time - now()));
  }
};

u64 netlist(u64 cycles) {
  auto *clock = new sc_clock("clk", ns(10));
  auto *nets = new bit[NETS];
  std::vector<Cell *> cells;
  u32 random = 1;
  u64 sum = 0;
  for (u32 i = 0; i < NETS; i++) {
    const bool is_gate = i >= FLIP_FLOPS;
    const gate_plan plan =
        is_gate ? plan_gate(i, &random) : gate_plan{AND, {GATES + i, 0}, CLOCK_TO_Q_PS, false};
    cells.push_back(new Cell(sc_gen_unique_name("cell"), plan, nets, i, is_gate ? nullptr : clock));
  }
  sc_start(ns(cycles * 10));
  for (Cell *cell : cells) sum = sum * 31 + cell->changes;
  return sum;
}
