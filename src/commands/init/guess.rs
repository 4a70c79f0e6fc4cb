//! Guesses from a port's name, direction and width what it is for.

use spwsim_model::{Direction, Port};

/// How to know a port. Its name must hold one word from each group in `needs` and none of `never`.
/// A word that ends in `$` must stand alone; others may be run together, as in `txwrite`.
struct Rule {
    role: &'static str,
    width: u32,
    needs: &'static [&'static str],
    never: &'static str,
}

const fn rule(
    role: &'static str,
    width: u32,
    needs: &'static [&'static str],
    never: &'static str,
) -> Rule {
    Rule { role, width, needs, never }
}

const ANY_WIDTH: u32 = 0;
const CLOCK: &str = "clk clock";
const TX: &str = "tx transmit send saxis";
const RX: &str = "rx receive recv maxis";
const ERROR: &str = "err fault";

/// The first rule that fits a port takes it, and each role is taken once.
const INPUTS: &[Rule] = &[
    rule("TX_WRCLK", 1, &[CLOCK, "wr$ write wrclk"], "enable"),
    rule("TXCLK", 1, &[CLOCK, TX], "enable en$"),
    rule("RDCLK", 1, &[CLOCK, "rx receive recv rd$ rdclk read sample"], "enable en$"),
    rule("SLOWCLK", 1, &[CLOCK, "slow"], "enable en$"),
    rule("SYSCLK", 1, &[CLOCK], "enable en$"),
    rule("reset", 1, &["rst reset"], "link stat count"),
    rule("AUTO_START", 1, &["auto"], ""),
    rule("LINK_DISABLE", 1, &["disable dis$ linkdis"], ""),
    rule("LINK_START", 1, &["start"], ""),
    rule("link enable", 1, &["link", "enable en$ linken"], ""),
    rule("TICK_IN", 1, &["tick"], ""),
    rule("TICK_IN", 1, &["time tc$", "send req valid write"], ""),
    rule("TIME_IN", 8, &["time tc$"], "timer timeout"),
    rule("time count", 6, &["time tc$"], "timer timeout"),
    rule("time flags", 2, &["ctrl control flag"], ""),
    rule("divider", ANY_WIDTH, &["div txrate"], "slow init"),
    rule("TX_WRITE", 1, &["write wr$ wren we$ wen$ push"], ""),
    rule("TX_WRITE", 1, &[TX, "valid vld en$ enable"], ""),
    rule("RX_READ", 1, &["read rd$ rden re$ ren$ pop rdy ack$"], ""),
    rule("transmit flag", 1, &["flag ctrl control"], ""),
    rule("TX_DATA", 9, &["data char din$ tx"], ""),
    rule("transmit byte", 8, &["data byte din$"], ""),
    rule("SIN", 1, &["si$ sin$ s$ strobe stb$ rxs$"], ""),
    rule("DIN", 1, &["di$ din$ d$ data rxd$"], ""),
];

const OUTPUTS: &[Rule] = &[
    rule("DISC_RUN_ERR", 1, &[ERROR, "disc"], ""),
    rule("DISC_RUN_ERR", 1, &["disconnect"], ""),
    rule("PARITY_RUN_ERR", 1, &[ERROR, "par"], ""),
    rule("ESCAPE_RUN_ERR", 1, &[ERROR, "esc"], ""),
    rule("CREDIT_RUN_ERR", 1, &[ERROR, "cred"], ""),
    rule("STAT_RUNNING", 1, &["running run$ linkup up$ connected"], "err"),
    rule("TICK_OUT", 1, &["tick"], "ready rdy busy"),
    rule("TICK_OUT", 1, &["time tc$", "valid got received"], ""),
    rule("TIME_OUT", 8, &["time tc$"], ""),
    rule("time count", 6, &["time tc$"], ""),
    rule("time flags", 2, &["ctrl control flag"], ""),
    rule("TX_FULL", 1, &["full"], "rx receive recv half almost"),
    rule("transmit ready", 1, &["ready rdy"], "rx receive recv tick time link"),
    rule("RX_EMPTY", 1, &["empty"], "tx transmit almost"),
    rule("receive valid", 1, &["valid vld avail"], "tx transmit"),
    rule("receive valid", 1, &[RX, "ready rdy"], ""),
    rule("receive flag", 1, &["flag ctrl control"], "prog half"),
    rule("RX_DATA", 9, &["data char dout$ rx"], "count level"),
    rule("receive byte", 8, &["data byte dout$"], "count level"),
    rule("SOUT", 1, &["so$ sout$ s$ strobe stb$ txs$"], "axi"),
    rule("DOUT", 1, &["do$ dout$ d$ data txd$"], ""),
];

