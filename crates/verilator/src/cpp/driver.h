// One model behind the C interface. glue.rs writes what comes before this:
//
//   Model, Root        the model's classes          CLOCKS, drive_clock()  its clocks
//   sample(), encode() the watched bits             write_signal(), read_signal()  by number
//   API_NAME           the symbol to export

#include "clocking.h"
#ifdef SAMPLE_CLOCKS
#include "sampling.h"
#endif

namespace {

struct Sim {
    VerilatedContext context;
    std::unique_ptr<Model> model;
    Clocks clocks;
    uint64_t now = 0;
    uint64_t last_sample = ~0ULL;
    std::string stopped;
#ifdef RECORDS_WAVES
    VerilatedVcdC waves;
    uint64_t femtoseconds_a_tick = 0;
#endif

    explicit Sim(uint32_t seed) {
        // Verilator seeds its random numbers through a global.
        static std::mutex constructing;
        const std::lock_guard<std::mutex> lock(constructing);
        context.threads(1);
        context.traceEverOn(true);
        context.randReset(seed ? 2 : 0);
        context.randSeed(seed ? seed : 1);
        Verilated::threadContextp(&context);
        model = std::make_unique<Model>(&context);
        for (int clock = 0; clock < CLOCKS; ++clock) drive_clock(*model->rootp, clock, false);
    }

    // Lets inputs take effect, then does `work`, unless or until the design stops.
    template <typename Work> void guarded(Work work) {
        if (!stopped.empty()) return;
        Verilated::threadContextp(&context);
        try {
            model->eval();
            work();
        } catch (const vgabench::Stop& stop) {
            stopped = stop.reason;
        }
    }

    Recorder clock(uint32_t ticks, Recorder recorder) {
#if defined(PHASES)
        return clock_by_pixels(*model, ticks, recorder);
#elif defined(EVALUATE) && HAS_ONE_CLOCK
        return clock_alone(*model, 0, ticks, recorder);
#else
        return clock_in_turn(*model, clocks, now, now + ticks, recorder, [&]([[maybe_unused]] uint64_t edge) {
#ifdef RECORDS_WAVES
            const auto picoseconds = static_cast<__uint128_t>(edge) * femtoseconds_a_tick / 1000;
            if (waves.isOpen()) waves.dump(static_cast<uint64_t>(picoseconds));
#endif
        });
#endif
    }

    size_t run(uint32_t ticks, Change* out) {
        Recorder recorder{out, last_sample};
        guarded([&] { recorder = clock(ticks, recorder); });
        now += ticks;
        last_sample = recorder.last;
        for (Change* change = out; change < recorder.out; ++change) change->levels = encode(change->levels);
        return recorder.out - out;
    }

    // Copies all that another build of the model needs to go on from here, and gives its size.
    size_t exchange([[maybe_unused]] char* bytes, [[maybe_unused]] bool is_loading) {
        size_t size = 0;
#ifdef SAVED
        bool is_plain = true;
        const auto copy = [&](auto& value) {
            using Value = std::remove_reference_t<decltype(value)>;
            if constexpr (!std::is_const_v<Value>) {
                is_plain &= std::is_trivially_copyable_v<Value>;
                void* const own = &value;
                if (bytes && is_loading) std::memcpy(own, bytes + size, sizeof value);
                else if (bytes) std::memcpy(bytes + size, own, sizeof value);
                size += sizeof value;
            }
        };
#define COPY(name) copy(model->rootp->name);
        guarded([&] { SAVED(COPY) copy(last_sample); copy(clocks); copy(now); });
        if (!is_plain) return 0;
#endif
        return size;
    }

    void record([[maybe_unused]] const char* path, [[maybe_unused]] uint64_t femtoseconds) {
#ifdef RECORDS_WAVES
        femtoseconds_a_tick = femtoseconds;
        guarded([&] {
            model->trace(&waves, 99);
            waves.set_time_unit("1ps");
            waves.set_time_resolution("1ps");
            waves.open(path);
        });
#endif
    }
};

Sim& of(void* sim) { return *static_cast<Sim*>(sim); }

}  // namespace

extern "C" const vgabench::Api API_NAME;
const vgabench::Api API_NAME = {
    [](uint32_t seed) -> void* { return new Sim(seed); },
    [](void* sim) { delete &of(sim); },
    [](void* sim, uint32_t clock, uint64_t delay, uint64_t high, uint64_t low) {
        of(sim).clocks[clock] = {high, low, delay};
    },
    [](void* sim, uint32_t signal, uint64_t value) {
        write_signal(*of(sim).model->rootp, signal, value);
    },
    [](void* sim, uint32_t signal) {
        of(sim).guarded([] {});
        return read_signal(*of(sim).model->rootp, signal);
    },
#ifdef SAMPLE_CLOCKS
    [](void* sim, uint32_t ticks, Change* out) { return run_sampling(of(sim), ticks, out); },
#else
    [](void* sim, uint32_t ticks, Change* out) { return of(sim).run(ticks, out); },
#endif
    [](void* sim) { return of(sim).stopped.empty() ? nullptr : of(sim).stopped.c_str(); },
    [](void* sim, const char* path, uint64_t femtoseconds) { of(sim).record(path, femtoseconds); },
    [](void* sim, char* bytes, bool is_loading) { return of(sim).exchange(bytes, is_loading); },
};
