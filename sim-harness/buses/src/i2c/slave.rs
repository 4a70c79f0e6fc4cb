//! The I2C slave, which answers one transfer for each command.

use spwsim_component::logging::Hex;
use spwsim_component::settings::ID_FOR_BFM;
use spwsim_component::{Call, Failure, Outcome, Verb};
use spwsim_script::{Kind, Parameter};

use super::{
    ACK_SEVERITY, ADDRESS_SEVERITY, BIT_TIME, COUNT, DATA, DIRECTION_SEVERITY, OWN_ADDRESS,
    SCL_WAIT, SDA_WAIT, Symbol, TEN_BIT_HEADER, TEN_BITS, Wires, check_reserved,
};

/// SDA changes this fraction of a bit time after SCL falls.
const HOLD_DIVISOR: u64 = 20;

pub(super) fn verbs() -> [Verb; 4] {
    [
        Verb::new(
            "SLAVE_TRANSMIT",
            &[DATA.optional()],
            transmit,
            "Answers a read with exactly those bytes.",
        )
        .sending(),
        Verb::new("SLAVE_RECEIVE", &[COUNT], receive, "Takes a write of exactly that many bytes.")
            .receiving(),
        Verb::new("SLAVE_CHECK", &[DATA], check, "Takes a write, and compares it."),
        Verb::new(
            "SLAVE_QUICK_CHECK",
            &[Parameter::new("rw", Kind::Count(1))],
            quick_check,
            "Takes an address alone, with that direction bit.",
        ),
    ]
}

struct Slave<'a> {
    call: &'a Call,
    wires: &'a Wires,
}

impl Slave<'_> {
    async fn symbol(&self) -> Result<Symbol, Failure> {
        let Self { call, wires } = *self;
        let symbol = call.within(call.settings().get(SCL_WAIT[0]), wires.symbol(call)).await;
        symbol.ok_or_else(|| wires.scl.timed_out(call, "to clock a bit"))
    }

    async fn put(&self, bit: bool) {
        if self.wires.sda.pulled.get() == bit {
            self.call.sleep(self.call.settings().get(BIT_TIME) / HOLD_DIVISOR).await;
            self.wires.sda.set(self.call, bit);
        }
    }

    /// Sends the low `count` bits, and gives those that the line had.
    async fn bits(&self, bits: u64, count: u32) -> Result<u64, Failure> {
        let mut seen = 0;
        for position in (0..count).rev() {
            self.put(bits >> position & 1 == 1).await;
            let Symbol::Bit(bit) = self.symbol().await? else {
                return Err(Failure::new("the master ended the transfer early"));
            };
            seen = seen << 1 | u64::from(bit);
        }
        Ok(seen)
    }

    /// Takes an address byte, and acknowledges it if it is `expected`. `directed` says that its last bit is the direction.
    async fn address(&self, expected: u64, directed: bool) -> Outcome {
        let (seen, shift, settings) =
            (self.bits(0xFF, 8).await?, u32::from(directed), self.call.settings());
        if seen >> shift != expected >> shift {
            let message = format!(
                "expected the address {:02X}, got {:02X}",
                expected >> shift,
                seen >> shift
            );
            let level = settings.level(ADDRESS_SEVERITY);
            if !self.call.would_lose_check(level) {
                return Err(Failure::at(level, message));
            }
            self.call.fail(Failure::at(level, message));
        }
        if directed && seen & 1 != expected & 1 {
            let message = format!("expected the direction bit {}, got {}", expected & 1, seen & 1);
            return Err(self.call.abandon(settings.level(DIRECTION_SEVERITY), message));
        }
        self.bits(0, 1).await.map(drop)
    }

    /// Waits for the end of a transfer.
    async fn end(&self) -> Result<Symbol, Failure> {
        self.put(true).await;
        match self.symbol().await? {
            Symbol::Bit(_) => {
                Err(Failure::new("expected a STOP or a repeated START, but the master goes on"))
            }
            condition => Ok(condition),
        }
    }

    async fn exchange(
        &self,
        reading: bool,
        sent: &[u64],
        count: usize,
    ) -> Result<Vec<u64>, Failure> {
        let (Self { call, wires }, own) = (self, self.call.settings().get(OWN_ADDRESS));
        if call.settings().is_on(TEN_BITS) {
            let header = (TEN_BIT_HEADER | own >> 8) << 1;
            self.address(header, true).await?;
            self.address(own & 0xFF, false).await?;
            if reading && self.end().await? != Symbol::Start {
                return Err(Failure::at(
                    call.settings().level(DIRECTION_SEVERITY),
                    "expected a repeated START to read, got a STOP",
                ));
            } else if reading {
                self.address(header | 1, true).await?;
            }
        } else {
            self.address(own << 1 | u64::from(reading), true).await?;
        }
        for (position, &byte) in sent.iter().enumerate() {
            let is_last = position + 1 == sent.len();
            let seen = self.bits(byte << 1 | 1, 9).await?;
            if seen >> 1 != byte {
                call.broken_rule(format!(
                    "I2C rule: only the sender may drive SDA: sda was pulled low while {byte:02X} was sent: it carried {:02X}",
                    seen >> 1
                ))?;
            }
            if (seen & 1 == 1) != is_last {
                let what = if is_last {
                    "is the last, but was acknowledged"
                } else {
                    "was not acknowledged"
                };
                return Err(Failure::at(
                    call.settings().level(ACK_SEVERITY),
                    format!("byte {position} {what}"),
                ));
            }
        }
        let mut received = Vec::new();
        for _ in 0..count {
            received.push(self.bits(0x1FE, 9).await? >> 1);
        }
        let restarted = self.end().await? == Symbol::Start;
        wires.restarted.set(restarted.then(|| call.now()));
        Ok(received)
    }
}

