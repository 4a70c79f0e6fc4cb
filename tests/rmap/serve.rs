//! `spwsim serve`, with good clients and bad ones.

use std::io::Write;
use std::net::{Shutdown, TcpListener};

use spwsim_protocol::EndMarker::{Eep, Eop};
use spwsim_protocol::rmap::{Command, Instruction, Reply, Status};
use spwsim_protocol::tcp::packet_frame;

use crate::common::{Finished, Folder, checkout};
use crate::server::{Server, frame};

const TIME_CODE: [u8; 14] = [0x30, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0x01, 0];

fn read_with_id(address: u64, length: u32, transaction_id: u16) -> Command {
    Command { transaction_id, ..Command::read(address, length) }
}

#[test]
fn pyspw_rmap_writes_and_reads_back_over_two_connections() {
    let server = Server::start(&Folder::new(), "");
    assert!(server.address.ip().is_loopback());
    let mut python = std::process::Command::new("python3");
    python.arg(checkout("tests/rmap/client.py")).arg(server.address.port().to_string());
    Finished::from(python.output().unwrap())
        .exits(0)
        .says("the long write was refused")
        .says("all was read back");
}

#[test]
fn it_sleeps_with_no_client_and_with_an_idle_one() {
    let server = Server::start(&Folder::new(), "");
    server.await_sleep();
    let mut client = server.connect();
    client.ask(&Command::read(0, 4));
    server.await_sleep();
    let naps = server.naps();
    server.await_sleep();
    assert_eq!(server.naps(), naps, "it polls");
    client.ask(&Command::read(0, 4));
}

