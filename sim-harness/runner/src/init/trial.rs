//! Runs a drafted device, to find what no name gives away.

use std::io::Write;
use std::path::Path;

use spwsim_report::{Case, Status};

use super::file::{Core, Draft};
use super::findings::{Fact, Findings, Markers};
use super::guess::Sort;
use crate::campaign::Campaign;
use crate::confirm::Confirm;
use crate::error::Error;
use crate::plan::Plan;
use crate::settings::{Scheduling, Settings};

/// What a core is likely to be clocked at, in megahertz.
const USUAL_CLOCKS: [f64; 20] = [
    5., 10., 12., 16., 20., 25., 30., 33.333, 40., 50., 60., 66.667, 80., 100., 120., 133.333,
    150., 166.667, 200., 250.,
];
/// ErrorReset and ErrorWait together, in nanoseconds: nominal, and with room for a few clocks.
const TO_READY: f64 = 19_200.;
const TO_READY_WINDOW: std::ops::Range<f64> = 17_400.0..22_000.0;

const START: &str = "TB REF trial
TB_SPWR_CTRL[ALL] MONITOR ALL OFF
IF HAS(LINK_START)
  UUT_CTRL LINK_START ON
END
IF HAS(AUTO_START)
  UUT_CTRL AUTO_START ON
END
";
/// In nanoseconds. A start before the partner's is by the core's own timers.
const PARTNER_START: f64 = 150_000.;
/// No core can answer before it has received a NULL, which takes this many nanoseconds.
const NULL_TIME: f64 = 700.;
const MEASURE: &str = "TB_WIRE_CHECK STARTS_BETWEEN 0 500 us AS start &
TB_WIRE_CHECK BIT_RATE 500 us 0.01 Mb/s 10000 Mb/s BITS 8 AS rate &
TB WAIT 150 us
TB_SPWR_CTRL LINKSTART ON";
const CONNECT: &str = "TB_SPWR_CTRL LINKSTART ON
TB_SPWR_STATUS STATE VAL_BECOMES 200 us 0 Run
TB_SPWR_STATUS STATE VAL_ALWAYS_EQUALS 20 us 0 Run
";
const FALL_SILENT: &str = "TB_SPWR_CTRL MANUAL SILENT
TB_WIRE_CHECK STOPS_BETWEEN 0 50 us AS stop";
/// From the partner's silence to the core's, in nanoseconds: the disconnect time, the usual lag
/// after it, and what a right clock may give for the two.
const DISCONNECT: f64 = 850.;
const STOP_LAG: f64 = 350.;
const STOP_WINDOW: std::ops::Range<f64> = 727.0..1700.0;
const TRANSMIT: &str = "UUT_DATA_CTRL SEND 50 us 5A 00 01 EOP 02 A5 EEP 03 EOP
TB_SPWR_DATA_CHECK EXPECT 200 us 5A 00 01 EOP 02 A5 EEP 03 EOP";
/// Once as the characters come, and once back to back from a buffer that has filled.
const RECEIVE: &str = "FOR pause IN 0 us 20 us
TB_SPWR_DATA_CTRL SEND 50 us 5A 00 01 EOP 02 A5 EEP 03 EOP
TB WAIT $pause
UUT_DATA_CHECK EXPECT 200 us 5A 00 01 EOP 02 A5 EEP 03 EOP
UUT_DATA_CHECK SYNC
END";
/// Each read latency and number of idle cycles to try, the quickest first.
const READ_TIMINGS: [(u32, u32); 8] =
    [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (3, 0), (4, 0)];

pub(super) struct Trial<'a> {
    pub core: &'a Core<'a>,
    /// The folder of the device file, which its paths start from.
    pub folder: &'a Path,
    pub scheduling: &'a Scheduling,
}

/// The time to the first start in nanoseconds, and its rate in Mb/s.
struct Start {
    time: f64,
    rate: f64,
}

fn usual_clock(hertz: f64, tolerance: f64) -> f64 {
    let distance = |megahertz: &f64| (megahertz * 1e6 / hertz).ln().abs();
    let nearest =
        USUAL_CLOCKS.into_iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
    nearest
        .filter(|it| distance(it) < tolerance)
        .map_or((hertz / 1e5).round().max(1.) * 1e5, |it| it * 1e6)
}

