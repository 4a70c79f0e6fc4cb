//! One TCP connection, with a bounded buffer each way.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use spwsim_protocol::tcp::{self, Decoder, Event};
use spwsim_protocol::{Character, EndMarker};

use crate::console;

const READ_BYTES: usize = 4096;
/// A longer packet goes out in several frames. This much unsent output holds up the device.
const FRAME_BYTES: usize = 64 << 10;

pub(super) struct Client {
    stream: TcpStream,
    pub address: SocketAddr,
    decoder: Decoder,
    /// Characters and time-codes for the device.
    pub input: VecDeque<Character>,
    /// Whether what has been decoded stops inside a packet.
    in_packet: bool,
    /// The bytes of the device's packet that are not in a frame yet.
    packet: Vec<u8>,
    output: Vec<u8>,
    /// False once it has nothing more to say. What it has said is still served.
    pub talking: bool,
    /// False once nothing can be sent to it.
    pub listening: bool,
    /// When a byte last crossed the connection.
    pub last_heard: Instant,
    warned_of_settings: bool,
}

fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}

impl Client {
    pub fn new(stream: TcpStream, address: SocketAddr) -> io::Result<Self> {
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        // Left alone, the kernel takes megabytes, and a client that does not read shows only then.
        socket2::SockRef::from(&stream).set_send_buffer_size(FRAME_BYTES)?;
        Ok(Self {
            stream,
            address,
            decoder: Decoder::default(),
            input: VecDeque::new(),
            in_packet: false,
            packet: Vec::new(),
            output: Vec::new(),
            talking: true,
            listening: true,
            last_heard: Instant::now(),
            warned_of_settings: false,
        })
    }

    /// Whether it has stopped in the middle of a frame or a packet.
    pub fn is_unfinished(&self) -> bool {
        self.in_packet || !self.decoder.is_between_frames()
    }

    pub fn has_output(&self) -> bool {
        !self.output.is_empty()
    }

    pub fn is_backed_up(&self) -> bool {
        self.output.len() >= FRAME_BYTES
    }

    /// Reads what has come, unless the device has yet to take what came before.
    pub fn receive(&mut self) {
        if !self.talking || !self.input.is_empty() {
            return;
        }
        let mut bytes = [0; READ_BYTES];
        match self.stream.read(&mut bytes) {
            Ok(0) => self.talking = false,
            Ok(count) => {
                self.last_heard = Instant::now();
                if let Err(cause) = bytes[..count].iter().try_for_each(|&byte| self.decode(byte)) {
                    console::note(format_args!("{}: {cause}; closing", self.address));
                    self.talking = false;
                }
            }
            Err(error) if is_transient(&error) => {}
            Err(_) => self.abandon(),
        }
    }

    fn decode(&mut self, byte: u8) -> Result<(), tcp::Error> {
        for event in self.decoder.push(byte)? {
            match event {
                Event::Byte(byte) => {
                    self.in_packet = true;
                    self.input.push_back(Character::Data(byte));
                }
                Event::End(end) => {
                    self.in_packet = false;
                    self.input.push_back(end.into());
                }
                Event::TimeCode(code) => self.input.push_back(Character::TimeCode(code)),
                _ if std::mem::replace(&mut self.warned_of_settings, true) => {}
                _ => console::note(format_args!(
                    "{}: rate and register frames are ignored",
                    self.address
                )),
            }
        }
        Ok(())
    }

    /// Gives up on it, and on whatever has not reached the device.
    pub fn abandon(&mut self) {
        (self.talking, self.listening) = (false, false);
        self.input.clear();
        self.output.clear();
        _ = self.stream.shutdown(std::net::Shutdown::Both);
    }

    /// Frames a character or a time-code from the device.
    pub fn deliver(&mut self, character: Character) {
        let frame = match character {
            _ if !self.listening => return,
            Character::TimeCode(code) => tcp::received_time_code_frame(code),
            // Some clients fail on an empty frame. So the closing frame always keeps a byte, and
            // empty packets are dropped, as the standard allows.
            Character::Data(byte) if self.packet.len() == FRAME_BYTES => {
                tcp::packet_frame(&std::mem::replace(&mut self.packet, vec![byte]), None)
            }
            Character::Data(byte) => return self.packet.push(byte),
            _ if self.packet.is_empty() => return,
            end => {
                tcp::packet_frame(&std::mem::take(&mut self.packet), EndMarker::from_character(end))
            }
        };
        self.output.extend(frame);
    }

    /// Sends as much as the connection takes.
    pub fn send(&mut self) {
        if self.output.is_empty() {
            return;
        }
        match self.stream.write(&self.output) {
            Ok(count) => {
                self.output.drain(..count);
                self.last_heard = Instant::now();
            }
            Err(error) if is_transient(&error) => {}
            Err(_) => self.abandon(),
        }
    }

    /// Sleeps until output can be sent, or with none until there is input, or for `timeout`.
    pub fn wait(&mut self, timeout: Option<Duration>) -> io::Result<()> {
        self.stream.set_read_timeout(timeout)?;
        self.stream.set_write_timeout(timeout)?;
        self.stream.set_nonblocking(false)?;
        if self.has_output() {
            self.send()
        } else {
            self.receive()
        }
        self.stream.set_nonblocking(true)
    }
}
