//! Reads an expression, and builds it with the widths and signs that IEEE 1800 gives its parts.

use super::arithmetic::{Operation, number, word};
use super::literal::{self, WIDTH_LIMIT};
use super::{Circuit, Net};

const DEPTH_LIMIT: usize = 200;
/// Multiplying and dividing take gates in proportion to the square of this.
const PRODUCT_LIMIT: usize = 256;
const GATE_LIMIT: usize = 1 << 22;

/// The binary operators, from the loosest to the tightest.
const OPERATORS: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^", "~^", "^~"],
    &["&"],
    &["==", "!=", "===", "!=="],
    &["<", "<=", ">", ">=", "inside"],
    &["<<", ">>", "<<<", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];
const LONG_SYMBOLS: &str = "=== !== <<< >>> || && ~^ ^~ ~& ~| == != <= >= << >> ** +: -:";

/// A value whose width is settled.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    /// Lowest first.
    pub bits: Vec<Net>,
    pub signed: bool,
    /// The number of its lowest bit.
    pub lowest: i64,
    /// False for a bare number, which may go to a port of any width that holds it.
    pub is_sized: bool,
}

impl Operand {
    pub fn unsigned(bits: Vec<Net>) -> Self {
        Self { bits, signed: false, lowest: 0, is_sized: true }
    }

    fn integer(bits: Vec<Net>) -> Self {
        Self { bits, signed: true, lowest: 0, is_sized: false }
    }
}

