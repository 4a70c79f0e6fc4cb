//! From a network file to a checked network.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use spwsim_text::{Diagnostic, Diagnostics, Value};

use crate::Direction;
use crate::keys::{Draft, Reader};
use crate::{CLOCKS, Cable, Configuration, Device, End, Kind, Member, Network, is_identifier};
use spwsim_text::yaml::Node;

const KEYS: &[&str] = &["format", "name", "kind", "nodes", "cables", "values", "scripts"];
const NODE_KEYS: &[&str] = &["device", "configuration", "parameters", "clocks", "signals"];
const PARTNER: &str = "partner";
const NODE_LIMIT: usize = 1024;
/// 10 GHz to 1 kHz, as periods in picoseconds.
const PERIODS: std::ops::RangeInclusive<u64> = 100..=1_000_000_000;
/// One millisecond.
const LONGEST_DELAY: u64 = 1_000_000_000;

impl Network {
    /// Whether this file describes a network and not a device.
    pub fn is_described_by(path: &Path) -> bool {
        let is =
            |node: &Node, word: &str| node.text().is_ok_and(|text| text.eq_ignore_ascii_case(word));
        let marks = |(key, value): &(Node, Node)| {
            is(key, "nodes") || is(key, "cables") || (is(key, "kind") && is(value, "network"))
        };
        Node::read(path, &[])
            .is_ok_and(|root| root.entries().is_ok_and(|all| all.iter().any(marks)))
    }

    /// Reads a network file, as a device whose one configuration has a
    /// [`network`](Configuration::network). `named` lists the device files that have short names.
    pub fn load(path: &Path, named: &[(&str, PathBuf)]) -> Result<Device, Diagnostics> {
        let root = Node::read(path, &[])?;
        let mut loader = Loader { reader: Reader::default(), named, devices: HashMap::new() };
        let fields = root.fields(KEYS, &mut loader.reader.errors);
        let mut draft = Draft::default();
        for (&key, &value) in &fields {
            let result = match key {
                "kind" => value.choice(&[("network", ())]),
                _ => loader.reader.apply(&mut draft, key, value),
            };
            loader.reader.check(result);
        }
        let name = fields.get("name").and_then(|name| loader.reader.check(name.text()));
        let name = name.map_or_else(
            || path.file_stem().unwrap_or_default().display().to_string(),
            str::to_owned,
        );

        let mut network = Self::default();
        let nodes = fields.get("nodes").copied();
        let partners = nodes.map(|nodes| loader.nodes(nodes, &mut network)).unwrap_or_default();
        let mut errors = loader.reader.errors;
        // A node that could not be read would be reported again at each of its cables.
        if errors.is_empty() && network.members.is_empty() {
            errors.push(
                nodes.unwrap_or(&root).error("a network needs at least one device under `nodes`"),
            );
        } else if errors.is_empty() {
            network.wire(
                fields.get("cables").map_or(&[], |list| list.items()),
                &partners,
                &mut errors,
            );
        }

        let mut configuration = draft.configuration;
        (configuration.number, configuration.kind) = (1, Kind::Custom);
        configuration.device_file = path.to_owned();
        configuration.network = Some(Arc::new(network));
        let configurations = vec![configuration];
        errors.into_result(Device {
            name,
            kind: Kind::Custom,
            path: path.to_owned(),
            configurations,
            default_configuration: 1,
            waivers: Default::default(),
        })
    }

    /// Reads the cables. `partners` are the keys that name the partners.
    fn wire(&mut self, list: &[Node], partners: &[Node], errors: &mut Diagnostics) {
        let mut used = HashMap::new();
        for entry in list {
            match self.cable(entry, &mut used, errors) {
                Ok(cable) => self.cables.push(cable),
                Err(_) if errors.is_full() => break,
                Err(error) => errors.push(error),
            }
        }
        let unwired =
            (0..).zip(partners).filter(|&(partner, _)| !used.contains_key(&End::Partner(partner)));
        if errors.is_empty() {
            errors.extend(unwired.map(|(_, key)| key.error("this partner has no cable")));
        }
    }

