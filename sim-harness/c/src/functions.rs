//! The functions of `spwsim.h`, in its order.
//!
//! Each name is unmangled, which is sound because no other library has the prefix `spwsim_`.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_uint, c_void};

use spwsim_session::{Choices, PAYLOAD_LIMIT, Request, Then, VERSION};

use crate::bench::{Bench, Handler, lines};
use crate::boundary::{Handle, Out, Text, guarded, last_message, missing};
use crate::interrupts::{self, after, fetch};
use crate::status::{Problem, Result, Status, error};

const EOP: c_uint = 0;
const EEP: c_uint = 1;

/// `spwsim_options`.
#[repr(C)]
struct Options {
    config: u32,
    seed: u64,
    waves: Text,
    simulator: Text,
    time_limit: u64,
    command: Text,
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_message() -> *const c_char {
    last_message()
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_open(device: Text, options: Option<&Options>, bench: Out<Handle>) -> Status {
    guarded(|| {
        bench.require("bench")?;
        bench.set(Handle::NULL);
        let mut choices = Choices { device: device.required("device")?, ..Choices::default() };
        let (mut config, mut waves, mut command) = (None, None, None);
        if let Some(options) = options {
            config = Some(options.config).filter(|&number| number > 0);
            choices.seed = Some(options.seed).filter(|&seed| seed > 0);
            choices.simulator = options.simulator.optional("simulator")?;
            choices.time_limit =
                (options.time_limit > 0).then(|| format!("{}ps", options.time_limit));
            waves = options.waves.optional("waves")?.map(Into::into);
            command = options.command.optional("command")?.map(Into::into);
        }
        let request = Request::Open { version: VERSION.into(), choices, config, waves };
        bench.set(Handle::new(Bench::open(command, &request)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_close(bench: Handle) -> Status {
    guarded(|| {
        let verdict = bench.with(|bench| bench.tell(&Request::Close));
        bench.free();
        verdict
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_script(bench: Handle, lines: Text) -> Status {
    guarded(|| after(bench, |bench| bench.script("spwsim_script", lines.required("lines")?)))
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_value(bench: Handle, name: Text, value: Out<u64>) -> Status {
    guarded(|| {
        value.require("value")?;
        let (nothing, name) = (lines("spwsim_value", String::new()), name.required("name")?);
        bench.with(|bench| bench.value(nothing, &name)).map(|number| value.set(number))
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_now(bench: Handle, time: Out<u64>) -> Status {
    guarded(|| {
        time.require("time")?;
        bench.with(|bench| Ok(bench.now)).map(|now| time.set(now))
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_wait(bench: Handle, time: u64) -> Status {
    guarded(|| interrupts::wait(bench, time, false).map(drop))
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_read(bench: Handle, bus: Text, address: u64, value: Out<u32>) -> Status {
    guarded(|| {
        value.require("value")?;
        let bus = bus.optional("bus")?;
        after(bench, |bench| bench.read(bus.as_deref(), address)).map(|word| value.set(word))
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_write(bench: Handle, bus: Text, address: u64, value: u32) -> Status {
    guarded(|| after(bench, |bench| bench.write(bus.optional("bus")?.as_deref(), address, value)))
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_map(
    bench: Handle,
    address: u32,
    buffer: *mut u8,
    size: usize,
    flags: c_uint,
) -> Status {
    guarded(|| {
        bench.with(|bench| {
            // SAFETY: the header asks just this of the buffer.
            unsafe { bench.memory.map(address, buffer, size, flags) }?;
            let told = bench.tell(&Request::Map(bench.memory.buffers()));
            told.inspect_err(|_| _ = bench.memory.unmap(address))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_unmap(bench: Handle, address: u32) -> Status {
    guarded(|| {
        bench.with(|bench| {
            bench.memory.unmap(address)?;
            bench.tell(&Request::Map(bench.memory.buffers()))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_on_interrupt(
    bench: Handle,
    port: Text,
    trigger: c_uint,
    handler: Option<Handler>,
    context: *mut c_void,
) -> Status {
    guarded(|| {
        let (port, handler) = (port.required("port")?, handler.ok_or_else(|| missing("handler"))?);
        let triggers = [(true, true), (false, true), (true, false), (false, false)];
        let unknown = || error("expected a trigger such as SPWSIM_RISING_EDGE");
        let &(level, is_edge) = triggers.get(trigger as usize).ok_or_else(unknown)?;
        bench.with(|bench| {
            bench.tell(&Request::Watch { port, level, is_edge })?;
            bench.handlers.push((handler, context.expose_provenance(), is_edge));
            Ok(())
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_hold_interrupts(bench: Handle, hold: c_int) -> Status {
    guarded(|| {
        after(bench, |bench| Ok(std::mem::replace(&mut bench.is_holding, hold != 0))).map(drop)
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_wait_for_interrupt(bench: Handle, timeout: u64) -> Status {
    guarded(|| match interrupts::wait(bench, timeout, true)? {
        true => Ok(()),
        false => Err(Problem(Status::Timeout, format!("no interrupt came in {timeout} ps"))),
    })
}

/// The index of a component on that link.
fn on(link: c_int) -> String {
    if link == -1 { String::new() } else { format!("[{link}]") }
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_partner_connect(bench: Handle, bits_per_second: u32) -> Status {
    guarded(|| {
        let rate = if bits_per_second == 0 { 10_000_000 } else { bits_per_second };
        let lines = lines("spwsim_partner_connect", format!("{rate} Hz"));
        let request = Request::Connect { lines, starts_device: false, timeout: "1 ms".into() };
        after(bench, |bench| bench.tell(&request))
    })
}

fn queue(bench: Handle, function: &str, text: String, payload: Vec<u8>) -> Result {
    let request =
        Request::Queue { lines: lines(function, text), is_timed: false, then: Then::Forget };
    after(bench, |bench| bench.ask(&request, payload)).map(drop)
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_partner_send(
    bench: Handle,
    link: c_int,
    bytes: *const u8,
    length: usize,
    end: c_uint,
) -> Status {
    guarded(|| {
        let packet = match length {
            0 => Vec::new(),
            _ if bytes.is_null() => return Err(missing("bytes")),
            // SAFETY: it is not NULL, so it points to that many bytes for the call.
            1..=PAYLOAD_LIMIT => unsafe { std::slice::from_raw_parts(bytes, length) }.to_vec(),
            _ => return Err(error(format_args!("the limit of a packet is {PAYLOAD_LIMIT} bytes"))),
        };
        let end = match end {
            EOP => "EOP",
            EEP => "EEP",
            _ => return Err(error("expected SPWSIM_EOP or SPWSIM_EEP")),
        };
        queue(
            bench,
            "spwsim_partner_send",
            format!("TB_SPWR_DATA_CTRL{} SEND 0 {end}", on(link)),
            packet,
        )
    })
}

fn receive(
    bench: Handle,
    function: &str,
    component: String,
    timeout: u64,
) -> Result<(Vec<u8>, bool)> {
    let lines = lines(function, format!("{component} RECEIVE {timeout} ps"));
    fetch(bench, |is_interruptible| Request::Queue {
        lines,
        is_timed: timeout > 0,
        then: Then::Fetch { is_interruptible },
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_partner_receive(
    bench: Handle,
    link: c_int,
    bytes: *mut u8,
    capacity: usize,
    length: Out<usize>,
    end: Out<c_uint>,
    timeout: u64,
) -> Status {
    const FUNCTION: &str = "spwsim_partner_receive";
    guarded(|| {
        length.require("length")?;
        if bytes.is_null() && capacity > 0 {
            return Err(missing("bytes"));
        }
        let (packet, is_eep) =
            receive(bench, FUNCTION, format!("TB_SPWR_DATA_CHECK{}", on(link)), timeout)?;
        let count = packet.len();
        length.set(count);
        end.set(if is_eep { EEP } else { EOP });
        if is_eep && end.is_null() {
            let text = format!("TB ALERT ERROR \"a packet of {count} bytes has ended in EEP\"");
            bench.with(|bench| bench.script(FUNCTION, text))?;
        }
        if count > capacity {
            return Err(error(format_args!(
                "the packet has {count} bytes, and the buffer {capacity}"
            )));
        } else if count > 0 {
            // SAFETY: it is not NULL, so it points to `capacity` bytes that may be written.
            unsafe { bytes.copy_from_nonoverlapping(packet.as_ptr(), count) };
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_partner_send_time_code(bench: Handle, link: c_int, code: u8) -> Status {
    guarded(|| {
        let text = format!("TB_SPWR_TICK_CTRL{} TIMECODEIN {code:02X}", on(link));
        queue(bench, "spwsim_partner_send_time_code", text, Vec::new())
    })
}

#[unsafe(no_mangle)]
extern "C" fn spwsim_partner_receive_time_code(
    bench: Handle,
    link: c_int,
    code: Out<u8>,
    timeout: u64,
) -> Status {
    guarded(|| {
        code.require("code")?;
        let component = format!("TB_SPWR_TICK_CHECK{}", on(link));
        let (codes, _) = receive(bench, "spwsim_partner_receive_time_code", component, timeout)?;
        codes.first().map(|&first| code.set(first)).ok_or_else(|| error("nothing was received"))
    })
}