#[test]
fn frames_may_be_split_joined_and_fragmented_anywhere() {
    let server = Server::start(&Folder::new(), "");
    let mut client = server.connect();
    let packet = Command::write(8, vec![1, 2, 3]).encode().unwrap();
    let rate = [0x38, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 9, 0];
    let stream = [
        &packet_frame(&packet[..5], None)[..],
        &TIME_CODE,
        &rate,
        &packet_frame(&packet[5..], None),
        &packet_frame(&[], Some(Eop)),
    ];
    for byte in stream.concat() {
        client.send(&[byte]);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert_eq!(client.reply().status, Status::SUCCESS);

    let reads = (0..500).flat_map(|id| frame(&read_with_id(8, 3, id)));
    client.send(&[packet_frame(&packet, Some(Eep)), reads.collect()].concat());
    // The replies still come after the client has closed its own half.
    client.0.shutdown(Shutdown::Write).unwrap();
    assert_eq!(client.reply().status, Status::EEP);
    for id in 0..500 {
        let reply = client.reply();
        assert_eq!((reply.transaction_id, reply.data), (id, vec![1, 2, 3]));
    }
    client.await_close();
}

#[test]
fn garbage_and_huge_lengths_cost_only_their_own_connection() {
    let server = Server::start(&Folder::new(), "");
    server.connect().ask(&Command::write(0, vec![0x5A]));
    let before = server.peak_kilobytes();
    let huge = [&[0, 0][..], &[0xFF; 10]].concat();
    for garbage in [&b"GET / HTTP/1.1\r\n\r\n"[..], &[0, 7, 0, 0], &huge, &[0xFF; 3000]] {
        let mut client = server.connect();
        client.send(garbage);
        client.await_close();
    }
    // The longest frame that is allowed, of which little comes.
    server.connect().send(&[0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0xFE, 0x01]);
    assert_eq!(server.connect().ask(&Command::read(0, 1)), [0x5A]);
    assert!(server.peak_kilobytes() < before + 8_000);
}

#[test]
fn a_packet_whose_client_vanishes_ends_with_eep_and_its_reply_goes_nowhere() {
    let server = Server::start(&Folder::new(), "");
    let whole = frame(&Command::write(0, vec![1, 2, 3, 4]));
    for kept in [5, 20, 30, whole.len() - 1] {
        server.connect().send(&whole[..kept]);
        assert_eq!(server.connect().ask(&read_with_id(0, 4, 77)), [0; 4]);
    }
    // A whole command is carried out, even if its client does not stay.
    let mut silent = Command::write(0, vec![9]);
    silent.instruction = silent.instruction.with(Instruction::REPLY, false);
    server.connect().send(&frame(&silent));
    assert_eq!(server.connect().ask(&Command::read(0, 1)), [9]);
}

#[test]
fn a_client_that_stalls_in_a_packet_gives_way_to_the_next() {
    let server = Server::start(&Folder::new(), "");
    let mut stalled = server.connect();
    stalled.send(&frame(&Command::write(0, vec![1, 2, 3, 4]))[..30]);
    assert_eq!(server.connect().ask(&read_with_id(0, 4, 77)), [0; 4]);
    stalled.await_close();
}

#[test]
fn a_client_that_stops_reading_holds_up_the_device_in_bounded_memory() {
    let server = Server::start(&Folder::new(), "");
    let mut deaf = server.connect();
    deaf.ask(&Command::read(0, 4));
    let before = server.peak_kilobytes();
    // It asks for 32 MB.
    deaf.0.write_all(&frame(&Command::read(0, 16_000)).repeat(2_000)).unwrap();
    server.await_sleep();
    assert!(server.peak_kilobytes() < before + 8_000);
    assert_eq!(deaf.reply().data.len(), 16_000);
    assert_eq!(server.connect().ask(&read_with_id(0, 2, 77)), [0; 2]);
}

#[test]
fn a_recording_replays_and_notices_a_difference() {
    let folder = Folder::new();
    folder.write("load.cmd", "TB_MEMORY LOAD 40 CA FE");
    let server = Server::start(&folder, "--script load.cmd --record session.cmd");
    let mut client = server.connect();
    assert_eq!(client.ask(&Command::read(0x40, 2)), [0xCA, 0xFE]);
    client.send(&TIME_CODE);
    server.await_sleep();
    client.ask(&Command::write(0x100, (0..=255).collect()));
    client.send(&frame(&Command::read(0x100, 300)).repeat(5));
    (0..5).for_each(|_| drop(client.reply()));
    client.send(&frame(&Command::write(0x100, vec![1, 2]))[..29]);
    drop(client);
    assert_eq!(server.connect().ask(&Command::read(0x101, 1)), [1]);
    drop(server);

    let replay = || folder.spwsim("run session.cmd --device rmap-target");
    assert!(folder.read("session.cmd").contains("TIMECODEIN 01"));
    replay().passes();
    folder.write("load.cmd", "TB_MEMORY LOAD 40 CA FF");
    replay().fails_with("expected FE, got FF");
}

#[test]
fn time_codes_reach_the_client_only_on_request() {
    // A bare codec sends one packet, and then time-codes without end.
    let folder = Folder::new();
    folder.write(
        "host.cmd",
        "UUT_DATA_CTRL SEND 10 us 42 EEP\nTB WAIT 5 us
         UUT_PORT TIME_IN POKE 2A\nUUT_PORT TICK_IN POKE 1",
    );
    for flag in ["", "--time-codes"] {
        let arguments = format!("--device codec --script host.cmd --once {flag}");
        let mut server = Server::start(&folder, &arguments);
        let mut client = server.connect();
        assert_eq!(client.frame(), (0x01, vec![0x42]));
        server.await_sleep();
        if flag.is_empty() {
            client.0.shutdown(Shutdown::Write).unwrap();
            client.await_close();
        } else {
            assert_eq!(client.frame(), (0x31, vec![0x2A, 0]));
            drop(client);
        }
        assert!(server.child.wait().unwrap().success());
    }
}

#[test]
fn a_target_behind_a_router_can_be_served() {
    let folder = Folder::new();
    folder.write(
        "network.yaml",
        "kind: network\nnodes: {computer: partner, hub: router, camera: rmap-target}\n\
         cables: [[computer, hub.1], [camera, hub.2]]",
    );
    // The camera's link may start later than the computer's.
    folder
        .write("wait.cmd", "UUT_STATUS[camera] STAT_RUNNING VAL_BECOMES 100 us 0 1\nTB WAIT 5 us");
    let server = Server::start(&folder, "--device network.yaml --rate 50Mb/s --script wait.cmd");
    let mut client = server.connect();
    for (mut command, data) in
        [(Command::write(4, vec![7]), vec![]), (Command::read(4, 1), vec![7])]
    {
        command.set_reply_path(&[1]).unwrap();
        client.send(&packet_frame(&[vec![2], command.encode().unwrap()].concat(), Some(Eop)));
        assert_eq!(client.reply(), Reply::to(&command, Status::SUCCESS, data));
    }
}

#[test]
fn what_cannot_be_served_is_refused() {
    let folder = Folder::new();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    folder.spwsim(&format!("serve --port {port}")).is_refused_with("cannot listen on port");
    folder.write("bad.cmd", "TB_MEMORY LOAD").write("off.cmd", "TB HALT");
    for (arguments, complaint) in [
        ("--link 2", "there is no link 2"),
        ("--rate 5us", "expected a rate"),
        ("--script bad.cmd", "bad.cmd:1:"),
        ("--script off.cmd --record off.cmd", "would overwrite"),
        ("--record missing/session.cmd", "cannot write"),
    ] {
        folder.spwsim(&format!("serve --port 0 {arguments}")).is_refused_with(complaint);
    }
    let halted = folder.spwsim("serve --port 0 --script off.cmd").fails_with("off.cmd:1");
    assert!(!halted.stdout.contains("listening"));
}
