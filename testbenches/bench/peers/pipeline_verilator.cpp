// Clocks pipeline.v for argv[1] cycles and prints its checksum.
#include "Vpipeline.h"

#include <cinttypes>
#include <cstdio>
#include <cstdlib>

int main(int argc, char **argv) {
  const uint64_t cycles = argc > 1 ? std::strtoull(argv[1], nullptr, 10) : 1000;
  VerilatedContext context;
  Vpipeline dut(&context);
  dut.clk = 0;
  dut.done = 0;
  dut.eval();
  for (uint64_t edge = 0; edge < cycles * 2; edge++) {
    dut.clk = !dut.clk;
    dut.eval();
    context.timeInc(5000);
  }
  dut.done = 1;
  dut.eval();
  std::printf("pipeline %" PRIu64 " %" PRIu64 "\n", cycles, uint64_t(dut.sum));
}
