//! `spwsim serve`.

mod bridge;
mod client;
mod recorder;

use std::net::{IpAddr, Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use bridge::{Bridge, Policy};
use recorder::Recorder;
use spwsim_bench::{Call, Component, Failure, Options, Target, Verb, Vocabulary, simulate};
use spwsim_model::{BuildOptions, Builder};
use spwsim_protocol::tcp::DEFAULT_PORT;
use spwsim_report::{Status, log};
use spwsim_runner::all_supported;
use spwsim_script::{Program, Quantity};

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
        let device = self.device.choice().load()?;
        let configuration = spwsim_runner::configuration(&device, self.config)?;
        let listener = TcpListener::bind((self.listen, self.port)).map_err(|cause| {
            let message =
                format!("cannot listen on port {} of {}: {cause}", self.port, self.listen);
            Refusal::new(message, "choose another --port or --listen; --port 0 picks a free port")
        })?;

        // The bridge is the last command of a script, so it meets the device as any script does.
        let waiting = Arc::new(Mutex::new(None));
        let vocabulary = Arc::new(Vocabulary::with([component(waiting.clone())]));
        let (builder, build) = (Builder::new()?, BuildOptions::default());
        let (model, target) = Target::build(&builder, configuration, &build, vocabulary.clone())?;
        let link = self.link(&target)?;
        let preamble = self.preamble(&target, link)?;
        let text = format!("{preamble}SERVE_BRIDGE[{link}] RUN\n");
        let program = Arc::new(Program::parse("serve".as_ref(), &text, vocabulary.syntax()));
        let mut options = Options::default();
        (options.seed, options.time_limit) = (self.seed, 1 << 63);
        options.stop_at_first_fault = true;
        check(&target, &program, &options)?;

        let recorder = self.recorder(configuration.number, link, &preamble)?;
        let policy = Policy { linger: self.linger, time_codes: self.time_codes, once: self.once };
        *waiting.lock().expect("no thread shares it") =
            Some(Bridge::new(listener, policy, recorder));
        let cases = simulate(&model, &target, &program, 0, &options)?.cases;
        let never_served = waiting.lock().expect("no thread shares it").is_some();
        if never_served || cases.iter().any(|case| case.status == Status::Failed) {
            console::print(log(&device.name, configuration.number, self.seed, &cases));
            return Ok(Verdict::Failed);
        }
        Ok(Verdict::Passed)
    }

    fn link(&self, target: &Target) -> Result<u32, Refusal> {
        let links: Vec<_> = target.partners().into_iter().map(|(number, _)| number).collect();
        match (self.link, links.first()) {
            (_, None) => Err(Refusal::new(
                format_args!("{} has no link to serve", self.device.device),
                "map DIN, SIN, DOUT and SOUT, or give the network a partner",
            )),
            (None, Some(&first)) => Ok(first),
            (Some(link), _) if links.contains(&link) => Ok(link),
            (Some(link), _) => Err(Refusal::new(
                format_args!("--link: there is no link {link}"),
                format_args!("the links are {links:?}"),
            )),
        }
    }

    /// The script that brings the link up. A recording starts with it too.
    fn preamble(&self, target: &Target, link: u32) -> Result<String, Refusal> {
        let configuration = target.configuration();
        let mut lines = Vec::new();
        // A network file starts its own devices.
        let start = ["AUTO_START", "LINK_START"].into_iter().find(|signal| {
            configuration.network.is_none() && target.interface().signal(signal).is_some()
        });
        lines.extend(start.map(|signal| format!("UUT_CTRL {signal} ON")));
        let limit = configuration.limits.max_receive_rate;
        let usual = limit.map(|limit| if limit < megabits(200) { limit } else { megabits(200) });
        let rate = self.rate.or(usual);
        lines.extend(rate.map(|rate| format!("TB_SPWR_CTRL[{link}] LINKCLOCK FAST {rate}")));
        lines.push(format!("TB_SPWR_CTRL[{link}] LINKSTART ON"));
        lines.push(format!("TB_SPWR_STATUS[{link}] STATE VAL_BECOMES 1 ms 0 Run"));
        if let Some(script) = &self.script {
            lines.extend([format!("INCLUDE \"{}\"", includable(script)?), "TB SYNC".into()]);
        }
        Ok(lines.join("\n") + "\n")
    }

    fn recorder(&self, config: u32, link: u32, preamble: &str) -> Result<Recorder, Refusal> {
        let Some(path) = &self.record else { return Ok(Recorder::default()) };
        let same = |script: &PathBuf| script.canonicalize().ok() == path.canonicalize().ok();
        if self.script.as_ref().is_some_and(same) {
            return Err(Refusal::new("--record would overwrite the --script", "name another file"));
        }
        let (device, seed) = (self.device.device.escape_debug(), self.seed);
        let heading = format!(
            "-- Recorded by spwsim serve. Run it with --device \"{device}\" --config {config} --seed {seed}\n{preamble}"
        );
        Recorder::create(path, link, &heading).map_err(|cause| {
            let message = format!("--record: cannot write {}: {cause}", path.display());
            Refusal::new(message, "name a file in a writable folder")
        })
    }
}

/// The component whose one command runs the bridge that is `waiting`.
fn component(waiting: Arc<Mutex<Option<Bridge>>>) -> Component {
    let run = move |call: Call| {
        let bridge = waiting.lock().expect("no thread shares it").take();
        async move { bridge.ok_or(Failure::fatal("the bridge has run already"))?.run(&call).await }
    };
    Component::new("SERVE_BRIDGE", "", vec![Verb::new("RUN", &[], run, "")]).on_each_link()
}

fn check(target: &Target, program: &Program, options: &Options) -> Result<(), Refusal> {
    all_supported(&target.check(program, options.time_limit)?)?;
    if program.units().iter().any(|unit| unit.independent) {
        return Err(Refusal::new(
            "--script: it has INDEPENDENT_CASES, each of which needs a fresh device",
            "give a plain script",
        ));
    }
    Ok(())
}

/// The path as an `INCLUDE` in any folder can name it.
fn includable(script: &Path) -> Result<String, Refusal> {
    let path = std::path::absolute(script)?;
    let plain = |text: &&str| !text.contains(|c: char| c.is_control() || c == '"' || c == '\\');
    path.to_str().filter(plain).map(String::from).ok_or_else(|| {
        Refusal::new(
            format_args!("--script: a script cannot include {path:?}"),
            "use a path without quotes, backslashes or control characters",
        )
    })
}
