//! Offers a simulated device to real software, as a SpaceWire-to-Ethernet bridge would.

mod bridge;
mod client;
mod recorder;

use std::net::{IpAddr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use spwsim_model::{BuildOptions, Builder};
use spwsim_report::{Status, Verdict, log};
use spwsim_script::{Program, Quantity};
use spwsim_sequencer::{Call, Component, Failure, Options, Target, Verb, Vocabulary, simulate};

use crate::catalogue::{DeviceChoice, configuration};
use crate::error::Error;
use crate::inspect::all_supported;
use crate::outcome::Outcome;
use bridge::{Bridge, Policy};
use recorder::Recorder;

/// Each field is the flag of `spwsim serve` that has its name.
#[doc(hidden)]
pub struct Server {
    pub device: DeviceChoice,
    pub config: Option<u32>,
    pub port: u16,
    pub listen: IpAddr,
    pub link: Option<u32>,
    pub rate: Option<Quantity>,
    pub script: Option<PathBuf>,
    pub record: Option<PathBuf>,
    pub time_codes: bool,
    pub linger: u64,
    pub once: bool,
    pub seed: u64,
}

impl Server {
    /// `ready` is told the address once the link is up. The outcome has text only for a failure.
    pub fn execute(&self, ready: fn(SocketAddr)) -> Result<Outcome, Error> {
        let device = self.device.load()?;
        let configuration = configuration(&device, self.config)?;
        let listener = TcpListener::bind((self.listen, self.port)).map_err(|cause| {
            let message =
                format!("cannot listen on port {} of {}: {cause}", self.port, self.listen);
            Error::new(message, "choose another --port or --listen; --port 0 picks a free port")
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
        let policy =
            Policy { linger: self.linger, time_codes: self.time_codes, once: self.once, ready };
        *waiting.lock().expect("no thread shares it") =
            Some(Bridge::new(listener, policy, recorder));
        let cases = simulate(&model, &target, &program, 0, &options)?.cases;
        let never_served = waiting.lock().expect("no thread shares it").is_some();
        if never_served || cases.iter().any(|case| case.status == Status::Failed) {
            let text = log(&device.name, configuration.number, self.seed, &cases);
            return Ok(Outcome { verdict: Verdict::Failed, text });
        }
        Ok(Outcome { verdict: Verdict::Passed, text: String::new() })
    }

    fn link(&self, target: &Target) -> Result<u32, Error> {
        let links: Vec<_> = target.partners().into_iter().map(|(number, _)| number).collect();
        match (self.link, links.first()) {
            (_, None) => Err(Error::new(
                format_args!("{} has no link to serve", self.device.name),
                "map DIN, SIN, DOUT and SOUT, or give the network a partner",
            )),
            (None, Some(&first)) => Ok(first),
            (Some(link), _) if links.contains(&link) => Ok(link),
            (Some(link), _) => Err(Error::new(
                format_args!("--link: there is no link {link}"),
                format_args!("the links are {links:?}"),
            )),
        }
    }

    /// The script that brings the link up. A recording starts with it too.
    fn preamble(&self, target: &Target, link: u32) -> Result<String, Error> {
        let configuration = target.configuration();
        let mut lines = Vec::new();
        // A network file starts its own devices.
        let start = ["AUTO_START", "LINK_START"].into_iter().find(|signal| {
            configuration.network.is_none() && target.interface().signal(signal).is_some()
        });
        lines.extend(start.map(|signal| format!("UUT_CTRL {signal} ON")));
        let limit = configuration.limits.max_receive_rate;
        let fastest: Quantity = "200 Mb/s".parse().expect("it is a rate");
        let usual = limit.map(|limit| if limit < fastest { limit } else { fastest });
        let rate = self.rate.or(usual);
        lines.extend(rate.map(|rate| format!("TB_SPWR_CTRL[{link}] LINKCLOCK FAST {rate}")));
        lines.push(format!("TB_SPWR_CTRL[{link}] LINKSTART ON"));
        lines.push(format!("TB_SPWR_STATUS[{link}] STATE VAL_BECOMES 1 ms 0 Run"));
        if let Some(script) = &self.script {
            lines.extend([format!("INCLUDE \"{}\"", includable(script)?), "TB SYNC".into()]);
        }
        Ok(lines.join("\n") + "\n")
    }

    fn recorder(&self, config: u32, link: u32, preamble: &str) -> Result<Recorder, Error> {
        let Some(path) = &self.record else { return Ok(Recorder::default()) };
        let same = |script: &PathBuf| script.canonicalize().ok() == path.canonicalize().ok();
        if self.script.as_ref().is_some_and(same) {
            return Err(Error::new("--record would overwrite the --script", "name another file"));
        }
        let (device, seed) = (self.device.name.escape_debug(), self.seed);
        let heading = format!(
            "-- Recorded by spwsim serve. Run it with --device \"{device}\" --config {config} --seed {seed}\n{preamble}"
        );
        Recorder::create(path, link, &heading).map_err(|cause| {
            let message = format!("--record: cannot write {}: {cause}", path.display());
            Error::new(message, "name a file in a writable folder")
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

fn check(target: &Target, program: &Program, options: &Options) -> Result<(), Error> {
    all_supported(&target.check(program, options.time_limit)?)?;
    if program.units().iter().any(|unit| unit.independent) {
        return Err(Error::new(
            "--script: it has INDEPENDENT_CASES, each of which needs a fresh device",
            "give a plain script",
        ));
    }
    Ok(())
}

/// The path as an `INCLUDE` in any folder can name it.
fn includable(script: &Path) -> Result<String, Error> {
    let path = std::path::absolute(script)?;
    let plain = |text: &&str| !text.contains(|c: char| c.is_control() || c == '"' || c == '\\');
    path.to_str().filter(plain).map(String::from).ok_or_else(|| {
        Error::new(
            format_args!("--script: a script cannot include {path:?}"),
            "use a path without quotes, backslashes or control characters",
        )
    })
}