    /// `used` holds the line on which each end was first wired.
    fn cable(
        &self,
        entry: &Node,
        used: &mut HashMap<End, u32>,
        errors: &mut Diagnostics,
    ) -> Result<Cable, Diagnostic> {
        let fields =
            if entry.is_map() { entry.fields(&["ends", "delay"], errors) } else { IndexMap::new() };
        let list = fields.get("ends").copied().unwrap_or(entry);
        let [one, other] = list.items() else {
            return Err(list
                .error("a cable has two ends")
                .with_help("write `{ends: [a.1, b.2], delay: 10 ns}`, or just `[a.1, b.2]`"));
        };
        let mut plug = |node: &Node| {
            let end = self.end(node.text()?).map_err(|message| node.error(message))?;
            match used.insert(end, node.place().line) {
                Some(line) => Err(node.error(format!(
                    "`{}` is wired twice: it already has the cable on line {line}",
                    self.name(end)
                ))),
                None => Ok(end),
            }
        };
        let ends = match [plug(one)?, plug(other)?] {
            [End::Partner(_), End::Partner(_)] => {
                return Err(list.error("a cable needs a device at one end at least"));
            }
            [partner @ End::Partner(_), port] => [port, partner],
            ends => ends,
        };
        let delay = fields.get("delay").map(|node| {
            let delay = node.quantity()?.as_picoseconds().filter(|&delay| delay <= LONGEST_DELAY);
            delay.ok_or_else(|| {
                node.error("expected a delay from 0 to 1 ms, with its unit, such as `25 ns`")
            })
        });
        Ok(Cable { ends, delay: delay.transpose()?.unwrap_or(0) })
    }
}

struct Loader<'a> {
    reader: Reader,
    named: &'a [(&'a str, PathBuf)],
    /// Each device file is read once.
    devices: HashMap<PathBuf, Device>,
}