/// A part of an expression. All but the first take their width from what is around them.
enum Term<'a> {
    Settled(Operand),
    /// `'0` and the like.
    Fill(Net),
    Unary(&'a str, Box<Self>),
    Binary(&'a str, Box<[Self; 2]>),
    /// A shift or a power, whose second operand has its own width.
    Scaled(&'a str, Box<Self>, Operand),
    Choice(Net, Box<[Self; 2]>),
}

impl Term<'_> {
    fn bit(net: Net) -> Self {
        Self::Settled(Operand::unsigned(vec![net]))
    }

    /// The operands that share its width.
    fn parts(&self) -> &[Self] {
        match self {
            Self::Settled(_) | Self::Fill(_) => &[],
            Self::Unary(_, one) | Self::Scaled(_, one, _) => std::slice::from_ref(one),
            Self::Binary(_, both) | Self::Choice(_, both) => &both[..],
        }
    }

    fn width(&self) -> usize {
        match self {
            Self::Settled(operand) => operand.bits.len(),
            _ => self.parts().iter().map(Self::width).max().unwrap_or(1),
        }
    }

    fn is_signed(&self) -> bool {
        match self {
            Self::Settled(operand) => operand.signed,
            Self::Fill(_) => false,
            _ => self.parts().iter().all(Self::is_signed),
        }
    }

    /// Whether it has one width, which what it is assigned to must share.
    fn is_sized(&self) -> bool {
        match self {
            Self::Settled(operand) => operand.is_sized,
            Self::Fill(_) | Self::Scaled(..) | Self::Binary("+" | "-" | "*", _) => false,
            _ => self.parts().iter().all(Self::is_sized),
        }
    }
}

/// Why an expression cannot be built.
pub(crate) enum Refusal {
    Width { wanted: usize, found: usize },
    Other(String),
}

type Outcome<T> = Result<T, String>;

struct Reader<'a, 'c> {
    rest: &'a str,
    circuit: &'c mut Circuit,
    names: &'c dyn Fn(&str) -> Option<Operand>,
    depth: usize,
}

/// Builds `text` as the value of something `width` bits wide. `names` gives what each name means.
pub(crate) fn compile(
    text: &str,
    width: u32,
    circuit: &mut Circuit,
    names: &dyn Fn(&str) -> Option<Operand>,
) -> Result<Vec<Net>, Refusal> {
    let (mut reader, width) = (Reader { rest: text, circuit, names, depth: 0 }, width as usize);
    let term = reader.whole().map_err(Refusal::Other)?;
    let mut bits =
        reader.build(&term, term.width().max(width), term.is_signed()).map_err(Refusal::Other)?;
    let excess = bits.split_off(width);
    let is_padding = |fill: Net| excess.iter().all(|&net| net == fill);
    let fits = match &term {
        _ if term.is_sized() => term.width() == width,
        Term::Settled(_) => is_padding(Net::ZERO) || is_padding(bits[width - 1]),
        _ => true,
    };
    if fits { Ok(bits) } else { Err(Refusal::Width { wanted: width, found: term.width() }) }
}

/// The value of an expression that names nothing.
pub(crate) fn constant(text: &str) -> Option<Operand> {
    let mut reader =
        Reader { rest: text, circuit: &mut Circuit::default(), names: &|_| None, depth: 0 };
    let term = reader.whole().ok()?;
    let operand = reader.settle(&term).ok()?;
    (reader.circuit.size() == 0).then_some(operand)
}

impl<'a> Reader<'a, '_> {
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let in_word = |c: char| c.is_ascii_alphanumeric() || "_$'".contains(c);
        let length = match rest.find(|c| !in_word(c)).unwrap_or(rest.len()) {
            0 => {
                let long = LONG_SYMBOLS.split(' ').find(|symbol| rest.starts_with(symbol));
                long.map_or(rest.chars().next().map_or(0, char::len_utf8), str::len)
            }
            length => length,
        };
        &rest[..length]
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = &self.rest.trim_start()[token.len()..];
        token
    }

    fn accept(&mut self, token: &str) -> bool {
        self.peek() == token && self.next() == token
    }

    fn expect(&mut self, token: &str) -> Outcome<()> {
        if self.accept(token) { Ok(()) } else { Err(unexpected(self.peek())) }
    }

    fn deeper(&mut self) -> Outcome<()> {
        self.depth += 1;
        let is_small = self.depth < DEPTH_LIMIT && self.circuit.size() < GATE_LIMIT;
        if is_small { Ok(()) } else { Err("it is too large".into()) }
    }

    fn whole(&mut self) -> Outcome<Term<'a>> {
        let term = self.expression()?;
        self.expect("").map(|()| term)
    }

    fn expression(&mut self) -> Outcome<Term<'a>> {
        let depth = self.depth;
        self.deeper()?;
        let mut term = self.binary(0)?;
        if self.accept("?") {
            let (condition, one) = (self.truth(&term)?, self.expression()?);
            self.expect(":")?;
            term = Term::Choice(condition, Box::new([one, self.expression()?]));
        }
        self.depth = depth;
        Ok(term)
    }

    /// An expression whose operators are at least as tight as `OPERATORS[loosest]`.
    fn binary(&mut self, loosest: usize) -> Outcome<Term<'a>> {
        let mut left = self.unary()?;
        while let Some(level) =
            (loosest..OPERATORS.len()).find(|&at| OPERATORS[at].contains(&self.peek()))
        {
            self.deeper()?;
            let operator = self.next();
            if operator == "inside" {
                left = Term::bit(self.membership(&left)?);
                continue;
            }
            let right = self.binary(level + 1)?;
            left = match operator {
                "||" | "&&" => {
                    let (a, b) = (self.truth(&left)?, self.truth(&right)?);
                    Term::bit(gate(&operator[1..])(self.circuit, a, b))
                }
                "<<" | ">>" | "<<<" | ">>>" | "**" => {
                    Term::Scaled(operator, Box::new(left), self.settle(&right)?)
                }
                _ if operator.contains(['=', '<', '>']) => {
                    Term::bit(self.compare(&left, operator, &right)?)
                }
                _ => Term::Binary(operator, Box::new([left, right])),
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Outcome<Term<'a>> {
        if !["+", "-", "~", "!", "&", "|", "^", "~&", "~|", "~^", "^~"].contains(&self.peek()) {
            return self.primary();
        }
        self.deeper()?;
        let (operator, operand) = (self.next(), self.unary()?);
        if ["+", "-", "~"].contains(&operator) {
            return Ok(Term::Unary(operator, Box::new(operand)));
        }
        let bits = self.settle(&operand)?.bits;
        let reduced = self.circuit.reduce(gate(operator), &bits);
        Ok(Term::bit(if operator.contains(['~', '!']) {
            self.circuit.not(reduced)
        } else {
            reduced
        }))
    }

    fn primary(&mut self) -> Outcome<Term<'a>> {
        let token = self.next();
        let operand = match token {
            "(" => return self.expression().and_then(|term| self.expect(")").map(|()| term)),
            "'0" | "'1" => return Ok(Term::Fill(Net::of(token == "'1"))),
            "'x" | "'X" => return Ok(Term::Fill(Net::UNKNOWN)),
            "'z" | "'Z" => return Ok(Term::Fill(Net::FLOATING)),
            "{" => Operand::unsigned(self.concatenation()?),
            _ if token.starts_with('$') || token.ends_with('\'') => self.call(token)?,
            _ => self.value(token)?,
        };
        Ok(Term::Settled(if self.accept("[") { self.select(&operand)? } else { operand }))
    }

    fn value(&self, token: &str) -> Outcome<Operand> {
        let is_number = token.starts_with(|c: char| c.is_ascii_digit() || c == '\'');
        let value = if is_number { literal::read(token) } else { (self.names)(token) };
        value.ok_or_else(|| unexpected(token))
    }

    /// After its opening brace.
    fn concatenation(&mut self) -> Outcome<Vec<Net>> {
        let first = self.operand()?;
        let mut bits = first.bits.clone();
        if self.accept("{") {
            let (count, repeated) = (size(&first)?, self.concatenation()?);
            bits = repeated.repeat(count.min(WIDTH_LIMIT / repeated.len() + 1));
        }
        while bits.len() <= WIDTH_LIMIT && self.accept(",") {
            bits.splice(..0, self.operand()?.bits);
        }
        if bits.len() > WIDTH_LIMIT {
            Err("it is too wide".into())
        } else {
            self.expect("}").map(|()| bits)
        }
    }

    /// A system function or a cast.
    fn call(&mut self, function: &str) -> Outcome<Operand> {
        self.expect("(")?;
        let argument = self.expression()?;
        self.expect(")")?;
        let Operand { bits, signed, .. } = self.settle(&argument)?;
        Ok(match function {
            "$signed" | "signed'" => Operand { signed: true, ..Operand::unsigned(bits) },
            "$unsigned" | "unsigned'" => Operand::unsigned(bits),
            "$bits" => Operand::integer(word(bits.len() as i128, 32)),
            "$clog2" => {
                let value = number(&bits, false).ok_or_else(not_constant)?.unsigned_abs();
                Operand::integer(word(value.next_power_of_two().ilog2().into(), 32))
            }
            "$countones" => {
                let count = |sum: Vec<Net>, &bit: &Net| self.circuit.add(&sum, &word(0, 32), bit).0;
                Operand::integer(bits.iter().fold(word(0, 32), count))
            }
            _ => {
                let width = size(&self.value(function.trim_end_matches('\''))?)?;
                let mut cast = self.build(&argument, width.max(bits.len()), signed)?;
                cast.truncate(width);
                Operand { signed, ..Operand::unsigned(cast) }
            }
        })
    }

    /// After its opening bracket.
    fn select(&mut self, from: &Operand) -> Outcome<Operand> {
        let first = self.operand()?;
        let (start, width, below) = match self.next() {
            "]" => (first, 1, 0),
            kind @ (":" | "+:" | "-:") => {
                let second = self.operand()?;
                self.expect("]")?;
                if kind == ":" {
                    let width =
                        integer(&first)?.saturating_sub(integer(&second)?).saturating_add(1);
                    (second, usize::try_from(width).unwrap_or(0), 0)
                } else {
                    (first, size(&second)?, if kind == "-:" { size(&second)? - 1 } else { 0 })
                }
            }
            other => return Err(unexpected(other)),
        };
        let wide = start.bits.len() + 32;
        let index = extended(&start.bits, wide, start.signed);
        let offset =
            self.circuit.subtract(&index, &word((from.lowest + below as i64).into(), wide)).0;
        let room = from.bits.len().checked_sub(width).filter(|_| width > 0);
        if room
            .is_none_or(|room| number(&offset, true).is_some_and(|at| at < 0 || at > room as i64))
        {
            let highest = from.lowest + from.bits.len() as i64 - 1;
            return Err(format!("it selects bits outside [{highest}:{}]", from.lowest));
        }
        let mut bits = self.circuit.shift_down(&from.bits, &offset, Net::UNKNOWN);
        bits.truncate(width);
        Ok(Operand::unsigned(bits))
    }

    /// After the word `inside`.
    fn membership(&mut self, value: &Term) -> Outcome<Net> {
        self.expect("{")?;
        let mut matches = Vec::new();
        while matches.is_empty() || self.accept(",") {
            let is_range = self.accept("[");
            let first = self.expression()?;
            matches.push(if is_range {
                let last = self.expect(":").and_then(|()| self.expression())?;
                self.expect("]")?;
                let bounds =
                    [self.compare(value, ">=", &first)?, self.compare(value, "<=", &last)?];
                self.circuit.reduce(Circuit::and, &bounds)
            } else {
                self.compare(value, "==?", &first)?
            });
        }
        self.expect("}").map(|()| self.circuit.reduce(Circuit::or, &matches))
    }

    fn operand(&mut self) -> Outcome<Operand> {
        self.expression().and_then(|term| self.settle(&term))
    }

    /// Builds a term at its own width.
    fn settle(&mut self, term: &Term) -> Outcome<Operand> {
        let (signed, is_sized) = (term.is_signed(), term.is_sized());
        Ok(Operand { bits: self.build(term, term.width(), signed)?, signed, lowest: 0, is_sized })
    }

    fn truth(&mut self, term: &Term) -> Outcome<Net> {
        self.settle(term).map(|operand| self.circuit.reduce(Circuit::or, &operand.bits))
    }

    fn compare(&mut self, left: &Term, operator: &str, right: &Term) -> Outcome<Net> {
        let (width, signed) =
            (left.width().max(right.width()), left.is_signed() && right.is_signed());
        let (a, b) = (self.build(left, width, signed)?, self.build(right, width, signed)?);
        let equal: Operation = match operator {
            "===" | "!==" => Circuit::identical,
            "==?" => |circuit, a, b| match b {
                Net::UNKNOWN | Net::FLOATING => Net::ONE,
                _ => circuit.equal(a, b),
            },
            _ => Circuit::equal,
        };
        let holds = match operator {
            ">=" | "<" => self.circuit.at_least(&a, &b, signed),
            "<=" | ">" => self.circuit.at_least(&b, &a, signed),
            _ => {
                let each = self.circuit.bitwise(equal, &a, &b);
                self.circuit.reduce(Circuit::and, &each)
            }
        };
        Ok(if ["<", ">", "!=", "!=="].contains(&operator) {
            self.circuit.not(holds)
        } else {
            holds
        })
    }

    fn build(&mut self, term: &Term, width: usize, signed: bool) -> Outcome<Vec<Net>> {
        let parts = term.parts().iter().map(|part| self.build(part, width, signed));
        let parts = parts.collect::<Outcome<Vec<_>>>()?;
        let circuit = &mut *self.circuit;
        Ok(match (term, &parts[..]) {
            (Term::Settled(operand), _) => extended(&operand.bits, width, signed),
            (Term::Fill(net), _) => vec![*net; width],
            (Term::Unary("~", _), [a]) => circuit.invert(a),
            (Term::Unary(sign, _), [a]) => circuit.negate_if(Net::of(*sign == "-"), a),
            (Term::Choice(condition, _), [one, zero]) => circuit.choose_word(*condition, one, zero),
            (Term::Binary("*" | "/" | "%", _) | Term::Scaled("**", ..), _)
                if width > PRODUCT_LIMIT =>
            {
                return Err(format!("it multiplies or divides more than {PRODUCT_LIMIT} bits"));
            }
            (Term::Binary("+", _), [a, b]) => circuit.add(a, b, Net::ZERO).0,
            (Term::Binary("-", _), [a, b]) => circuit.subtract(a, b).0,
            (Term::Binary("*", _), [a, b]) => circuit.multiply(a, b),
            (Term::Binary(operator @ ("/" | "%"), _), [a, b]) => {
                let [quotient, remainder] = circuit.divide(a, b, signed);
                if *operator == "/" { quotient } else { remainder }
            }
            (Term::Binary(operator, _), [a, b]) => {
                let result = circuit.bitwise(gate(operator), a, b);
                if operator.contains('~') { circuit.invert(&result) } else { result }
            }
            (Term::Scaled("**", _, power), [a]) => {
                let power = Some(integer(power)?).filter(|power| (0..=64).contains(power));
                let power = power.ok_or("a power must be from 0 to 64")?;
                (0..power).fold(word(1, width), |product, _| circuit.multiply(&product, a))
            }
            (Term::Scaled("<<" | "<<<", _, amount), [a]) => circuit.shift_up(a, &amount.bits),
            (Term::Scaled(operator, _, amount), [a]) => {
                let fill = if signed && *operator == ">>>" { a[width - 1] } else { Net::ZERO };
                circuit.shift_down(a, &amount.bits, fill)
            }
            _ => unreachable!("each kind of term has its number of parts"),
        })
    }
}

/// The gate that an operator stands for, but for any inversion.
fn gate(operator: &str) -> Operation {
    match operator.trim_matches('~') {
        "&" => Circuit::and,
        "^" => Circuit::xor,
        _ => Circuit::or,
    }
}

fn extended(bits: &[Net], width: usize, signed: bool) -> Vec<Net> {
    let mut bits = bits.to_vec();
    bits.resize(width, if signed { bits[bits.len() - 1] } else { Net::ZERO });
    bits
}

fn integer(operand: &Operand) -> Outcome<i64> {
    number(&operand.bits, operand.signed).ok_or_else(not_constant)
}

fn size(operand: &Operand) -> Outcome<usize> {
    let size = usize::try_from(integer(operand)?).ok();
    size.filter(|size| (1..=WIDTH_LIMIT).contains(size))
        .ok_or_else(|| format!("a width or a count must be from 1 to {WIDTH_LIMIT}"))
}

fn not_constant() -> String {
    "a width, a count or a power in it is not a constant".into()
}

fn unexpected(token: &str) -> String {
    if token.is_empty() {
        "it ends too soon".into()
    } else {
        format!("`{token:.40}` is not understood here")
    }
}
