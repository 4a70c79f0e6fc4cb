//! The I2C master.

use spwsim_component::logging::Hex;
use spwsim_component::settings::ID_FOR_BFM;
use spwsim_component::{Call, Failure, Level, Outcome, Setting, Verb, span};
use spwsim_protocol::Time;
use spwsim_script::{Kind, Parameter};

use super::timing::low_time;
use super::{
    ACK_SEVERITY, BIT_TIME, COUNT, DATA, START_HOLD, STOP_HOLD, STOP_SETUP, STRETCH_SEVERITY,
    TEN_BIT_HEADER, TEN_BITS, Wires, check_reserved,
};

pub(super) fn verbs() -> [Verb; 4] {
    let (address, hold) =
        (Parameter::new("addr", Kind::Hex(10)), Parameter::option("HOLD_LINE", Kind::Flag));
    let quick = [
        address,
        Parameter::new("rw", Kind::Count(1)).optional(),
        Parameter::option("NO_ACK", Kind::Flag),
        hold,
    ];
    [
        Verb::new(
            "MASTER_TRANSMIT",
            &[address, DATA.optional(), hold],
            transmit,
            "Writes bytes. `HOLD_LINE` leaves the STOP out, so that a repeated START follows.",
        )
        .sending(),
        Verb::new("MASTER_RECEIVE", &[address, COUNT, hold], receive, "Reads that many bytes.")
            .receiving(),
        Verb::new("MASTER_CHECK", &[address, DATA, hold], check, "Reads bytes and compares them."),
        Verb::new(
            "MASTER_QUICK_COMMAND",
            &quick,
            quick_command,
            "Sends an address alone, and checks that it is acknowledged, or with `NO_ACK` that it is not.",
        ),
    ]
}

struct Master<'a> {
    call: &'a Call,
    wires: &'a Wires,
}

impl Master<'_> {
    /// One of the times around a START or a STOP.
    fn time(&self, setting: Setting) -> Time {
        match self.call.settings().get(setting) {
            Setting::SPECIAL => low_time(self.call.settings()),
            given => given.max(1),
        }
    }

    /// With SCL low, sets SDA and then lets SCL rise, which a slave may put off.
    async fn raise_clock(&self, data: bool) -> Outcome {
        let Self { call, wires } = *self;
        let quarter = call.settings().get(BIT_TIME) / 4;
        call.sleep(quarter).await;
        wires.sda.set(call, data);
        call.sleep(low_time(call.settings()) - quarter).await;
        wires.scl.set(call, true);
        let released = call.now();
        wires.scl.until_high(call, "a slave that stretches the clock must let it go").await?;
        if call.now() - released > call.settings().get(BIT_TIME) {
            let message = format!(
                "the clock was stretched by {}, over a bit time",
                span(call.now() - released)
            );
            call.fail(Failure::at(call.settings().level(STRETCH_SEVERITY), message));
        }
        Ok(())
    }

    /// Sends a bit, and gives the one that the line had.
    async fn bit(&self, bit: bool) -> Result<bool, Failure> {
        self.raise_clock(bit).await?;
        let high = self.call.settings().get(BIT_TIME) - low_time(self.call.settings());
        self.call.sleep(high / 2).await;
        let seen = self.wires.sda.is_high();
        self.call.sleep(high - high / 2).await;
        self.wires.scl.set(self.call, false);
        Ok(seen)
    }

    /// Sends a byte and a ninth bit. Gives the byte that the line had, and whether that bit was low.
    async fn frame(&self, byte: u64, ninth: bool) -> Result<(u64, bool), Failure> {
        let mut seen = 0;
        for position in (0..8).rev() {
            seen = seen << 1 | u64::from(self.bit(byte >> position & 1 == 1).await?);
        }
        Ok((seen, !self.bit(ninth).await?))
    }

    /// Sends a byte, and says whether it was acknowledged.
    async fn send(&self, byte: u64) -> Result<bool, Failure> {
        let (seen, acknowledged) = self.frame(byte, true).await?;
        if seen != byte {
            self.call.broken_rule(format!(
                "I2C rule: only the sender may drive SDA: sda was pulled low while {byte:02X} was sent: it carried {seen:02X}"
            ))?;
        }
        Ok(acknowledged)
    }

    async fn start(&self) -> Outcome {
        let Self { call, wires } = *self;
        let rule = "both lines must be high before a START";
        if wires.held.get() {
            self.raise_clock(true).await?;
            call.sleep(low_time(call.settings())).await;
        }
        wires.scl.until_high(call, rule).await?;
        wires.sda.until_high(call, rule).await?;
        wires.held.set(true);
        wires.sda.set(call, false);
        call.sleep(self.time(START_HOLD)).await;
        wires.scl.set(call, false);
        Ok(())
    }

    async fn stop(&self) -> Outcome {
        let Self { call, wires } = *self;
        self.raise_clock(false).await?;
        call.sleep(self.time(STOP_SETUP)).await;
        wires.release(call);
        wires.sda.until_high(call, "a slave must let SDA go for the STOP").await?;
        call.sleep(self.time(STOP_HOLD)).await;
        Ok(())
    }

    /// Starts a transfer, and says whether the address was acknowledged.
    async fn address(&self, address: u64, reading: bool) -> Result<bool, Failure> {
        self.start().await?;
        if !self.call.settings().is_on(TEN_BITS) {
            return self.send(address << 1 | u64::from(reading)).await;
        }
        let header = (TEN_BIT_HEADER | address >> 8) << 1;
        let acknowledged = self.send(header).await? && self.send(address & 0xFF).await?;
        if acknowledged && reading {
            self.start().await?;
            return self.send(header | 1).await;
        }
        Ok(acknowledged)
    }

    /// Gives what was read, or what was refused.
    async fn exchange(
        &self,
        address: u64,
        reading: bool,
        written: &[u64],
        count: usize,
    ) -> Result<Result<Vec<u64>, String>, Failure> {
        let wanted = !self.call.command().has("NO_ACK");
        if self.address(address, reading).await? != wanted {
            return Ok(Err(format!(
                "address {address:02X} was {}acknowledged",
                if wanted { "not " } else { "" }
            )));
        }
        for (position, &byte) in written.iter().enumerate() {
            if !self.send(byte).await? {
                return Ok(Err(format!("byte {position} was not acknowledged")));
            }
        }
        let mut read = Vec::new();
        for position in 1..=count {
            let (byte, is_low) = self.frame(0xFF, position == count).await?;
            if is_low && position == count {
                self.call.broken_rule(
                    "I2C rule: a slave that sends must let SDA go for the acknowledge".into(),
                )?;
            }
            read.push(byte);
        }
        Ok(Ok(read))
    }
}

