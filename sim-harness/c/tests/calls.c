/* Shows that each call can go wrong, says how, and leaves the program running. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <spwsim.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

static int failures;

static void expect(int line, spwsim_status status, spwsim_status wanted, const char *text)
{
    if (status != wanted || (wanted != SPWSIM_OK && !strstr(spwsim_message(), text))) {
        printf("line %d: status %d, not %d with `%s`:\n%s\n", line, status, wanted, text, spwsim_message());
        failures++;
    }
}

#define OK(call) expect(__LINE__, call, SPWSIM_OK, "")
#define REFUSED(call, text) expect(__LINE__, call, SPWSIM_ERROR, text)
#define FAILS(call, text) expect(__LINE__, call, SPWSIM_FAILED, text)
#define HOLDS(condition) OK((condition) ? SPWSIM_OK : SPWSIM_FAILED)

enum { CONTROL = 0, STATUS = 4, RX_POINTER = 0x10 };
enum { START = 4, START_RX = 0x40, IRQ_TIME = 0x400, ENABLE = 0x10000, FIRST = SPWSIM_FIRST_LINK };

static spwsim_bench *opened(const char *device)
{
    spwsim_bench *bench;
    OK(spwsim_open(device, NULL, &bench));
    return bench;
}

static spwsim_bench *connected(void)
{
    spwsim_bench *bench = opened("dma-ring");
    OK(spwsim_write(bench, NULL, CONTROL, START | IRQ_TIME));
    OK(spwsim_partner_connect(bench, 0));
    return bench;
}

static void count(spwsim_bench *bench, void *counter)
{
    uint32_t status;
    OK(spwsim_read(bench, NULL, STATUS, &status));
    ++*(int *)counter;
}

static void bad_input(void)
{
    spwsim_bench *bench = (spwsim_bench *)&failures;
    spwsim_options no_command = {.command = "/no/such/spwsim"}, no_config = {.config = 99};
    uint32_t words[2];
    size_t length;
    REFUSED(spwsim_wait(bench, 1), "closed");
    REFUSED(spwsim_open("no-such-device", NULL, &bench), "neither");
    HOLDS(bench == NULL);
    REFUSED(spwsim_close(bench), "NULL");
    REFUSED(spwsim_open(NULL, NULL, &bench), "`device` is NULL");
    REFUSED(spwsim_open("codec", NULL, NULL), "`bench` is NULL");
    REFUSED(spwsim_open("codec", &no_command, &bench), "cannot start");
    REFUSED(spwsim_open("codec", &no_config, &bench), "no configuration 99");

    bench = opened("codec");
    REFUSED(spwsim_read(bench, NULL, 0, words), "buses");
    REFUSED(spwsim_map(bench, 0, words, 8, SPWSIM_WORDS), "no memory");
    OK(spwsim_close(bench));
    REFUSED(spwsim_close(bench), "closed");

    bench = connected();
    REFUSED(spwsim_script(bench, "TB WIAT 1 us"), "WAIT");
    REFUSED(spwsim_script(bench, "\xff"), "UTF-8");
    REFUSED(spwsim_read(bench, "other", 0, words), "registers");
    REFUSED(spwsim_read(bench, NULL, 0, NULL), "NULL");
    REFUSED(spwsim_write(bench, NULL, UINT64_MAX, 0), "fit");
    REFUSED(spwsim_wait(bench, UINT64_MAX), "limit");
    REFUSED(spwsim_map(bench, 2, words, 8, SPWSIM_WORDS), "multiple of 4");
    REFUSED(spwsim_map(bench, 0, NULL, 8, SPWSIM_WORDS), "buffer");
    REFUSED(spwsim_map(bench, 0, words, 8, 0), "flags");
    REFUSED(spwsim_map(bench, 0xFFFFFFFC, words, 8, SPWSIM_WORDS), "4 GiB");
    OK(spwsim_map(bench, 0, words, 8, SPWSIM_WORDS));
    REFUSED(spwsim_map(bench, 4, words, 8, SPWSIM_WORDS), "overlaps");
    REFUSED(spwsim_unmap(bench, 4), "no buffer");
    REFUSED(spwsim_on_interrupt(bench, "nothing", 0, count, NULL), "no port");
    REFUSED(spwsim_on_interrupt(bench, "irq_o", 9, count, NULL), "trigger");
    REFUSED(spwsim_on_interrupt(bench, "irq_o", 0, NULL, NULL), "NULL");
    REFUSED(spwsim_partner_send(bench, 7, "x", 1, SPWSIM_EOP), "no port");
    REFUSED(spwsim_partner_send(bench, FIRST, NULL, 1, SPWSIM_EOP), "NULL");
    REFUSED(spwsim_partner_send(bench, FIRST, "x", SIZE_MAX, SPWSIM_EOP), "limit");
    REFUSED(spwsim_partner_receive(bench, FIRST, NULL, 1, &length, NULL, 0), "NULL");
    OK(spwsim_close(bench));
}

static void packets_from_a_codec(void)
{
    spwsim_bench *bench = opened("codec");
    char bytes[2];
    size_t length;
    spwsim_end end;
    OK(spwsim_script(bench, "UUT_CTRL LINK_START ON\nUUT_DATA_CTRL SEND 1 ms 1 2 3 EOP 4 EEP 5 EEP"));
    OK(spwsim_partner_connect(bench, 0));
    REFUSED(spwsim_partner_receive(bench, FIRST, bytes, 2, &length, NULL, 0), "has 3 bytes");
    OK(spwsim_partner_receive(bench, FIRST, bytes, 2, &length, &end, 0));
    HOLDS(length == 1 && bytes[0] == 4 && end == SPWSIM_EEP);
    FAILS(spwsim_partner_receive(bench, FIRST, bytes, 2, &length, NULL, 0), "ended in EEP");
    FAILS(spwsim_wait(bench, 1), "The end of the timeline");
    FAILS(spwsim_close(bench), "ended in EEP");

    bench = opened("codec");
    OK(spwsim_script(bench, "UUT_DATA_CHECK EXPECT 1 us 01 EOP"));
    FAILS(spwsim_close(bench), "timed out");

    bench = opened("codec");
    expect(__LINE__, spwsim_script(bench, "REQUIRE 0 ELSE never"), SPWSIM_SKIPPED, "never");
    expect(__LINE__, spwsim_close(bench), SPWSIM_SKIPPED, "never");
}

/* Has five bytes arrive in a buffer of that size, and gives the verdict. */
static spwsim_status receive_into(uint32_t address, uint8_t *buffer, size_t size, unsigned flags)
{
    spwsim_bench *bench = connected();
    uint32_t ring[4] = {ENABLE | 64, 0x100, 0, 0};
    OK(spwsim_map(bench, 0, ring, sizeof ring, SPWSIM_WORDS));
    OK(spwsim_map(bench, address, buffer, size, flags));
    OK(spwsim_write(bench, NULL, CONTROL, START | START_RX));
    OK(spwsim_partner_send(bench, FIRST, "abcde", 5, SPWSIM_EOP));
    spwsim_wait(bench, 20 * SPWSIM_US);
    return spwsim_close(bench);
}

