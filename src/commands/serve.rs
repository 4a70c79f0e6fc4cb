//! `spwsim serve`.

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;

use spwsim_protocol::tcp::DEFAULT_PORT;
use spwsim_runner::Server;
use spwsim_script::Quantity;

use crate::flags::{DeviceFlags, picoseconds};
use crate::{Refusal, Verdict, console};

/// Offer a simulated device to real software, as a SpaceWire-to-Ethernet bridge would
#[derive(clap::Args)]
#[command(mut_arg("device", |device| device.default_value("rmap-target")))]
pub(crate) struct Serve {
    #[command(flatten)]
    device: DeviceFlags,
    /// The configuration [default: the device's]
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    /// The TCP port; 0 picks a free one
    #[arg(long, value_name = "P", default_value_t = DEFAULT_PORT)]
    port: u16,
    /// The address to listen on. Anyone who can reach it controls the device
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into())]
    listen: IpAddr,
    /// The device's port, or the network's partner, that clients are joined to [default: the first]
    #[arg(long, value_name = "N")]
    link: Option<u32>,
    /// The bit rate towards the device [default: its limit up to 200Mb/s, or else 10Mb/s]
    #[arg(long, value_name = "RATE", value_parser = bit_rate)]
    rate: Option<Quantity>,
    /// Run this script once the link is up, to load memory or start other links
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// Write the exchange as a script that replays and checks it
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Pass the device's time-codes on to the client
    #[arg(long)]
    time_codes: bool,
    /// Simulated time stops once the link has been quiet for this long
    #[arg(long, value_name = "TIME", value_parser = picoseconds, default_value = "1ms")]
    linger: u64,
    /// Exit when the first client has left
    #[arg(long)]
    once: bool,
    /// Decides the registers' first values and every other random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
}

fn megabits(count: u32) -> Quantity {
    format!("{count} Mb/s").parse().expect("it is a rate")
}

fn bit_rate(text: &str) -> Result<Quantity, String> {
    let rate = Some(text.parse()?).filter(|rate| (megabits(2)..=megabits(1000)).contains(rate));
    rate.ok_or_else(|| "expected a rate from 2Mb/s to 1000Mb/s".into())
}

impl Serve {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let server = Server {
            device: self.device.choice(),
            config: self.config,
            port: self.port,
            listen: self.listen,
            link: self.link,
            rate: self.rate,
            script: self.script,
            record: self.record,
            time_codes: self.time_codes,
            linger: self.linger,
            once: self.once,
            seed: self.seed,
        };
        let outcome =
            server.execute(|address| console::print(format_args!("listening on {address}")))?;
        Ok(if outcome.text.is_empty() { outcome.verdict } else { console::announce(outcome) })
    }
}
