// Runs a model that Verilator 5 has compiled as one process of a simulation:
//
//     auto &hdl = edgewise::verilated<Vcounter>::make(ew_top(sim), "counter");
//
//     hdl.input(hdl.model.clock, clock);
//     hdl.output(hdl.model.count, count);
//
// $time is the simulation's time, and with --timing the model's delays run in it. $finish stops the
// simulation. Each $error, $fatal and $stop breaks the rule "NAME.error", and the run goes on. So
// does a failed assertion, but Verilator leaves assertions out unless it is given --assert.
// There are no plusargs but those given to `context.commandArgsAdd()`.
//
// Verilator's library ends the program on a fault of its own, such as a loop that never settles, and
// on a second $finish within one evaluation unless all is compiled with -DVL_USER_FINISH. The exit
// status is then 2.
#ifndef EDGEWISE_VERILATOR_HPP
#define EDGEWISE_VERILATOR_HPP

#include <edgewise/core.h>
#include <verilated.h>

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <type_traits>
#include <vector>

#ifdef VL_USER_FINISH
// Weak, as several files may include this, and a program may have its own.
__attribute__((weak)) void vl_finish(const char *, int, const char *)
{
    Verilated::threadContextp()->gotFinish(true);
}
#endif

namespace edgewise
{

template <class Model> class verilated
{
  public:
    VerilatedContext context;
    Model model{&context};

    // It belongs to the simulation. Failures, here and below, are the simulation's error.
    static verilated &make(ew_module *module, const char *name)
    {
        auto *hdl = new verilated(module, name);

        if (!ew_sim_status(hdl->sim)) // else it is never freed, as the caller still uses it
            ew_on_free(hdl->sim, [](void *self) { delete static_cast<verilated *>(self); }, hdl);
        return *hdl;
    }

    // A real port takes a real. Any other, of up to 64 bits, takes a bit, an integer or a vector.
    // Verilator has two states, so Z and X go in as 0.
    template <class Port> void input(Port &port, ew_signal *signal)
    {
        if (!suits<Port>(signal))
            return;
        inputs.push_back([&port, signal] { read(port, signal); });
        ew_sensitive(process, signal, EW_CHANGE);
    }

    // A bit or a real starts at the port's first value, without an edge. It then changes one delta
    // after the input that caused it. It is an error if a value does not fit the signal.
    template <class Port> void output(const Port &port, ew_signal *signal)
    {
        if (suits<Port>(signal))
            outputs.push_back([&port, signal](bool is_first) { write(port, signal, is_first); });
    }

  private:
    ew_sim *sim;
    ew_process *process;
    ew_rule *rule;
    ew_time tick = EW_FS;
    int errors = 0;
    bool is_evaluating = false;
    std::vector<std::function<void()>> inputs;
    std::vector<std::function<void(bool)>> outputs;

    verilated(ew_module *module, const char *name) : sim(ew_module_sim(module))
    {
        ew_rule_info info{};

        info.id = sim ? ew_format(sim, "%s.error", name) : nullptr;
        info.summary = "the Verilog reports no error of its own";
        rule = ew_rule_new(sim, &info);
        process = ew_method_new(
            module, name, [](ew_process *, void *self) { static_cast<verilated *>(self)->step(); },
            this);
        ew_on_start(sim, [](void *self) { static_cast<verilated *>(self)->exchange(true); }, this);
        ew_on_finish(sim, [](void *self) { static_cast<verilated *>(self)->finish(); }, this);
        for (int power = context.timeprecision(); power > -15; power--)
            tick *= 10;
        context.commandArgs(0, static_cast<const char **>(nullptr));
        context.fatalOnError(false);
        context.errorLimit(INT_MAX);
        Verilated::addExitCb(refuse_exit, this);
    }

    ~verilated()
    {
        Verilated::removeExitCb(refuse_exit, this);
        Verilated::threadContextp(&context); // the model's scopes leave the current one
    }

    static void refuse_exit(void *data)
    {
        auto *hdl = static_cast<verilated *>(data);

        if (!hdl->is_evaluating)
            return;
        std::fflush(nullptr);
        std::fprintf(stderr, "%s: at %s: Verilator ended the program, so there is no verdict\n",
                     ew_process_name(hdl->process), ew_time_format(ew_now(hdl->sim)).text);
        std::_Exit(2);
    }

    template <class Port> bool suits(const ew_signal *signal)
    {
        static_assert(std::is_arithmetic<Port>::value, "split a port of over 64 bits in Verilog");

        const bool is_real = std::is_floating_point<Port>::value;

        if (!signal)
            ew_sim_fail(sim, EW_ERR_PORT, "a Verilog port is bound to no signal");
        else if (is_real != (ew_signal_get_kind(signal) == EW_REAL) ||
                 (!is_real && ew_signal_width(signal) > CHAR_BIT * sizeof(Port)))
            ew_sim_fail(sim, EW_ERR_PORT, "%s does not fit the Verilog port that it is bound to",
                        ew_signal_name(signal));
        return !ew_sim_status(sim);
    }

    static void read(double &port, ew_signal *signal)
    {
        port = ew_read_real(signal);
    }

    template <class Port> static void read(Port &port, ew_signal *signal)
    {
        const ew_signal_kind kind = ew_signal_get_kind(signal);
        uint64_t value = kind == EW_INT ? ew_read_int(signal) : kind == EW_BIT && ew_is_high(signal);

        for (unsigned bit = 0; kind == EW_VECTOR && bit < ew_signal_width(signal); bit++)
            value |= uint64_t(ew_read_vector_bit(signal, bit) == EW_1) << bit;
        port = Port(value);
    }

    static void write(double port, ew_signal *signal, bool is_first)
    {
        if (is_first)
            ew_init_real(signal, port);
        else
            ew_write_real(signal, port);
    }

    template <class Port> static void write(Port port, ew_signal *signal, bool is_first)
    {
        if (uint64_t(port) >> (ew_signal_width(signal) - 1) > 1)
            ew_sim_fail(ew_signal_sim(signal), EW_ERR_PORT,
                        "at %s: %s is too narrow for its Verilog port, which holds 0x%llx",
                        ew_time_format(ew_now(ew_signal_sim(signal))).text, ew_signal_name(signal),
                        static_cast<unsigned long long>(port));
        else if (ew_signal_get_kind(signal) == EW_BIT && is_first)
            ew_init(signal, ew_level(port & 1));
        else if (ew_signal_get_kind(signal) == EW_BIT)
            ew_write(signal, ew_level(port & 1));
        else if (ew_signal_get_kind(signal) == EW_INT)
            ew_write_int(signal, port);
        else
            ew_write_vector_int(signal, port);
    }

    template <class Call> void evaluate(Call call)
    {
        Verilated::threadContextp(&context);
        context.time(ew_now(sim) / tick);
        is_evaluating = true;
        call();
        is_evaluating = false;
        ew_rule_evaluated(rule, 1);
        for (; errors < context.errorCount(); errors++)
            ew_rule_fail(rule, nullptr, "%s called $error, $fatal or $stop, or an assertion failed",
                         ew_process_name(process));
    }

    void exchange(bool is_first)
    {
        if (context.gotFinish())
            return;
        for (const auto &take : inputs)
            take();
        evaluate([this] { model.eval(); });
        for (const auto &give : outputs)
            give(is_first);
    }

    void step()
    {
        exchange(false);
        if (context.gotFinish() && !ew_now(sim) && !errors)
            ew_sim_fail(sim, EW_ERR_STATE, "nothing was run: %s finished at time 0",
                        ew_process_name(process));
        else if (context.gotFinish())
            ew_stop(sim);
        else if (model.eventsPending() && model.nextTimeSlot() < EW_NEXT_DELTA / tick)
            wake_at(model.nextTimeSlot() * tick);
    }

    void wake_at(ew_time time)
    {
        ew_trigger trigger{};

        trigger.timeout = time > ew_now(sim) ? time - ew_now(sim) : EW_NEXT_DELTA;
        trigger.or_static = true;
        ew_next(process, &trigger);
    }

    void finish()
    {
        context.gotFinish(false); // a final block may say $finish again
        evaluate([this] { model.final(); });
    }
};

} // namespace edgewise

#endif
