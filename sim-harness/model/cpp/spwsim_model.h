/* What every model exports, whether it is linked in or loaded from the cache. */
#ifndef SPWSIM_MODEL_H
#define SPWSIM_MODEL_H

#include <stdbool.h>
#include <stdint.h>

/* One running copy of a model. It must stay on the thread that created it. */
typedef struct spwsim_instance spwsim_instance;

/* A port of the generated wrapper. */
typedef struct spwsim_port {
    const char* name;
    uint32_t width;
    /* Whether an input's edges need an evaluation. */
    bool needs_fall, needs_rise;
    /* The bit to clear in `levels` for a fall that gets none. */
    uint64_t level_bit;
} spwsim_port;

typedef enum spwsim_text {
    SPWSIM_OUTPUT,         /* what the design has printed since the last call */
    SPWSIM_STOP_REASON,    /* why eval returned false */
    SPWSIM_FILES_OPENED,   /* the files that it has opened for reading, a line each */
    SPWSIM_COVERAGE_POINTS /* a line a point: keys and values, separated by 0x1F */
} spwsim_text;

typedef enum spwsim_start {
    SPWSIM_RANDOM,   /* registers hold random values from the seed */
    SPWSIM_PRINTING, /* the same, and VHDL entities print their ports */
    SPWSIM_ZEROED,   /* registers hold 0, and VHDL entities print their ports */
    SPWSIM_DESCRIBED /* SPWSIM_COVERAGE_POINTS is filled in */
} spwsim_start;

typedef struct spwsim_model {
    uint32_t port_count;
    const spwsim_port* ports;
    /* Whether the lean scheduler stands in for Verilator's. */
    bool lean;
    /* Null if the design could not be constructed. */
    spwsim_instance* (*create)(uint64_t seed, spwsim_start start);
    void (*destroy)(spwsim_instance*);
    /* False once the design has stopped. Without `all`, only clocks, DIN and SIN have changed. */
    bool (*eval)(spwsim_instance*, bool all);
    /* Runs the `final` blocks. False if the design has stopped. */
    bool (*finish)(spwsim_instance*);
    /* A port's storage: 1, 2, 4 or 8 bytes as its width needs, or above that 32-bit words. */
    void* (*port)(spwsim_instance*, uint32_t index);
    uint64_t* (*time)(spwsim_instance*);
    /* Where the design remembers the levels of its clocks. */
    uint64_t* (*levels)(spwsim_instance*);
    void (*set_assertions)(spwsim_instance*, bool on);
    /* Valid until the next call on this instance. */
    const char* (*text)(spwsim_instance*, spwsim_text which);
    bool (*open_waves)(spwsim_instance*, const char* path);
    void (*dump_waves)(spwsim_instance*, uint64_t picoseconds);
    void (*close_waves)(spwsim_instance*);
    /* Adds the first `count` coverage counters to `totals`, and clears them all. */
    void (*take_coverage)(spwsim_instance*, uint64_t* totals, uint64_t count);
} spwsim_model;

/* A model that a build script linked in, with the record of what it was built from. */
typedef struct spwsim_linked {
    const char* record;
    const spwsim_model* model;
} spwsim_linked;

#endif
