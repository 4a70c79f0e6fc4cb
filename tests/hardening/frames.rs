//! Fuzzes the TCP framing, and the RMAP packets inside it.

use spwsim_protocol::EndMarker;
use spwsim_protocol::rmap::{Command, Reply, Status};
use spwsim_protocol::tcp::{Decoder, Event, packet_frame, received_time_code_frame};

use crate::fuzz::{Corpus, fuzz};

/// Reads a frame at a time, where the decoder reads a byte. False if it meets a bad header.
fn by_frames(mut stream: &[u8], events: &mut Vec<Event>) -> bool {
    while let Some((header, rest)) = stream.split_at_checked(12) {
        let length = header[2..].iter().fold(0, |sum, &byte| sum << 8 | u128::from(byte));
        if header[1] != 0 || length > 32 << 20 {
            return false;
        }
        let (payload, after) = rest.split_at(rest.len().min(length as usize));
        match header[0] {
            0..=2 => events.extend(payload.iter().copied().map(Event::Byte)),
            0x30 | 0x31 if length == 2 => {
                events.extend(payload.first().copied().map(Event::TimeCode))
            }
            0x38 | 0x40 | 0x41 | 0x50 | 0x51 => {}
            _ => return false,
        }
        let closing = match header[0] {
            0 => Some(Event::End(EndMarker::Eop)),
            1 => Some(Event::End(EndMarker::Eep)),
            flag => (flag >= 0x38).then_some(Event::Skipped(flag)),
        };
        events.extend(closing.filter(|_| payload.len() as u128 == length));
        stream = after;
    }
    true
}

#[test]
fn fuzz_tcp_frames() {
    let mut write = Command::write(0x1000, (0..20).collect());
    write.set_reply_path(&[1, 2, 3, 4, 5]).unwrap();
    let (read, modify) = (Command::read(4, 3), Command::read_modify_write(8, &[1], &[2]));
    let reply = Reply::to(&read, Status::SUCCESS, vec![1, 2, 3]).encode();
    let packets = [write.encode(), read.encode(), modify.encode(), reply].map(Result::unwrap);
    let stream = |packet: &Vec<u8>| {
        let (first, second) = packet.split_at(5);
        let mut setting = packet_frame(&[9, 0], None);
        setting[0] = 0x38;
        let last = packet_frame(second, Some(EndMarker::Eop));
        [packet_frame(first, None), received_time_code_frame(7), setting, last].concat()
    };
    let corpus = Corpus { samples: packets.iter().map(stream).collect(), words: Vec::new() };
    fuzz(
        "frames",
        10_000,
        |random| corpus.mutant(random),
        |stream| {
            let (mut decoder, mut events, mut expected) =
                (Decoder::default(), Vec::new(), Vec::new());
            let accepted =
                stream.iter().all(|&byte| decoder.push(byte).map(|new| events.extend(new)).is_ok());
            // The decoder may refuse a header before it is whole.
            assert!(by_frames(stream, &mut expected) || !accepted);
            assert_eq!(events, expected);
            let byte =
                |event: &Event| if let Event::Byte(byte) = event { Some(*byte) } else { None };
            let packet: Vec<_> = events.iter().filter_map(byte).collect();
            if let Ok(command) = Command::decode(&packet) {
                assert_eq!(command.encode().as_ref(), Ok(&packet));
            } else if let Ok(reply) = Reply::decode(&packet) {
                assert_eq!(reply.encode().as_ref(), Ok(&packet));
            }
            accepted
        },
    );
}
