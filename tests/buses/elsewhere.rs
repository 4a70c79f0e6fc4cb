//! Buses on a VHDL core, and on the devices of a network.

use crate::common::Folder;

#[test]
fn a_vhdl_core_has_buses() {
    let folder = Folder::new();
    let run = |script| folder.run(script, "--device tests/buses/vhdl/peripheral.yaml");
    folder.copy(&["tests/buses/vhdl"]);
    run("SBI WRITE 2 BEEF
         SBI CHECK 2 BEEF
         SBI CHECK 1 0
         UART_TX[a] TRANSMIT RANDOM 4 EXPECT_IN b
         UART_RX[b] RECEIVE 4 TO_SB
         AVALON_ST_TX TRANSMIT 1 2 3 4 5 6 7 8 9 A B C
         AVALON_ST_RX EXPECT 1 2 3 4 5 6 7 8 9 A B C
         TB SYNC
         UUT_PORT out_data CHECK_VALUE 0102030405060708090A0B0C")
    .passes();
    run("SBI WRITE 2 BEEF\nSBI CHECK 3 BEEF").fails_with("expected BEEF, got 00");
}

#[test]
fn each_bus_of_each_device_of_a_network_is_its_own() {
    let folder = Folder::new();
    let run = |script| folder.run(script, "--device network.yaml");
    folder.copy(&["tests/buses/vhdl"]).write(
        "network.yaml",
        "kind: network
nodes:
  left: uart-bridge
  right: uart-bridge
  one: tests/buses/vhdl/peripheral.yaml
  two: tests/buses/vhdl/peripheral.yaml
cables: [[left, right]]",
    );
    run("UUT_STATUS[right] STAT_RUNNING VAL_BECOMES 60 us 0 1
         SCOREBOARD[right.host] ADD_EXPECTED 01 02 C0
         UART_TX[left] TRANSMIT 01 02 C0
         UART_RX[right] RECEIVE 3 TO_SB
         SBI[ALL] WRITE 0 1111
         SBI[two] WRITE 0 2222
         SBI[one] CHECK 0 1111
         SBI[two.regs] CHECK 0 2222
         UART_TX[one.b] TRANSMIT 0B
         UART_RX[one.a] EXPECT 0B
         UART_TX[two.1] TRANSMIT 0A
         UART_RX[two.2] EXPECT 0A
         ALL AWAIT_COMPLETION 100 us")
    .passes();
    run("UART_TX[one.a] TRANSMIT 0A\nUART_RX[two.b] EXPECT 0A").fails_with("timed out");
    run("UART_TX[one.c] TRANSMIT 0A").is_refused_with("it binds a, b");
}
