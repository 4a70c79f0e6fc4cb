/* Runs ring_driver.c against the RTL of `dma-ring`. An argument is the configuration. */
#include <spwsim.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ring_driver.h"

#define CHECK(condition)                                                                       \
    do {                                                                                       \
        if (!(condition)) {                                                                    \
            fprintf(stderr, "%s:%d: %s\n%s\n", __FILE__, __LINE__, #condition, spwsim_message()); \
            exit(1);                                                                           \
        }                                                                                      \
    } while (0)
#define TRY(call) CHECK((call) == SPWSIM_OK)

static spwsim_bench *bench;
static struct ring_driver driver;

/* ---- The board, in simulation ---- */

uint32_t board_read(uint32_t offset)
{
    uint32_t value;
    TRY(spwsim_read(bench, "registers", offset, &value));
    return value;
}

void board_write(uint32_t offset, uint32_t value) { TRY(spwsim_write(bench, "registers", offset, value)); }

bool board_sleep(void) { return spwsim_wait_for_interrupt(bench, SPWSIM_MS) == SPWSIM_OK; }

static void interrupt(spwsim_bench *from, void *context)
{
    (void)from;
    ring_handle_interrupt(context);
}

static void place(struct ring *ring, uint32_t address)
{
    ring->descriptors_address = address;
    ring->buffers_address = address + RING_ALIGNMENT;
    TRY(spwsim_map(bench, address, (void *)ring->descriptors, sizeof ring->descriptors, SPWSIM_WORDS));
    TRY(spwsim_map(bench, ring->buffers_address, ring->buffers, sizeof ring->buffers,
                   SPWSIM_BYTES_BIG_ENDIAN));
}

/* ---- The test ---- */

int main(int count, char **arguments)
{
    spwsim_options options = {.config = count > 1 ? (uint32_t)atoi(arguments[1]) : 0};
    TRY(spwsim_open("dma-ring", &options, &bench));
    TRY(spwsim_on_interrupt(bench, "irq_o", SPWSIM_RISING_EDGE, interrupt, &driver));
    TRY(spwsim_script(bench, "AHB_MEMORY WAIT_STATES 0 3"));
    place(&driver.receive, 0x40000000);
    place(&driver.transmit, 0x50000000);
    ring_start(&driver, 2);
    TRY(spwsim_partner_connect(bench, 100000000));
    CHECK(ring_wait_for_link());

    /* Packets of part of a word, of whole buffers, and of more than the ring holds. */
    static uint8_t sent[3000], got[3000];
    const size_t lengths[] = {1, 5, RING_BUFFER_BYTES, RING_BUFFER_BYTES + 1, 1000, sizeof sent};
    for (size_t index = 0; index < sizeof lengths / sizeof *lengths; index++) {
        size_t length = lengths[index], arrived;
        for (size_t byte = 0; byte < length; byte++)
            sent[byte] = (uint8_t)rand();
        TRY(spwsim_partner_send(bench, SPWSIM_FIRST_LINK, sent, length, SPWSIM_EOP));
        CHECK(ring_receive(&driver, got, sizeof got) == (long)length && !memcmp(got, sent, length));
        /* Nothing reads at the far end while the driver sends, so that must fit in the ring. */
        length = length > 1000 ? 999 : length;
        memset(got, 0, sizeof got);
        CHECK(ring_send(&driver, sent, length));
        TRY(spwsim_partner_receive(bench, SPWSIM_FIRST_LINK, got, sizeof got, &arrived, NULL, SPWSIM_MS));
        CHECK(arrived == length && !memcmp(got, sent, length));
    }

    uint8_t code;
    ring_send_time_code(7);
    TRY(spwsim_partner_receive_time_code(bench, SPWSIM_FIRST_LINK, &code, 10 * SPWSIM_US));
    TRY(spwsim_partner_send_time_code(bench, SPWSIM_FIRST_LINK, 1));
    TRY(spwsim_wait(bench, 2 * SPWSIM_US));
    CHECK(code == 7 && driver.time_codes == 1);

    /* A link that is lost in mid-packet cuts that packet short, and comes back. */
    TRY(spwsim_partner_send(bench, SPWSIM_FIRST_LINK, sent, 200, SPWSIM_EOP));
    TRY(spwsim_wait(bench, 5 * SPWSIM_US));
    TRY(spwsim_script(bench, "TB_SPWR_CTRL INJECT NULL BAD NULL"));
    CHECK(ring_receive(&driver, got, sizeof got) == RING_CUT_SHORT);
    CHECK(ring_wait_for_link() && driver.link_errors == 1);
    TRY(spwsim_partner_send(bench, SPWSIM_FIRST_LINK, "again", 5, SPWSIM_EOP));
    CHECK(ring_receive(&driver, got, sizeof got) == 5 && !memcmp(got, "again", 5));

    TRY(spwsim_close(bench));
    puts("PASSED");
    return 0;
}
