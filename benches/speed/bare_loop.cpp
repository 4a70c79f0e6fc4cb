// The least that a test bench can do: configuration 10 of the codec in loop-back, with the clocks
// of its set-up, sending and checking a given number of bytes. It prints the simulated time.
#include <cstdio>
#include <cstdlib>

#include "Vspw_codec.h"

int main(int, char** arguments) {
    const long total = std::atol(arguments[1]);
    Vspw_codec codec;
    codec.CFG_SLOWRATE_SYSCLK = 0x2;
    codec.CFG_SLOWRATE_TXCLK = 0x13;
    codec.CFG_MAXCREDIT = 32;
    codec.LINK_START = codec.RX_READ = codec.RST_N = 1;
    codec.eval();

    // Time counts in 1/3 ps, in which the half periods of 200 and 30 MHz are whole.
    const long FAST = 7500, SYSTEM = 50000, RESET = 6000000;
    long now = 0, fast_edge = FAST, system_edge = SYSTEM, ticks = 0, sent = 0, received = 0;
    while (received < total) {
        now = fast_edge < system_edge ? fast_edge : system_edge;
        if (now == fast_edge) {
            fast_edge += FAST;
            codec.TXCLK ^= 1;
            if (++ticks % 4 == 0) codec.RDCLK ^= 1;
            if (ticks % 20 == 0) codec.SLOWCLK ^= 1;
        }
        bool rose = false;
        if (now == system_edge) {
            system_edge += SYSTEM;
            rose = codec.TX_WRCLK = codec.SYSCLK ^= 1;
        }
        if (rose && now > RESET) {
            sent += codec.TX_WRITE && !codec.TX_FULL;
            if (!codec.RX_EMPTY && codec.RX_DATA != (received++ & 0xFF)) return 1;
        }
        codec.eval();
        codec.DIN = codec.DOUT;
        codec.SIN = codec.SOUT;
        if (rose) {
            codec.RST_N = now > RESET;
            codec.TX_WRITE = now > 2 * RESET && sent < total;
            codec.TX_DATA = sent & 0xFF;
        }
    }
    std::printf("%ld ns\n", now / 3000);
}
