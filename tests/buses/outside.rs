//! The buses against code that this project did not write.

use std::process::Command;

use crate::common::{Finished, Folder};
use crate::examples;

fn tool(folder: &Folder, line: &str) -> String {
    let words = shlex::split(line).unwrap();
    let output = Command::new(&words[0]).args(&words[1..]).current_dir(folder.path("")).output();
    Finished::from(output.unwrap_or_else(|cause| panic!("{}: {cause}; see ci/", words[0])))
        .exits(0)
        .stdout
}

#[test]
fn the_masters_drive_slaves_that_peakrdl_regblock_generates() {
    let folder = Folder::new();
    folder.copy(&["tests/buses/outside"]);
    for (module, bus) in [("axi_block", "axi4-lite-flat"), ("avalon_block", "avalon-mm-flat")] {
        tool(
            &folder,
            &format!(
                "peakrdl regblock tests/buses/outside/block.rdl -o tests/buses/outside/generated --cpuif {bus} \
             --module-name {module} --package-name {module}_pkg --rt-read-response --rt-read-fanin --err-if-bad-rw"
            ),
        );
    }
    // AXI addresses count bytes, and Avalon's count words.
    let accesses = |bus: &str, step: u32| {
        let [version, events, once] = [1, 2, 3].map(|word| word * step);
        format!(
            "{bus} CHECK 0 12345678\n{bus} WRITE 0 AABBCCDD BYTE_ENABLE 6\n{bus} CHECK 0 12BBCC78\n{bus} CHECK {version:X} C0DE0001\n\
             {bus} WRITE {events:X} 0F\n{bus} CHECK {events:X} F0\n{bus} CHECK {once:X} A5\n{bus} CHECK {once:X} 00\n\
             REPEAT 50\n{bus} WRITE 0 RANDOM 1 EXPECT_IN {bus}\n{bus} READ 0 TO_SCOREBOARD {bus}\nEND\n"
        )
    };
    let refused = "AXI_LITE CONFIGURE expected_response SLVERR\nAXI_LITE WRITE 4 0";
    let device = "--device tests/buses/outside/both.yaml";
    folder
        .run(&(accesses("AXI_LITE", 4) + &accesses("AVALON_MM", 1) + refused), device)
        .passes()
        .says("match 50");
    folder.run("AXI_LITE WRITE 4 0", device).fails_with("got SLVERR");
}

/// Writes the one-bit signals of the core with these names as a VCD file of their own, since sigrok reads no vectors.
fn extract(folder: &Folder, names: &[&str]) {
    let (waves, mut codes) = (folder.read("all.vcd"), Vec::new());
    let mut kept = String::from("$timescale 1ps $end\n");
    for line in waves.lines().map(str::trim) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$var", _, "1", code, name, ..]
                if names.contains(&name) && !kept.contains(&format!(" {name} ")) =>
            {
                codes.push(code)
            }
            ["$enddefinitions", ..] => {}
            [word]
                if word.starts_with('#')
                    || (word.starts_with(['0', '1']) && codes.contains(&&word[1..])) => {}
            _ => continue,
        }
        kept += &format!("{line}\n");
    }
    folder.write("few.vcd", kept);
}

fn decode(folder: &Folder, decoder: &str, annotations: &str) -> String {
    let text = tool(
        folder,
        &format!("sigrok-cli -I vcd:downsample=5000 -i few.vcd -P {decoder} -A {annotations}"),
    );
    text.lines().map(|line| line.split_once(": ").unwrap().1).collect::<Vec<_>>().join(", ")
}