static void dma(void)
{
    uint8_t buffer[12] = "............";
    FAILS(receive_into(0x200, buffer, 8, SPWSIM_WORDS), "00000100, which is in no buffer");
    FAILS(receive_into(0x100, buffer, 8, SPWSIM_WORDS | SPWSIM_READ_ONLY), "read-only");
    HOLDS(!memcmp(buffer, "............", 12));
    FAILS(receive_into(0x100, buffer, 5, SPWSIM_BYTES_BIG_ENDIAN), "00000105, which is past the end");
    HOLDS(!memcmp(buffer, "abcde.......", 12) && strstr(spwsim_message(), "partner packets"));
    OK(receive_into(0x100, buffer, 8, SPWSIM_BYTES_LITTLE_ENDIAN));
    HOLDS(!memcmp(buffer, "dcba\0\0\0e....", 12));
}

static void closes(spwsim_bench *bench, void *unused)
{
    (void)unused;
    OK(spwsim_close(bench));
}

static void interrupts(void)
{
    spwsim_bench *bench = connected();
    int edges = 0, levels = 0;
    uint64_t before, after;
    OK(spwsim_on_interrupt(bench, "irq_o", SPWSIM_RISING_EDGE, count, &edges));
    expect(__LINE__, spwsim_wait_for_interrupt(bench, SPWSIM_US), SPWSIM_TIMEOUT, "no interrupt");

    OK(spwsim_now(bench, &before));
    OK(spwsim_partner_send_time_code(bench, FIRST, 1));
    OK(spwsim_wait(bench, 10 * SPWSIM_US));
    OK(spwsim_now(bench, &after));
    HOLDS(edges == 1 && after == before + 10 * SPWSIM_US);

    OK(spwsim_hold_interrupts(bench, 1));
    OK(spwsim_partner_send_time_code(bench, FIRST, 2));
    OK(spwsim_wait_for_interrupt(bench, 10 * SPWSIM_US));
    HOLDS(edges == 1);
    OK(spwsim_hold_interrupts(bench, 0));
    HOLDS(edges == 2);

    /* A level that its handler leaves alone lets time pass all the same. */
    OK(spwsim_on_interrupt(bench, "tick_i", SPWSIM_WHILE_HIGH, count, &levels));
    OK(spwsim_wait(bench, SPWSIM_US));
    HOLDS(levels == 0);
    OK(spwsim_script(bench, "UUT_PORT tick_i POKE 1"));
    OK(spwsim_wait(bench, SPWSIM_US));
    HOLDS(levels > 2);
    OK(spwsim_script(bench, "UUT_PORT tick_i POKE 0"));
    levels = 0;
    OK(spwsim_wait(bench, SPWSIM_US));
    HOLDS(levels == 0);

    OK(spwsim_on_interrupt(bench, "irq_o", SPWSIM_FALLING_EDGE, closes, NULL));
    OK(spwsim_partner_send_time_code(bench, FIRST, 3));
    REFUSED(spwsim_wait(bench, 10 * SPWSIM_US), "closed");
}

/* The one child of this process. */
static pid_t simulation(void)
{
    int child = 0;
    FILE *file = fopen("/proc/thread-self/children", "r");
    HOLDS(file && fscanf(file, "%d", &child) == 1 && child > 0);
    if (file)
        fclose(file);
    return child;
}

static void a_process_that_dies(void)
{
    spwsim_bench *bench = opened("codec");
    siginfo_t ending;
    pid_t child = simulation();
    if (child > 0 && kill(child, SIGKILL) == 0)
        waitid(P_PID, (id_t)child, &ending, WEXITED | WNOWAIT);
    /* Writing to it raises no SIGPIPE here. */
    FAILS(spwsim_wait(bench, 1), "SIGKILL");
    FAILS(spwsim_close(bench), "abruptly");
}

int main(void)
{
    signal(SIGPIPE, SIG_DFL);
    bad_input();
    packets_from_a_codec();
    dma();
    interrupts();
    a_process_that_dies();
    HOLDS(waitpid(-1, NULL, WNOHANG) == -1);
    puts(failures ? "FAILED" : "PASSED");
    return failures != 0;
}
