#include "ring_driver.h"

#include <string.h>

#include "spw_ring_registers.h"

#define REGISTER(name) SPW_RING_REGISTERS_##name
#define CONTROL(field) SPW_RING_REGISTERS_CONTROL_##field##_Msk
#define STATUS(field) SPW_RING_REGISTERS_STATUS_##field##_Msk

/* The first word of a descriptor. */
#define LENGTH 0xFFFFu
#define ENABLE (1u << 16)
#define WRAP (1u << 17)
#define INTERRUPT (1u << 18)
#define EOP (1u << 20)
#define EEP (1u << 21)

#define RUNNING \
    (CONTROL(START) | CONTROL(IRQ_LINK) | CONTROL(IRQ_TIME) | CONTROL(IRQ_RX) | CONTROL(IRQ_TX))
#define LINK_ERRORS (STATUS(DISCONNECT) | STATUS(PARITY) | STATUS(ESCAPE) | STATUS(CREDIT))

/* Gives the next descriptor to the host. */
static void hand_over(struct ring *ring, uint32_t flags, uint32_t start)
{
    unsigned entry = ring->next;
    ring->next = (entry + 1) % RING_ENTRIES;
    ring->descriptors[entry][1] = ring->buffers_address + entry * RING_BUFFER_BYTES;
    ring->descriptors[entry][0] = flags | ENABLE | INTERRUPT | (ring->next == 0 ? WRAP : 0);
    board_write(REGISTER(CONTROL), RUNNING | start);
}

static bool wait_for_next(const struct ring *ring)
{
    while (ring->descriptors[ring->next][0] & ENABLE)
        if (!board_sleep())
            return false;
    return true;
}

void ring_start(struct ring_driver *driver, unsigned divider)
{
    board_write(REGISTER(CONTROL), CONTROL(RESET));
    driver->receive.next = driver->transmit.next = 0;
    for (unsigned entry = 0; entry < RING_ENTRIES; entry++)
        driver->receive.descriptors[entry][0] = driver->transmit.descriptors[entry][0] = 0;
    board_write(REGISTER(SCALER), divider - 1);
    board_write(REGISTER(RX_POINTER), driver->receive.descriptors_address);
    board_write(REGISTER(TX_POINTER), driver->transmit.descriptors_address);
    for (unsigned entry = 0; entry < RING_ENTRIES; entry++)
        hand_over(&driver->receive, RING_BUFFER_BYTES, CONTROL(START_RX));
}

void ring_handle_interrupt(struct ring_driver *driver)
{
    uint32_t status = board_read(REGISTER(STATUS));
    board_write(REGISTER(STATUS), status);
    driver->link_errors += (status & LINK_ERRORS) != 0;
    driver->time_codes += (status & STATUS(GOT_TIME)) != 0;
}

bool ring_wait_for_link(void)
{
    /* The interrupt may be handled between the read and the sleep, so a last look follows. */
    bool has_slept = true;
    while ((board_read(REGISTER(STATUS)) & STATUS(LINK)) != STATUS(LINK)) {
        if (!has_slept)
            return false;
        has_slept = board_sleep();
    }
    return true;
}

bool ring_send(struct ring_driver *driver, const uint8_t *bytes, size_t length)
{
    struct ring *ring = &driver->transmit;
    do {
        size_t part = length < RING_BUFFER_BYTES ? length : RING_BUFFER_BYTES;
        if (!wait_for_next(ring))
            return false;
        memcpy(ring->buffers[ring->next], bytes, part);
        bytes += part;
        length -= part;
        hand_over(ring, (uint32_t)part | (length == 0 ? EOP : 0), CONTROL(START_TX));
    } while (length > 0);
    return true;
}

long ring_receive(struct ring_driver *driver, uint8_t *bytes, size_t capacity)
{
    struct ring *ring = &driver->receive;
    size_t length = 0;
    uint32_t flags;
    do {
        if (!wait_for_next(ring))
            return RING_TIMED_OUT;
        flags = ring->descriptors[ring->next][0];
        if (length + (flags & LENGTH) <= capacity)
            memcpy(bytes + length, ring->buffers[ring->next], flags & LENGTH);
        length += flags & LENGTH;
        hand_over(ring, RING_BUFFER_BYTES, CONTROL(START_RX));
    } while (!(flags & (EOP | EEP)));
    return flags & EEP ? RING_CUT_SHORT : length > capacity ? RING_TOO_LONG : (long)length;
}

void ring_send_time_code(uint8_t count)
{
    uint32_t next = (uint32_t)count << REGISTER(TIME_NEXT_Pos) & REGISTER(TIME_NEXT_Msk);
    board_write(REGISTER(TIME), next | REGISTER(TIME_SEND_Msk));
}