fn first_fault(case: &Case) -> &str {
    case.faults.first().and_then(|fault| fault.message.lines().next()).unwrap_or_default()
}

impl Trial<'_> {
    /// Brings `findings` as far as it can. If that is not all the way, it says what to check.
    pub fn run(&self, findings: &mut Findings) -> Result<Option<String>, Error> {
        let mut start = self.measure(findings)?;
        if start.is_err() {
            let other = Findings { is_reset_inverted: true, ..findings.clone() };
            if let Ok(found) = self.measure(&other)? {
                (*findings, start) = (other, Ok(found));
            }
        }
        let start = match start {
            Ok(start) if (PARTNER_START..PARTNER_START + NULL_TIME).contains(&start.time) => {
                return Ok(Some("The outputs only echo the partner. Check DOUT and SOUT.".into()));
            }
            Ok(start) => self.set_clocks(findings, start)?,
            Err(fault) => {
                return Ok(Some(format!(
                    "The core never sent a NULL, with its reset either way ({fault}). Check the clocks, \
                     DOUT and SOUT, and the inputs that are tied off: one may have to enable the link."
                )));
            }
        };
        let connected = self.try_script(findings, CONNECT)?;
        if connected.status != Status::Passed {
            return Ok(Some(format!(
                "The core starts after {:.1} us at {:.1} Mb/s, but the link does not stay in Run ({}). Check DIN \
                 and SIN, the clock of the receiver, and the rate in Run.",
                start.time / 1e3,
                start.rate,
                first_fault(&connected)
            )));
        }
        findings.facts.insert(Fact::Link);
        self.set_receive_clock(findings)?;
        if matches!(Draft::new(self.core, findings).sort, Sort::Codec | Sort::Stream) {
            return self.find_host_side(findings);
        }
        Ok(None)
    }

    /// Tries each clock that could be to blame for the rate or the timers, and keeps a change that helps.
    fn set_clocks(&self, findings: &mut Findings, mut start: Start) -> Result<Start, Error> {
        let is_on_rate = |start: &Start| (9.0..=11.0).contains(&start.rate);
        let is_on_time = |start: &Start| TO_READY_WINDOW.contains(&start.time);
        let has_two = Draft::new(self.core, findings).has_clock("TXCLK");
        let clocks = [("SYSCLK", false), ("TXCLK", true), ("SYSCLK", true)];
        for (clock, by_rate) in clocks
            .into_iter()
            .filter(|&(clock, by_rate)| has_two || (clock, by_rate) == ("SYSCLK", true))
        {
            let is_right: &dyn Fn(&Start) -> bool = if by_rate { &is_on_rate } else { &is_on_time };
            if is_right(&start) || (!by_rate && start.time >= PARTNER_START) {
                continue;
            }
            let (factor, tolerance) =
                if by_rate { (10. / start.rate, 0.02) } else { (start.time / TO_READY, 0.1) };
            let hertz =
                usual_clock(Draft::new(self.core, findings).hertz(clock) * factor, tolerance);
            let mut other = findings.clone();
            other.clocks.insert(clock, hertz);
            if let Some(better) = self.measure(&other)?.ok().filter(|it| is_right(it)) {
                (*findings, start) = (other, better);
            }
        }
        findings.facts.extend(is_on_rate(&start).then_some(Fact::Rate));
        findings.facts.extend(is_on_time(&start).then_some(Fact::Timers));
        Ok(start)
    }

    /// A receiver that has a clock of its own may count the disconnect time on it.
    fn set_receive_clock(&self, findings: &mut Findings) -> Result<(), Error> {
        let stop = |findings: &Findings| {
            let case = self.try_script(findings, &format!("{CONNECT}{FALL_SILENT}"))?;
            Ok::<_, Error>(case.measurements.iter().find(|it| it.name == "stop").map(|it| it.value))
        };
        let draft = Draft::new(self.core, findings);
        if draft.has_clock("RDCLK")
            && let Some(time) = stop(findings)?.filter(|time| *time >= STOP_WINDOW.end)
        {
            let hertz = usual_clock(draft.hertz("RDCLK") * (time - STOP_LAG) / DISCONNECT, 0.1);
            let mut other = findings.clone();
            other.clocks.insert("RDCLK", hertz);
            if stop(&other)?.is_some_and(|time| STOP_WINDOW.contains(&time)) {
                *findings = other;
            }
        }
        Ok(())
    }

    fn find_host_side(&self, findings: &mut Findings) -> Result<Option<String>, Error> {
        let draft = Draft::new(self.core, findings);
        let (is_stream, transmits, receives) =
            (draft.sort == Sort::Stream, draft.needs("TX_WRITE"), draft.needs("RX_READ"));
        let codings = |findings: &Findings| {
            let codings = [Markers::Standard, Markers::Swapped, Markers::OneAndTwo];
            let coded = codings.map(|markers| Findings {
                markers,
                is_last_a_flag: true,
                ..findings.clone()
            });
            Vec::from_iter(is_stream.then(|| findings.clone()).into_iter().chain(coded))
        };
        let choices = codings(findings);
        if transmits
            && let Some(fault) = self.take_first(findings, &choices, TRANSMIT, Fact::Transmit)?
        {
            return Ok(Some(format!(
                "The link reaches Run, but packets do not go out whole ({fault}). Check TX_WRITE, TX_FULL, \
                 the coding of TX_DATA and `host.transmit_clock`."
            )));
        }
        if !receives {
            return Ok(None);
        }
        let timings = &READ_TIMINGS[..if is_stream { 1 } else { READ_TIMINGS.len() }];
        let timed = |coded: Findings| {
            timings.iter().map(move |&(latency, idle_cycles)| Findings {
                read_latency: Some(latency),
                idle_cycles,
                ..coded.clone()
            })
        };
        let coded = if transmits { vec![findings.clone()] } else { choices };
        let choices = Vec::from_iter(coded.into_iter().flat_map(timed));
        Ok(self.take_first(findings, &choices, RECEIVE, Fact::Receive)?.map(|fault| {
            format!(
                "Packets go out, but do not come in whole ({fault}). Check RX_READ, RX_EMPTY, the coding of \
                 RX_DATA and `host.receive_clock`."
            )
        }))
    }

    /// Takes the first of the choices with which `script` passes, or gives the first one's fault.
    fn take_first(
        &self,
        findings: &mut Findings,
        choices: &[Findings],
        script: &str,
        fact: Fact,
    ) -> Result<Option<String>, Error> {
        let mut fault = None;
        for choice in choices {
            let case = self.try_script(choice, &format!("{CONNECT}{script}"))?;
            if case.status == Status::Passed {
                *findings = choice.clone();
                findings.facts.insert(fact);
                return Ok(None);
            }
            fault.get_or_insert(first_fault(&case).to_owned());
        }
        Ok(fault)
    }

    /// The inner error is why there was no start.
    fn measure(&self, findings: &Findings) -> Result<Result<Start, String>, Error> {
        let case = self.try_script(findings, MEASURE)?;
        let value = |name: &str| Some(case.measurements.iter().find(|it| it.name == name)?.value);
        let start = value("start").zip(value("rate")).map(|(time, rate)| Start { time, rate });
        Ok(start.ok_or_else(|| first_fault(&case).into()))
    }

    fn try_script(&self, findings: &Findings, script: &str) -> Result<Case, Error> {
        let save = |suffix: &str, text: String| {
            let mut file = tempfile::Builder::new().suffix(suffix).tempfile_in(self.folder)?;
            file.write_all(text.as_bytes()).map(|()| file.into_temp_path())
        };
        let device_file = save(".yaml", Draft::new(self.core, findings).text())?;
        let script = save(".cmd", format!("INDEPENDENT_CASES\n{START}{script}\n"))?;
        let mut settings = Settings { confirm: Some(Confirm::Failures), ..Settings::default() };
        settings.device.name = device_file.display().to_string();
        let device = settings.load()?;
        let plan =
            Plan::new(&device, vec![(&device.configurations[0], vec![vec![script.to_path_buf()]])]);
        let cases = Campaign::prepare(&settings, self.scheduling, &plan)?.run_batch()?;
        Ok(cases.unwrap_or_default().pop().unwrap_or_default())
    }
}