#[test]
fn sigrok_decodes_the_uart() {
    let folder = Folder::new();
    for (parity, bits) in [("odd", 8), ("even", 7), ("none", 8)] {
        let error = if parity == "none" { "STOP_BIT_ERROR" } else { "PARITY_ERROR" };
        let script = format!(
            "UART_TX CONFIGURE parity {parity}\nUART_TX CONFIGURE num_data_bits {bits}\nTB WAIT 5 us\n\
             UART_TX TRANSMIT 00 01 53 7F\nUART_TX TRANSMIT 2A {error}\nUART_TX INSERT_DELAY 5 us"
        );
        folder.run(&script, &format!("{} --waves all.vcd", examples())).exits(0);
        extract(&folder, &["uart_rx"]);
        let decoder = format!("uart:rx=uart_rx:baudrate=1000000:parity={parity}:data_bits={bits}");
        let seen = decode(&folder, &decoder, "uart=rx-data:rx-parity-err:rx-warnings");
        let error = if parity == "none" { "Frame error" } else { "Parity error" };
        assert_eq!(seen, format!("00, 01, 53, 7F, 2A, {error}"));
    }
}

#[test]
fn sigrok_decodes_the_i2c_master_and_slave() {
    let folder = Folder::new();
    let script = "TB WAIT 2 us\nI2C MASTER_TRANSMIT 50 C3 01 HOLD_LINE\nI2C MASTER_CHECK 50 C3 01\nI2C MASTER_QUICK_COMMAND 23 NO_ACK\n\
                  I2C[slave] SLAVE_TRANSMIT 69\nUUT_PORT length_i POKE 14\nUUT_PORT bits_i POKE 50FFF\nUUT_PORT marks_i POKE 80001\n\
                  TB WAIT 1 us\nUUT_PORT play_i POKE 1\nTB SYNC\nTB WAIT 2 us";
    folder.run(script, &format!("{} --waves all.vcd", examples())).passes();
    extract(&folder, &["i2c_scl", "i2c_sda", "player_scl_o", "player_sda_i"]);
    let shown =
        "i2c=start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write";
    assert_eq!(
        decode(&folder, "i2c:scl=i2c_scl:sda=i2c_sda", shown),
        "Start, Write, Address write: 50, ACK, Data write: C3, ACK, Data write: 01, ACK, \
         Start repeat, Read, Address read: 50, ACK, Data read: C3, ACK, Data read: 01, NACK, Stop, \
         Start, Write, Address write: 23, NACK, Stop"
    );
    assert_eq!(
        decode(&folder, "i2c:scl=player_scl_o:sda=player_sda_i", shown),
        "Start, Read, Address read: 50, ACK, Data read: 69, NACK, Stop"
    );
}

/// An ARP request from 192.0.2.1 for 192.0.2.2, padded, with its preamble and check sequence.
const FRAME: &str = "55 55 55 55 55 55 55 D5 \
    FF FF FF FF FF FF 02 00 00 00 00 01 08 06 00 01 08 00 06 04 00 01 02 00 \
    00 00 00 01 C0 00 02 01 00 00 00 00 00 00 C0 00 02 02 00 00 00 00 00 00 \
    00 00 00 00 00 00 00 00 00 00 00 00 51 A7 8D 1C";

#[test]
fn tshark_reads_the_frames_that_cross_gmii_and_rgmii() {
    let folder = Folder::new();
    for bus in ["GMII", "RGMII"] {
        let script = format!(
            "{bus}_TX START_MONITOR PCAP out.pcap\n{bus}_RX START_MONITOR PCAP back.pcap\n{bus}_TX WRITE {FRAME}\n{bus}_RX EXPECT {FRAME}\n\
             {bus}_TX WRITE {FRAME} 00\n{bus}_RX READ\nTB SYNC\nTB WAIT 100 ns"
        );
        folder.run(&script, &examples()).passes();
        for file in ["out.pcap", "back.pcap"] {
            let fields = "-T fields -e arp.src.proto_ipv4 -e arp.dst.proto_ipv4 -e eth.fcs.status";
            let seen = tool(
                &folder,
                &format!("tshark -n -r {file} -o eth.fcs:always -o eth.check_fcs:TRUE {fields}"),
            );
            // The second frame has a byte too many, which its check sequence must show.
            assert_eq!(seen, "192.0.2.1\t192.0.2.2\t1\n192.0.2.1\t192.0.2.2\t0\n", "{bus} {file}");
        }
    }
}