/// One whole transfer, after which the bus is held or free.
async fn transfer(
    call: &Call,
    operation: &'static str,
    reading: bool,
    written: &[u64],
    count: usize,
) -> Result<Vec<u64>, Failure> {
    let (wires, address) = (Wires::of(call), call.command().integer("addr"));
    if address > 0x7F && !call.settings().is_on(TEN_BITS) {
        return Err(Failure::at(
            Level::TbError,
            "the address is over seven bits, and enable_10_bits_addressing is off",
        ));
    }
    check_reserved(call, address);
    call.announce(operation, |record| {
        (record.address, record.data) = (Some(address), written.into())
    });
    let master = Master { call, wires: &wires };
    let work = async {
        let answer = master.exchange(address, reading, written, count).await?;
        if answer.is_err() || !call.command().has("HOLD_LINE") {
            master.stop().await?;
        }
        answer.map_err(|refusal| call.abandon(call.settings().level(ACK_SEVERITY), refusal))
    };
    let read = work.await.inspect_err(|_| wires.release(call))?;
    call.note(
        call.settings().log_id(ID_FOR_BFM),
        format_args!("{} at {address:02X}", Hex(if reading { &read } else { written })),
    );
    Ok(read)
}

async fn transmit(call: Call) -> Outcome {
    transfer(&call, "MASTER_TRANSMIT", false, &call.payload(8)?, 0).await.map(drop)
}

async fn receive(call: Call) -> Outcome {
    call.deliver(
        transfer(&call, "MASTER_RECEIVE", true, &[], call.command().integer("count") as usize)
            .await?,
    )
}

async fn check(call: Call) -> Outcome {
    call.compare(
        &transfer(&call, "MASTER_CHECK", true, &[], call.command().integers("data").len()).await?,
        None,
    )
}

async fn quick_command(call: Call) -> Outcome {
    transfer(
        &call,
        "MASTER_QUICK_COMMAND",
        call.command().optional_integer("rw") == Some(1),
        &[],
        0,
    )
    .await?;
    call.pass(if call.command().has("NO_ACK") { "not acknowledged" } else { "acknowledged" });
    Ok(())
}
