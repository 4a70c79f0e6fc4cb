// Everything that generated code needs. It is precompiled.
#ifndef SPWSIM_PRELUDE_H
#define SPWSIM_PRELUDE_H

#include "instance.h"
#include "verilated_cov.h"

#if defined(SPWSIM_FST)
#include "verilated_fst_c.h"
#define SPWSIM_WAVES VerilatedFstC
#elif defined(SPWSIM_VCD)
#include "verilated_vcd_c.h"
#define SPWSIM_WAVES VerilatedVcdC
#endif

// Verilator keeps time and random numbers per thread; a network needs them per instance.
#undef VL_TIME_Q
#define VL_TIME_Q() spwsim::now()
#define VL_RANDOM_I() static_cast<IData>(spwsim::random())
#define VL_RANDOM_Q() static_cast<QData>(spwsim::random())
#define VL_URANDOM_RANGE_I(high, low) spwsim::random_between(high, low)

// Counters are read in place, without Verilator's coverage database.
#undef VL_COVER_INSERT
#define VL_COVER_INSERT(context, ...) spwsim::cover(__VA_ARGS__)

// Stands for `while` in the design's own code, so that an endless loop fails instead of hanging.
#define SPWSIM_WHILE(...) for (spwsim::Turns spwsim_turns; (__VA_ARGS__); spwsim_turns.count())

namespace spwsim {

struct Turns {
    uint32_t left = 1u << 27;
    void count() {
        if (VL_UNLIKELY(--left == 0)) endless_loop();
    }
};

// Stands for `std::atomic<uint32_t>`: an instance has one thread, and a locked add is slow.
struct Counter {
    uint32_t value;
    void fetch_add(uint32_t amount, std::memory_order) { value += amount; }
};

// Stands for Verilator 5.006's `VlTriggerVec`, whose arrays of `bool` take a quarter of the time
// of an evaluation. Later versions pack the bits themselves.
template <size_t Count>
struct Triggers {
    static constexpr size_t WORDS = (Count + 63) / 64;
    uint64_t words[WORDS] = {};

    struct Bit {
        uint64_t& word;
        size_t shift;
        operator bool() const { return word >> shift & 1; }
        void operator=(bool on) { word = (word & ~(1ULL << shift)) | uint64_t{on} << shift; }
    };

    Bit at(size_t index) { return {words[index / 64], index % 64}; }
    bool any() const {
        uint64_t all = 0;
        for (const uint64_t word : words) all |= word;
        return all;
    }
    void clear() { *this = {}; }
    void set(const Triggers& other) {
        for (size_t i = 0; i < WORDS; ++i) words[i] |= other.words[i];
    }
    void andNot(const Triggers& keep, const Triggers& drop) {
        for (size_t i = 0; i < WORDS; ++i) words[i] = keep.words[i] & ~drop.words[i];
    }
};

inline IData random_between(IData one, IData other) {
    const uint64_t low = std::min(one, other), high = std::max(one, other);
    return static_cast<IData>(low + random() % (high - low + 1));
}

template <typename... Fields>
void cover(uint32_t* counter, const Fields&... fields) {
    if (!add_counter(counter)) return;
    (describe(fields), ...);
    end_description();
}

// Later versions of Verilator put the instance's name first.
template <typename... Fields>
void cover(const char*, uint32_t* counter, const Fields&... fields) {
    cover(counter, fields...);
}

// An instance of one design. `Generated` names the model's class, ports and evaluation function.
template <typename Generated>
struct Instance final : spwsim_instance {
    using Design = typename Generated::Design;
    using spwsim_instance::spwsim_instance;

    Design* design = nullptr;
    decltype(+Design::rootp) root = nullptr;

    ~Instance() override { delete design; }

    void construct() override {
#ifdef SPWSIM_WAVES
        context.traceEverOn(true);
#endif
        design = new Design{&context, "TOP"};
        root = design->rootp;
    }

    void eval_fully() override { design->eval(); }
    void finish() override { design->final(); }

#ifdef SPWSIM_WAVES
    SPWSIM_WAVES* waves = nullptr;
    uint64_t next_dump = 0;

    bool open_waves(const char* path) override {
        close_waves();
        waves = new SPWSIM_WAVES;
        design->trace(waves, 99);
        waves->open(path);
        next_dump = 0;
        return waves->isOpen();
    }

    void dump_waves(uint64_t picoseconds) override {
        if (!waves || picoseconds < next_dump) return;
        waves->dump(picoseconds);
        next_dump = picoseconds + 1;
    }

    void close_waves() override {
        SPWSIM_WAVES* const closing = waves;
        waves = nullptr;
        if (closing) closing->close();
        delete closing;
    }
#endif

    static spwsim_instance* create(uint64_t seed, spwsim_start start) {
        return launch(new Instance{seed, start});
    }

    static bool eval(spwsim_instance* instance, bool all) {
        if (VL_UNLIKELY(!instance->running)) return spwsim::eval_fully(instance);
        *instance->current = instance;
        try {
            Instance* const self = static_cast<Instance*>(instance);
            Generated::eval(self->design, self->root, all);
            return true;
        } catch (...) {
            return stopped(instance);
        }
    }

    static void* port(spwsim_instance* instance, uint32_t index) {
        return Generated::port(static_cast<Instance*>(instance)->design, index);
    }

    static uint64_t* levels(spwsim_instance* instance) {
        uint64_t* const own = Generated::levels(static_cast<Instance*>(instance)->root);
        return own ? own : &instance->spare_levels;
    }

    template <uint32_t Count>
    static constexpr spwsim_model table(const spwsim_port (&ports)[Count]) {
        // The last entry only keeps the array from being empty.
        return {Count - 1, ports, Generated::LEAN, create, destroy, eval, spwsim::finish, port,
                spwsim::time, levels, set_assertions, text, spwsim::open_waves,
                spwsim::dump_waves, spwsim::close_waves, take_coverage};
    }
};

}  // namespace spwsim

#endif