/// Answers one transfer. Gives what it received, unless it is terminated before that starts.
async fn answer(
    call: &Call,
    operation: &'static str,
    reading: bool,
    sent: &[u64],
    count: usize,
) -> Result<Option<Vec<u64>>, Failure> {
    let (wires, own) = (Wires::of(call), call.settings().get(OWN_ADDRESS));
    check_reserved(call, own);
    call.announce(operation, |record| (record.address, record.data) = (Some(own), sent.into()));
    if wires.restarted.take() != Some(call.now()) {
        let start = async { while wires.symbol(call).await != Symbol::Start {} };
        let late = || wires.sda.timed_out(call, "to make a START");
        if call.listen(Some(call.settings().get(SDA_WAIT[0])), start, late).await?.is_none() {
            return Ok(None);
        }
    }
    let received = Slave { call, wires: &wires }
        .exchange(reading, sent, count)
        .await
        .inspect_err(|_| wires.release(call))?;
    call.note(call.settings().log_id(ID_FOR_BFM), Hex(if reading { sent } else { &received }));
    Ok(Some(received))
}

async fn transmit(call: Call) -> Outcome {
    answer(&call, "SLAVE_TRANSMIT", true, &call.payload(8)?, 0).await.map(drop)
}

async fn receive(call: Call) -> Outcome {
    let received =
        answer(&call, "SLAVE_RECEIVE", false, &[], call.command().integer("count") as usize)
            .await?;
    received.map_or(Ok(()), |bytes| call.deliver(bytes))
}

async fn check(call: Call) -> Outcome {
    let received =
        answer(&call, "SLAVE_CHECK", false, &[], call.command().integers("data").len()).await?;
    received.map_or(Ok(()), |bytes| call.compare(&bytes, None))
}

async fn quick_check(call: Call) -> Outcome {
    if answer(&call, "SLAVE_QUICK_CHECK", call.command().integer("rw") == 1, &[], 0)
        .await?
        .is_some()
    {
        call.pass("a quick command");
    }
    Ok(())
}
