// The part of an instance that is the same for every design. It is compiled once, in runtime.cpp.
#ifndef SPWSIM_INSTANCE_H
#define SPWSIM_INSTANCE_H

// Verilator's runtime would print to standard output and end the process.
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_TIME_CONTEXT
#define VL_PRINTF spwsim_print
int spwsim_print(const char* format, ...);

#include "spwsim_model.h"
#include "verilated.h"

struct spwsim_instance {
    // Set once the first eval has run the initial blocks, until the design stops.
    bool running = false;
    // This thread's `spwsim::current`. Looking it up from a shared library costs a call.
    spwsim_instance** current;
    uint64_t time = 0;
    // For a design that keeps Verilator's scheduler.
    uint64_t spare_levels = 0;

    VerilatedContext context;
    uint64_t seed;
    uint64_t random_state;
    uint64_t initial_salt = 0;
    uint64_t initial_state = 0;
    std::string output, last_print, taken_output, stop_reason, coverage_points;
    // A line for each file.
    std::string files_read, files_written;
    std::vector<uint32_t*> counters;
    spwsim_start start;

    spwsim_instance(uint64_t seed, spwsim_start start);
    virtual ~spwsim_instance();
    virtual void construct() = 0;
    virtual void eval_fully() = 0;
    virtual void finish() = 0;
    virtual bool open_waves(const char*) { return false; }
    virtual void dump_waves(uint64_t) {}
    virtual void close_waves() {}
};

namespace spwsim {

// The entry points of `spwsim_model` that need to know nothing of the design.
spwsim_instance* launch(spwsim_instance*);
void destroy(spwsim_instance*);
bool eval_fully(spwsim_instance*);
bool finish(spwsim_instance*);
uint64_t* time(spwsim_instance*);
void set_assertions(spwsim_instance*, bool on);
const char* text(spwsim_instance*, spwsim_text);
bool open_waves(spwsim_instance*, const char* path);
void dump_waves(spwsim_instance*, uint64_t picoseconds);
void close_waves(spwsim_instance*);
void take_coverage(spwsim_instance*, uint64_t* totals, uint64_t count);

// Call while handling an exception from the design. Returns false.
bool stopped(spwsim_instance*);
[[noreturn]] void endless_loop();

// These act on the instance that this thread is evaluating.
uint64_t now();
uint64_t random();
uint64_t initial_value(uint64_t salt, int bits);
void initial_words(uint64_t salt, int bits, uint32_t* words);
bool add_counter(uint32_t* counter);
void describe(const char* field);
void describe(const std::string& field);
void describe(int field);
void end_description();

}  // namespace spwsim

#endif
