// The least that a test bench can do for the tutorial's core: loop-back at 50 MHz, sending and
// checking a given number of bytes. It prints the simulated time.
#include <cstdio>
#include <cstdlib>

#include "Vsmall_link.h"

int main(int, char** arguments) {
    const long total = std::atol(arguments[1]);
    Vsmall_link link;
    link.link_start = 1;
    long cycles = 0, sent = 0, received = 0;
    for (; received < total; ++cycles) {
        link.rst_n = cycles > 100;
        link.din = link.dout;
        link.sin = link.sout;
        link.tx_write = link.running && !link.tx_full && sent < total;
        link.tx_data = sent & 0xFF;
        sent += link.tx_write;
        link.rx_read = link.running && !link.rx_empty;
        if (link.rx_read && link.rx_data != (received++ & 0xFF)) return 1;
        link.clk = 0;
        link.eval();
        link.clk = 1;
        link.eval();
    }
    std::printf("%ld ns\n", 20 * cycles);
}