impl Loader<'_> {
    /// Adds the members and the partners to `network`, and gives the keys that name the partners.
    fn nodes(&mut self, nodes: &Node, network: &mut Network) -> Vec<Node> {
        let entries = self.reader.check(nodes.entries()).unwrap_or(&[]);
        if let Some((key, _)) = entries.get(NODE_LIMIT) {
            self.reader.errors.push(key.error(format!("the limit is {NODE_LIMIT} nodes")));
            return Vec::new();
        }
        let mut partners = Vec::new();
        let mut models = HashMap::new();
        for (key, entry) in entries {
            let name = key.text().unwrap_or("");
            let mut fields = IndexMap::from([("device", entry)]);
            if entry.is_map() {
                fields = entry.fields(NODE_KEYS, &mut self.reader.errors);
            }
            let device = fields.get("device").and_then(|device| device.text().ok());
            let result = if !is_identifier(name) || name.contains('$') {
                Err(key.error(format!("`{name:.60}` is not a name: use letters, digits and `_`")))
            } else if network.member(name).is_some() || network.end(name).is_ok() {
                Err(key
                    .error(format!("there are two nodes named `{name}`; letter case is ignored")))
            } else if device.is_some_and(|device| device.eq_ignore_ascii_case(PARTNER)) {
                network.partners.push(name.to_owned());
                partners.push(key.clone());
                match fields.iter().find(|(key, _)| **key != "device") {
                    Some((key, value)) => {
                        Err(value.error(format!("a partner takes no `{key}`; scripts set it up")))
                    }
                    None => Ok(()),
                }
            } else {
                self.member(key, &fields).map(|mut member| {
                    let Configuration { device_file, number, parameters, .. } =
                        &member.configuration;
                    let model = format!("{device_file:?} {number} {parameters:?}");
                    member.model_of = *models.entry(model).or_insert(network.members.len());
                    network.members.push(member);
                })
            };
            self.reader.check(result);
        }
        partners
    }

    fn member(&mut self, key: &Node, fields: &IndexMap<&str, &Node>) -> Result<Member, Diagnostic> {
        let device = self
            .device(fields.get("device").ok_or_else(|| key.error("this node needs a `device`"))?)?;
        let chosen = fields.get("configuration");
        let number =
            chosen.map_or(Ok(device.default_configuration), |node| node.integer(0..=u32::MAX))?;
        let missing = || {
            chosen.unwrap_or(&key).error(format!("{} has no configuration {number}", device.name))
        };
        let mut configuration = device.configuration(number).ok_or_else(missing)?.clone();
        let entries = |name| fields.get(name).map_or(Ok(&[][..]), |node| node.entries());

        for (key, value) in entries("parameters")? {
            let names: Vec<_> =
                configuration.parameters.keys().map(|name| (name.as_str(), name.clone())).collect();
            let name = key.choice(&names)?;
            let named = |text: &str| {
                configuration.values.iter().find(|(known, _)| known.eq_ignore_ascii_case(text))
            };
            let given = match value.value()? {
                Value::Text(text) => {
                    named(&text).map_or(Value::Text(text), |(_, number)| number.clone())
                }
                number => number,
            };
            configuration.written.insert(format!("parameters.{name}"), value.clone());
            configuration.parameters.insert(name, given);
        }

        let used = CLOCKS.iter().filter(|clock| configuration.mapping.maps(clock));
        let used: Vec<_> = used.map(|&clock| (clock, clock.to_owned())).collect();
        let clock = |(key, value): &(Node, Node)| {
            let period = value.quantity()?.as_period();
            let possible = period
                .filter(|period| period.as_picoseconds().is_some_and(|ps| PERIODS.contains(&ps)));
            let impossible = || {
                value.error(
                    "impossible clock: expected 1 kHz to 10 GHz, such as `50 MHz` or `20 ns`",
                )
            };
            Ok((key.choice(&used)?, possible.ok_or_else(impossible)?))
        };
        let clocks: IndexMap<_, _> =
            entries("clocks")?.iter().map(clock).collect::<Result<_, Diagnostic>>()?;
        configuration.clocks.extend(clocks.clone());
        configuration.follow_clocks();

        let settable = |name: &&str| {
            configuration.mapping.maps(name)
                && !CLOCKS.contains(name)
                && !["RST_N", "DIN", "SIN"].contains(name)
        };
        let inputs = configuration.mapping.harness_signals(Direction::Input).filter(settable);
        let inputs = inputs.chain(configuration.mapping.inputs.keys().map(String::as_str));
        let inputs: Vec<_> = inputs.map(|name| (name, name.to_owned())).collect();
        let signal = |(key, value): &(Node, Node)| {
            let level = value.boolean().map(u64::from).or_else(|_| value.integer(0..=u64::MAX))?;
            Ok((key.choice(&inputs)?, (level, value.clone())))
        };
        let signals = entries("signals")?.iter().map(signal).collect::<Result<_, Diagnostic>>()?;
        Ok(Member {
            name: key.text()?.to_owned(),
            written: key.clone(),
            configuration,
            model_of: 0,
            clocks,
            signals,
        })
    }

    fn device(&mut self, node: &Node) -> Result<&Device, Diagnostic> {
        let name = node.text()?;
        let shipped = crate::shipped::shipped_device(name, &node.path()?, self.named);
        let path = match shipped.map_err(|(message, help)| node.error(message).with_help(help))? {
            Some(path) => path,
            None if node.path()?.is_dir() => node.path()?.join("device.yaml"),
            None => node.path()?,
        };
        if !path.is_file() {
            let error = node.error(format!(
                "unknown device `{name:.60}`: it is neither a shipped device nor a device file"
            ));
            let names: Vec<_> = self.named.iter().map(|(name, _)| *name).chain([PARTNER]).collect();
            return Err(error.with_help(format!(
                "write one of {}, or a path from this file's folder",
                names.join(", ")
            )));
        }
        if !self.devices.contains_key(&path) {
            if Network::is_described_by(&path) {
                return Err(node.error("a network cannot be a node of a network"));
            }
            let device = Device::load(&path).map_err(|errors| {
                self.reader.errors.extend(errors);
                node.error("this device file has errors")
            })?;
            self.devices.insert(path.clone(), device);
        }
        Ok(&self.devices[&path])
    }
}
