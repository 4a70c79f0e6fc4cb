/* spwsim for C: a real driver against simulated SpaceWire hardware. docs/reference/c.md is the manual.
 *
 * Every call returns a status. None aborts, and the model runs in a process of its own.
 * Simulated time passes only inside calls, and is in picoseconds.
 */
#ifndef SPWSIM_H
#define SPWSIM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SPWSIM_NS UINT64_C(1000)
#define SPWSIM_US UINT64_C(1000000)
#define SPWSIM_MS UINT64_C(1000000000)

typedef struct spwsim_bench spwsim_bench;

typedef enum spwsim_status {
    SPWSIM_OK = 0,
    /* A check failed, a rule was broken, or the model crashed or hung. Every later call on the
     * bench returns this too, and so does spwsim_close. */
    SPWSIM_FAILED = 1,
    /* Bad input or a missing tool. The bench is as it was. */
    SPWSIM_ERROR = 2,
    /* A script's REQUIRE was not met, which has ended the bench. */
    SPWSIM_SKIPPED = 3,
    /* No interrupt came in time. That fails nothing by itself. */
    SPWSIM_TIMEOUT = 4
} spwsim_status;

/* The message of this thread's last call that did not return SPWSIM_OK. It is never NULL, and
 * lasts until the next such call. */
const char *spwsim_message(void);

/* ---- The bench ---- */

/* Zeros and NULLs are the defaults. */
typedef struct spwsim_options {
    uint32_t config;       /* The configuration's number. */
    uint64_t seed;         /* Decides the registers' first values; 1 by default. */
    const char *waves;     /* A .vcd or .fst file to write. */
    const char *simulator; /* "verilator", "ghdl" or "icarus". */
    uint64_t time_limit;   /* The most simulated time; 20 s by default. */
    const char *command;   /* The spwsim command. By default it is $SPWSIM, or the one that is
                              installed with this library, or the one on the PATH. */
} spwsim_options;

/* Starts a shipped device, a device file or a network file at time zero. options may be NULL. */
spwsim_status spwsim_open(const char *device, const spwsim_options *options, spwsim_bench **bench);

/* Waits for all that is queued, gives the verdict on the whole run, and frees the bench. */
spwsim_status spwsim_close(spwsim_bench *bench);

/* Runs lines of script. Interrupts are handled after them. */
spwsim_status spwsim_script(spwsim_bench *bench, const char *lines);

/* A whole number or a time that the device file gives, or that a script has set. */
spwsim_status spwsim_value(spwsim_bench *bench, const char *name, uint64_t *value);

spwsim_status spwsim_now(spwsim_bench *bench, uint64_t *time);

/* Lets that much time pass, and handles interrupts meanwhile. */
spwsim_status spwsim_wait(spwsim_bench *bench, uint64_t time);

/* ---- Registers ---- */

/* One access on a bus of the device file, which is over when the call returns. bus may be NULL if
 * the device has only one for registers. */
spwsim_status spwsim_read(spwsim_bench *bench, const char *bus, uint64_t address, uint32_t *value);
spwsim_status spwsim_write(spwsim_bench *bench, const char *bus, uint64_t address, uint32_t value);

/* ---- DMA ---- */

/* How a buffer's bytes make the words of the bus. Give one, with or without SPWSIM_READ_ONLY. */
#define SPWSIM_WORDS 1u               /* Each is a uint32_t of this program: for descriptors. */
#define SPWSIM_BYTES_BIG_ENDIAN 2u    /* The first of each four bytes is bits 31:24. */
#define SPWSIM_BYTES_LITTLE_ENDIAN 3u /* The first is bits 7:0. */
#define SPWSIM_READ_ONLY 4u           /* A write by the device fails the bench. */

/* Lets the device's bus masters reach a buffer at a bus address, which is a multiple of 4. The
 * buffer must last until it is unmapped or the bench is closed. From the first call on, an access
 * outside the buffers fails the bench, unless a script has written that word. */
spwsim_status spwsim_map(spwsim_bench *bench, uint32_t address, void *buffer, size_t size,
                         unsigned flags);
spwsim_status spwsim_unmap(spwsim_bench *bench, uint32_t address);

/* ---- Interrupts ---- */

#define SPWSIM_RISING_EDGE 0u
#define SPWSIM_FALLING_EDGE 1u
#define SPWSIM_WHILE_HIGH 2u
#define SPWSIM_WHILE_LOW 3u

/* It may call any function here. It must return: no longjmp and no C++ exception may leave it. */
typedef void spwsim_handler(spwsim_bench *bench, void *context);

/* Calls handler, on the thread of the call in which a port of the core has done that. A handler is
 * not interrupted itself. Edges that come while one waits to be called count as one. */
spwsim_status spwsim_on_interrupt(spwsim_bench *bench, const char *port, unsigned trigger,
                                  spwsim_handler *handler, void *context);

/* While hold is not 0, interrupts wait. Those that have are handled when it becomes 0. */
spwsim_status spwsim_hold_interrupts(spwsim_bench *bench, int hold);

/* Returns after the next handler has run, or else with SPWSIM_TIMEOUT. While interrupts are held,
 * it returns as soon as one waits, which may be at once. */
spwsim_status spwsim_wait_for_interrupt(spwsim_bench *bench, uint64_t timeout);

/* ---- The far end of the link ---- */

/* Stands for the device's first port, where a call takes the number of one. */
#define SPWSIM_FIRST_LINK (-1)

typedef enum spwsim_end { SPWSIM_EOP = 0, SPWSIM_EEP = 1 } spwsim_end;

/* Starts the partner on every link, to send at this rate in Run, or with 0 at 10 Mb/s. It waits for
 * Run, for 1 ms at most, so the driver must have started the device's end. */
spwsim_status spwsim_partner_connect(spwsim_bench *bench, uint32_t bits_per_second);

/* Queues a copy of a packet, in no time. */
spwsim_status spwsim_partner_send(spwsim_bench *bench, int link, const void *bytes, size_t length,
                                  spwsim_end end);

/* Waits for the next packet, and handles interrupts meanwhile. The bench fails at the timeout, or
 * with 0 when nothing has moved for 10 ms; and at an EEP if end is NULL. A packet that is longer
 * than capacity is lost with SPWSIM_ERROR. */
spwsim_status spwsim_partner_receive(spwsim_bench *bench, int link, void *bytes, size_t capacity,
                                     size_t *length, spwsim_end *end, uint64_t timeout);

spwsim_status spwsim_partner_send_time_code(spwsim_bench *bench, int link, uint8_t code);

/* Waits likewise for the next time-code to arrive. */
spwsim_status spwsim_partner_receive_time_code(spwsim_bench *bench, int link, uint8_t *code,
                                               uint64_t timeout);

#ifdef __cplusplus
}
#endif

#endif
