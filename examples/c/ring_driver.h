/* A small driver for the descriptor-ring host, `dma-ring`. It knows nothing of the simulation. */
#ifndef RING_DRIVER_H
#define RING_DRIVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RING_ENTRIES 4
#define RING_BUFFER_BYTES 256
/* The host wants each ring aligned to the size of its largest. */
#define RING_ALIGNMENT (8u << 14)

/* What the board gives the driver. */
uint32_t board_read(uint32_t offset);
void board_write(uint32_t offset, uint32_t value);
/* Sleeps until an interrupt has been handled. False if none comes for too long. */
bool board_sleep(void);

/* One direction. The board places both arrays, and gives the addresses at which the host sees them. */
struct ring {
    volatile uint32_t descriptors[RING_ENTRIES][2];
    uint8_t buffers[RING_ENTRIES][RING_BUFFER_BYTES];
    uint32_t descriptors_address, buffers_address;
    unsigned next;
};

struct ring_driver {
    struct ring receive, transmit;
    /* Counted by the interrupt handler. */
    volatile unsigned link_errors, time_codes;
};

/* Resets the host and starts the link, to send at its clock's rate divided by `divider`. */
void ring_start(struct ring_driver *driver, unsigned divider);
void ring_handle_interrupt(struct ring_driver *driver);
bool ring_wait_for_link(void);

/* Returns once the whole packet has been handed to the host. */
bool ring_send(struct ring_driver *driver, const uint8_t *bytes, size_t length);

enum { RING_TIMED_OUT = -1, RING_CUT_SHORT = -2, RING_TOO_LONG = -3 };

/* Waits for a packet, and gives its length or one of those. */
long ring_receive(struct ring_driver *driver, uint8_t *bytes, size_t capacity);

void ring_send_time_code(uint8_t count);

#endif
