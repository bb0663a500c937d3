// testbenches/examples/small_system.c in TLM-2.0, with its lightest sockets and a reused payload.
#include <systemc>
#include <tlm>
#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

using namespace sc_core;
using namespace tlm;
using namespace tlm_utils;

enum : uint32_t { RAM_AT = 0x20000000, RAM_SIZE = 0x2000, DMA_AT = 0x40000000, BLOCK_SIZE = 0x400 };
enum { DMA_FROM, DMA_TO, DMA_SIZE, DMA_REGISTERS };

struct Ram : sc_module {
    passthrough_target_socket<Ram> socket{"socket"};
    const sc_time latency{10, SC_NS};
    unsigned char bytes[RAM_SIZE] = {};

    explicit Ram(sc_module_name)
    {
        socket.register_b_transport(this, &Ram::transport);
        socket.register_get_direct_mem_ptr(this, &Ram::grant);
    }

    void transport(tlm_generic_payload &payload, sc_time &delay)
    {
        const unsigned length = payload.get_data_length();

        if (payload.get_byte_enable_ptr())
            return payload.set_response_status(TLM_BYTE_ENABLE_ERROR_RESPONSE);
        if (payload.get_streaming_width() < length)
            return payload.set_response_status(TLM_BURST_ERROR_RESPONSE);
        if (payload.is_read())
            std::memcpy(payload.get_data_ptr(), bytes + payload.get_address(), length);
        else if (payload.is_write())
            std::memcpy(bytes + payload.get_address(), payload.get_data_ptr(), length);
        payload.set_dmi_allowed(true);
        delay += latency;
        payload.set_response_status(TLM_OK_RESPONSE);
    }

    bool grant(tlm_generic_payload &, tlm_dmi &granted)
    {
        granted.set_dmi_ptr(bytes);
        granted.set_start_address(0);
        granted.set_end_address(RAM_SIZE - 1);
        granted.allow_read_write();
        granted.set_read_latency(latency);
        granted.set_write_latency(latency);
        return true;
    }
};

struct Router : sc_module {
    struct Region {
        uint64_t first, last;
    };
    static constexpr Region regions[] = {{RAM_AT, RAM_AT + RAM_SIZE - 1},
                                         {DMA_AT, DMA_AT + 4 * DMA_REGISTERS - 1}};
    passthrough_target_socket<Router> in[2];
    simple_initiator_socket<Router> out[2];
    const sc_time latency{2, SC_NS};

    explicit Router(sc_module_name)
    {
        for (auto &socket : in) {
            socket.register_b_transport(this, &Router::transport);
            socket.register_get_direct_mem_ptr(this, &Router::grant);
        }
    }

    // Makes the payload's address the target's own. -1 if no region holds it all.
    static int route(tlm_generic_payload &payload)
    {
        const uint64_t address = payload.get_address();

        for (int i = 0; i < 2; i++) {
            if (address >= regions[i].first &&
                address + payload.get_data_length() - 1 <= regions[i].last) {
                payload.set_address(address - regions[i].first);
                return i;
            }
        }
        return -1;
    }

    void transport(tlm_generic_payload &payload, sc_time &delay)
    {
        const int i = route(payload);

        if (i < 0)
            return payload.set_response_status(TLM_ADDRESS_ERROR_RESPONSE);
        delay += latency;
        out[i]->b_transport(payload, delay);
    }

    bool grant(tlm_generic_payload &payload, tlm_dmi &granted)
    {
        const int i = route(payload);

        if (i < 0 || !out[i]->get_direct_mem_ptr(payload, granted))
            return false;
        granted.set_start_address(granted.get_start_address() + regions[i].first);
        granted.set_end_address(granted.get_end_address() + regions[i].first);
        granted.set_read_latency(granted.get_read_latency() + latency);
        granted.set_write_latency(granted.get_write_latency() + latency);
        return true;
    }
};

struct Master : sc_module {
    simple_initiator_socket<Master> socket{"socket"};
    tlm_quantumkeeper keeper;
    tlm_generic_payload payload;
    tlm_dmi grant;
    bool wants_direct = false;

    uint32_t move_word(tlm_command command, uint32_t address, uint32_t word)
    {
        const uint64_t first = grant.get_start_address();
        const bool is_granted = address >= first && address + 3 <= grant.get_end_address();

        if (is_granted && command == TLM_READ_COMMAND && grant.is_read_allowed()) {
            std::memcpy(&word, grant.get_dmi_ptr() + (address - first), 4);
            keeper.inc(grant.get_read_latency());
        } else if (is_granted && command == TLM_WRITE_COMMAND && grant.is_write_allowed()) {
            std::memcpy(grant.get_dmi_ptr() + (address - first), &word, 4);
            keeper.inc(grant.get_write_latency());
        } else {
            transport(command, address, word);
        }
        if (keeper.need_sync())
            keeper.sync();
        return word;
    }

