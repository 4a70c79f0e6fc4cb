//! A running `spwsim serve` on a free loopback port, and a client for it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, Stdio};
use std::time::Duration;

use spwsim_protocol::EndMarker;
use spwsim_protocol::rmap::{Command, Reply, Status};
use spwsim_protocol::tcp::packet_frame;

use crate::common::Folder;

/// Only a server that hangs takes this long.
const GIVE_UP: Duration = Duration::from_secs(240);

pub struct Server {
    pub child: Child,
    pub address: SocketAddr,
}

impl Server {
    pub fn start(folder: &Folder, arguments: &str) -> Self {
        let mut command = folder.command(&format!("serve --port 0 {arguments}"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim().strip_prefix("listening on ").expect(&line).parse().unwrap();
        Self { child, address }
    }

    pub fn connect(&self) -> Client {
        let stream = TcpStream::connect(self.address).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(GIVE_UP)).unwrap();
        Client(stream)
    }

    /// A field of the process's status, such as `State`.
    fn status(&self, name: &str) -> String {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let value = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
        value.unwrap().split_whitespace().next().unwrap().to_owned()
    }

    pub fn peak_kilobytes(&self) -> u64 {
        self.status("VmHWM").parse().unwrap()
    }

    /// Waits until it is asleep at ten looks in a row. One that spins is always ready to run.
    pub fn await_sleep(&self) {
        let (interval, mut asleep) = (Duration::from_millis(20), 0);
        for _ in 0..GIVE_UP.div_duration_f64(interval) as u32 {
            asleep = if self.status("State") == "S" { asleep + 1 } else { 0 };
            if asleep == 10 {
                return;
            }
            std::thread::sleep(interval);
        }
        panic!("the server never sleeps");
    }

    /// How often it has gone to sleep.
    pub fn naps(&self) -> String {
        self.status("voluntary_ctxt_switches")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn frame(command: &Command) -> Vec<u8> {
    packet_frame(&command.encode().unwrap(), Some(EndMarker::Eop))
}

pub struct Client(pub TcpStream);

impl Client {
    pub fn send(&mut self, bytes: &[u8]) {
        self.0.write_all(bytes).unwrap();
    }

    /// The flag and the payload of the next frame.
    pub fn frame(&mut self) -> (u8, Vec<u8>) {
        let mut header = [0; 12];
        self.0.read_exact(&mut header).unwrap();
        assert_eq!(header[1..8], [0; 7]);
        let mut payload = vec![0; u32::from_be_bytes(header[8..].try_into().unwrap()) as usize];
        self.0.read_exact(&mut payload).unwrap();
        (header[0], payload)
    }

    pub fn reply(&mut self) -> Reply {
        let (flag, packet) = self.frame();
        assert_eq!(flag, 0);
        Reply::decode(&packet).unwrap()
    }

    /// Sends a command that must succeed, and gives the data of its reply.
    pub fn ask(&mut self, command: &Command) -> Vec<u8> {
        self.send(&frame(command));
        let reply = self.reply();
        assert_eq!(reply, Reply::to(command, Status::SUCCESS, reply.data.clone()));
        reply.data
    }

    /// Waits until the server ends the connection, having sent nothing.
    pub fn await_close(mut self) {
        match self.0.read(&mut [0]) {
            Ok(count) => assert_eq!(count, 0),
            Err(error) => assert_eq!(error.kind(), std::io::ErrorKind::ConnectionReset),
        }
    }
}