/// The words of `txFifoWrite_n`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let letters: Vec<char> = name.chars().collect();
    for (index, &letter) in letters.iter().enumerate() {
        let is_lower = |at: Option<usize>| {
            at.and_then(|at| letters.get(at)).is_some_and(char::is_ascii_lowercase)
        };
        if letter.is_ascii_uppercase()
            && (is_lower(index.checked_sub(1)) || is_lower(Some(index + 1)))
        {
            spaced.push(' ');
        }
        spaced.push(if letter.is_ascii_alphabetic() { letter.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether the name holds one of the words in `group`.
pub(super) fn holds(name: &str, group: &str) -> bool {
    let words = words(name);
    group.split_whitespace().any(|wanted| match wanted.strip_suffix('$') {
        Some(whole) => words.iter().any(|word| word == whole),
        None => words.concat().contains(wanted),
    })
}

pub(super) fn is_active_low(name: &str) -> bool {
    holds(name, "n$ ni$ no$ b$ l$ nrst nreset rstn resetn rstb resetb")
}

/// The role of each port that seems to have one.
pub(super) struct Guesses<'a>(Vec<(&'static str, &'a Port)>);

impl<'a> Guesses<'a> {
    pub fn new(ports: &'a [Port], direction: Direction) -> Self {
        let rules = if direction == Direction::Input { INPUTS } else { OUTPUTS };
        let mut found = Vec::<(&str, &Port)>::new();
        for port in ports.iter().filter(|port| port.direction == direction) {
            // A core may take one reset for each clock.
            let is_free =
                |role: &str| role == "reset" || found.iter().all(|(taken, _)| *taken != role);
            let fits = |rule: &&Rule| {
                (rule.width == ANY_WIDTH || rule.width == port.width)
                    && rule.needs.iter().all(|group| holds(&port.name, group))
                    && !holds(&port.name, rule.never)
                    && is_free(rule.role)
            };
            found.extend(rules.iter().find(fits).map(|rule| (rule.role, port)));
        }
        Self(found)
    }

    pub fn role(&self, port: &Port) -> Option<&'static str> {
        self.0.iter().find(|(_, each)| each.name == port.name).map(|(role, _)| *role)
    }

    pub fn port(&self, role: &str) -> Option<&'a str> {
        self.0.iter().find(|(each, _)| *each == role).map(|(_, port)| &*port.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ports_are_known_in_each_style_of_name() {
        let inputs = [
            ("clk_i", 1, Some("SYSCLK")),
            ("txBitClock", 1, Some("TXCLK")),
            ("aresetn", 1, Some("reset")),
            ("AutoStart", 1, Some("AUTO_START")),
            ("i_link_start", 1, Some("LINK_START")),
            ("txFIFOWriteEnable", 1, Some("TX_WRITE")),
            ("rx_ready", 1, Some("RX_READ")),
            ("TX_CHAR", 9, Some("TX_DATA")),
            ("serialStrobeIn", 1, Some("SIN")),
            ("d_in", 1, Some("DIN")),
            ("scan_mode", 1, None),
        ];
        let outputs = [
            ("rx_fifo_full", 1, None),
            ("tx_fifo_full", 1, Some("TX_FULL")),
            ("rxDataCount", 9, None),
            ("rx_data_valid", 1, Some("receive valid")),
            ("parity_error_o", 1, Some("PARITY_RUN_ERR")),
            ("do", 1, Some("DOUT")),
            ("s_out", 1, Some("SOUT")),
        ];
        for (direction, cases) in [(Direction::Input, &inputs[..]), (Direction::Output, &outputs)] {
            let port = |&(name, width, _): &(&str, u32, _)| Port {
                name: name.to_owned(),
                width,
                direction,
            };
            let ports: Vec<_> = cases.iter().map(port).collect();
            let guesses = Guesses::new(&ports, direction);
            for (port, (name, _, role)) in ports.iter().zip(cases) {
                assert_eq!(guesses.role(port), *role, "{name}");
            }
        }
        assert!(is_active_low("aresetn") && is_active_low("rst_ni") && !is_active_low("reset_in"));
    }
}