    void transport(tlm_command command, uint32_t address, uint32_t &word)
    {
        sc_time delay = keeper.get_local_time();

        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(reinterpret_cast<unsigned char *>(&word));
        payload.set_data_length(4);
        payload.set_streaming_width(4);
        payload.set_dmi_allowed(false);
        payload.set_response_status(TLM_INCOMPLETE_RESPONSE);
        socket->b_transport(payload, delay);
        keeper.set(delay);
        if (payload.is_response_error()) {
            SC_REPORT_ERROR("bus", payload.get_response_string().c_str());
        } else if (payload.is_dmi_allowed() && wants_direct) {
            payload.set_address(address);
            socket->get_direct_mem_ptr(payload, grant);
        }
    }
};

struct Dma : Master {
    passthrough_target_socket<Dma> control{"control"};
    uint32_t registers[DMA_REGISTERS] = {};
    sc_event started, copied;

    SC_CTOR(Dma)
    {
        control.register_b_transport(this, &Dma::access);
        SC_THREAD(run);
    }

    void access(tlm_generic_payload &access, sc_time &delay)
    {
        if (!access.is_write())
            return access.set_response_status(TLM_COMMAND_ERROR_RESPONSE);
        if (access.get_data_length() != 4 || access.get_address() % 4)
            return access.set_response_status(TLM_BURST_ERROR_RESPONSE);
        std::memcpy(&registers[access.get_address() / 4], access.get_data_ptr(), 4);
        if (access.get_address() / 4 == DMA_SIZE) {
            sc_core::wait(delay);
            delay = SC_ZERO_TIME;
            started.notify();
        }
        access.set_response_status(TLM_OK_RESPONSE);
    }

    void run()
    {
        for (;;) {
            wait(started);
            keeper.reset();
            for (uint32_t i = 0; i < registers[DMA_SIZE]; i += 4)
                move_word(TLM_WRITE_COMMAND, registers[DMA_TO] + i,
                          move_word(TLM_READ_COMMAND, registers[DMA_FROM] + i, 0));
            copied.notify(keeper.get_local_time());
        }
    }
};

static unsigned long long now_in_ns()
{
    return sc_time_stamp().value() / 1000;
}

struct Cpu : Master {
    const sc_event *copied = nullptr;
    unsigned long rounds = 0;
    uint32_t checksum = 0;

    SC_CTOR(Cpu) { SC_THREAD(run); }

    void run()
    {
        keeper.reset();
        for (unsigned long round = 0; round < rounds; round++) {
            const uint32_t copy = RAM_AT + BLOCK_SIZE * (1 + uint32_t(round % 7));

            for (uint32_t i = 0; i < BLOCK_SIZE; i += 4)
                move_word(TLM_WRITE_COMMAND, RAM_AT + i, checksum + i);
            move_word(TLM_WRITE_COMMAND, DMA_AT + 4 * DMA_FROM, RAM_AT);
            move_word(TLM_WRITE_COMMAND, DMA_AT + 4 * DMA_TO, copy);
            move_word(TLM_WRITE_COMMAND, DMA_AT + 4 * DMA_SIZE, BLOCK_SIZE);
            wait(*copied);
            keeper.reset();
            for (uint32_t i = 0; i < BLOCK_SIZE; i += 4)
                checksum = checksum * 31 + move_word(TLM_READ_COMMAND, copy + i, 0);
            checksum ^= uint32_t(now_in_ns());
        }
        keeper.sync();
    }
};

int sc_main(int argc, char **argv)
{
    Ram ram("ram");
    Router bus("bus");
    Dma dma("dma");
    Cpu cpu("cpu");

    tlm_quantumkeeper::set_global_quantum(sc_time(1, SC_US));
    cpu.rounds = argc > 1 ? std::strtoul(argv[1], nullptr, 10) : 100;
    cpu.wants_direct = dma.wants_direct = argc > 2 && std::strcmp(argv[2], "direct") == 0;
    cpu.copied = &dma.copied;
    cpu.socket.bind(bus.in[0]);
    dma.socket.bind(bus.in[1]);
    bus.out[0].bind(ram.socket);
    bus.out[1].bind(dma.control);
    sc_start();
    std::printf("checksum %08x at %llu ns\n", cpu.checksum, now_in_ns());
    return 0;
}
