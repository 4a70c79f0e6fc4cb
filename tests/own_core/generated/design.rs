//! A random entity, each of whose outputs has logic of its own.

use fastrand::Rng;

use super::expressions::Expressions;

const CONTEXT: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;";

/// The declarations and statements behind one output.
pub struct Part {
    pub declarations: String,
    pub statements: String,
}

pub fn parts(seed: u64, count: usize) -> Vec<Part> {
    let part = |index: usize| {
        let vectors = vec!["a", "b", "c"];
        let random = Rng::with_seed(seed << 16 | index as u64);
        let mut generator = Generator { make: Expressions { random, vectors } };
        let Part { declarations, statements } = match index % 6 {
            0 => generator.formula(),
            1 => generator.table(),
            2 => generator.instance(),
            _ => generator.process(),
        };
        let named = |text: String| text.replace('#', &index.to_string());
        Part { declarations: named(declarations), statements: named(statements) }
    };
    (0..count).map(part).collect()
}

pub fn text(parts: &[Part]) -> String {
    let outputs: Vec<_> = (0..parts.len()).map(|index| format!("y{index}")).collect();
    let declarations: String =
        parts.iter().map(|part| format!("{}\n", part.declarations)).collect();
    let statements: String = parts.iter().map(|part| format!("{}\n", part.statements)).collect();
    format!(
        "{CONTEXT}
entity leaf is
  generic (width : positive := 4);
  port (x : in unsigned(width - 1 downto 0); flag : in boolean;
        y : out unsigned(width downto 0) := (0 => '1', others => '0'));
end;
architecture rtl of leaf is begin y(width downto 1) <= x + 1 when flag else not x; end;
{CONTEXT}
entity generated is
  port (clk, rst_n : in std_logic; a, b : in std_logic_vector(7 downto 0);
        c : in std_logic_vector(3 downto 0); {} : out std_logic_vector(15 downto 0));
end;
architecture rtl of generated is
function pick(first : boolean; x, y : unsigned) return unsigned is begin
  if first then return x; end if; return y; end;
function is_high(x : std_logic) return boolean is begin return x = '1'; end;
type state is (idle, busy, late, done, lost);
{declarations}begin
{statements}end;
",
        outputs.join(", ")
    )
}

/// An index range.
#[derive(Clone, Copy)]
struct Span {
    low: u32,
    length: u32,
    descends: bool,
}

impl Span {
    fn text(self) -> String {
        let (low, high) = (self.low, self.low + self.length - 1);
        if self.descends { format!("{high} downto {low}") } else { format!("{low} to {high}") }
    }
}

/// An array of vectors, with one index, with two, or of arrays.
struct Table {
    spans: Vec<Span>,
    is_nested: bool,
    width: u32,
}

struct Generator {
    make: Expressions,
}

impl Generator {
    fn span(&mut self, length: u32) -> Span {
        let random = &mut self.make.random;
        Span {
            low: if random.bool() { 0 } else { random.u32(1..6) },
            length,
            descends: random.bool(),
        }
    }

    fn index(&mut self, span: Span) -> String {
        match self.make.random.u32(..4) {
            0 => (span.low + self.make.random.u32(..span.length)).to_string(),
            _ if span.low == 0 => self.make.natural(span.length, 0),
            _ => format!("{} + {}", span.low, self.make.natural(span.length, 0)),
        }
    }

    fn formula(&mut self) -> Part {
        let values = [0; 3].map(|_| self.make.vector(16, 3));
        let (one, other) = (self.make.boolean(1), self.make.boolean(2));
        let [x, y, z] = &values;
        let statements = format!("y# <= {x} when {one} else {y} when {other} else {z};");
        Part { declarations: String::new(), statements }
    }

    fn instance(&mut self) -> Part {
        let (width, bit) = (self.make.random.u32(2..9), self.make.random.u32(..8));
        let declarations = format!(
            "signal x# : std_logic_vector({width} - 1 downto 0); signal z# : unsigned({width} downto 0);
subtype in# is unsigned({width} - 1 downto 0); subtype out# is unsigned({width} downto 0);
function turn#(x : std_logic_vector) return in# is begin return unsigned(not x); end;
function more#(x : out#) return out# is begin return x + 3; end;"
        );
        let input = self.make.pick(&["turn#(x#)", "unsigned(x#)"]);
        let map = match self.make.random.u32(..3) {
            0 => format!("({width}) port map ({input}, is_high(b({bit})), z#)"),
            1 => {
                format!("(width => {width}) port map (x => {input}, flag => true, more#(y) => z#)")
            }
            _ => format!(
                "(width => {width}) port map (y => z#, flag => is_high(b({bit})), x => {input})"
            ),
        };
        let statements = format!(
            "x# <= {}; y# <= std_logic_vector(resize(z#, 16));\nu# : entity work.leaf generic map {map};",
            self.make.vector(width, 1)
        );
        Part { declarations, statements }
    }

    /// Declares `table#`.
    fn table_type(&mut self) -> (Table, String) {
        let spans = (0..self.make.random.u32(1..3)).map(|_| {
            let length = self.make.random.u32(2..7);
            self.span(length)
        });
        let spans: Vec<_> = spans.collect();
        let (is_nested, width) = (self.make.random.bool(), self.make.random.u32(2..10));
        let word = format!("std_logic_vector({} downto 0)", width - 1);
        let text = match spans[..] {
            [outer, inner] if is_nested => format!(
                "type row# is array ({}) of {word}; type table# is array ({}) of row#;",
                inner.text(),
                outer.text()
            ),
            _ => {
                let ranges: Vec<_> = spans.iter().map(|span| span.text()).collect();
                format!("type table# is array ({}) of {word};", ranges.join(", "))
            }
        };
        (Table { spans, is_nested, width }, text)
    }

    fn contents(&mut self, spans: &[Span], width: u32) -> String {
        let [span, rest @ ..] = spans else { return self.make.bits(width) };
        let items: Vec<_> = (0..span.length).map(|_| self.contents(rest, width)).collect();
        format!("({})", items.join(", "))
    }

    fn element(&mut self, table: &Table) -> String {
        let indices: Vec<_> = table.spans.iter().map(|&span| self.index(span)).collect();
        format!("t#({})", indices.join(if table.is_nested { ")(" } else { ", " }))
    }

    /// A ROM or a RAM.
    fn table(&mut self) -> Part {
        let (table, mut declarations) = self.table_type();
        let class = self.make.pick(&["constant", "signal"]);
        let contents = self.contents(&table.spans, table.width);
        declarations += &format!("\n{class} t# : table# := {contents};");
        let read =
            format!("y# <= std_logic_vector(resize(unsigned({}), 16));", self.element(&table));
        let (mut clocked, mut statements) = (String::new(), String::new());
        for _ in 0..if class == "signal" { self.make.random.u32(1..3) } else { 0 } {
            let (enable, place) = (self.make.boolean(0), self.element(&table));
            let value = self.make.vector(table.width, 1);
            clocked += &format!("if {enable} then {place} <= {value}; end if;\n");
        }
        *if self.make.random.bool() { &mut clocked } else { &mut statements } += &read;
        statements += &format!(
            "\nprocess (clk) begin if rising_edge(clk) then\n{clocked} end if; end process;"
        );
        Part { declarations, statements }
    }

    /// Registers: a vector, a variable and a record, each assigned as a whole and in parts.
    fn process(&mut self) -> Part {
        let width = self.make.random.u32(4..12);
        let spans = [self.span(width), self.span(width), self.span(width)];
        let [signal, variable, field] =
            spans.map(|span| format!("std_logic_vector({})", span.text()));
        let declarations = format!(
            "type record# is record s : state; f : {field}; n : integer range -3 to 9; end record;
signal r# : {signal}; signal q# : record#;"
        );
        // GHDL 2.0 crashes on shortening a constant, which the variable alone may be.
        self.make.vectors.extend(["r#", "std_logic_vector'(v# & c(0))", "q#.f"]);
        // A register that only its reset assigns would be a latch.
        let all =
            "if c = \"1111\" then r# <= not r#; v# := not v#; q# <= (idle, not q#.f, 0); end if;";
        let body = format!("{all}\n{}", self.statements(&spans, 3));
        let [x, y, z] = [0; 3].map(|_| self.make.bits(width));
        let reset = format!("r# <= {x}; v# := {y}; q# <= (busy, {z}, -2);");
        let edge =
            self.make.pick(&["rising_edge(clk)", "falling_edge(clk)", "clk'event and clk = '1'"]);
        let body = match self.make.random.u32(..3) {
            0 => format!("if rst_n = '0' then {reset} elsif {edge} then\n{body} end if;"),
            1 => format!("if {edge} then if rst_n = '0' then {reset} else\n{body} end if; end if;"),
            _ => format!("if {edge} then\n{body} if rst_n = '0' then {reset} end if; end if;"),
        };
        let statements = format!(
            "process (clk, rst_n) variable v# : {variable}; variable n# : natural range 0 to 15;
begin {body} end process;
y# <= std_logic_vector(resize(unsigned(r#), 16) + shift_left(resize(unsigned(q#.f), 16), 4) \
             + to_unsigned((q#.n + 3) * 1024 + state'pos(q#.s) * 67, 16));"
        );
        Part { declarations, statements }
    }

    fn statements(&mut self, spans: &[Span; 3], depth: u32) -> String {
        (0..self.make.random.u32(1..4)).map(|_| self.statement(spans, depth) + "\n").collect()
    }

    fn statement(&mut self, spans: &[Span; 3], depth: u32) -> String {
        let which = self.make.random.usize(..3);
        let ((name, gets), span) =
            ([("r#", "<="), ("v#", ":="), ("q#.f", "<=")][which], spans[which]);
        let length = self.make.random.u32(1..span.length);
        let direction = if span.descends { "downto" } else { "to" };
        let inner = |this: &mut Self| this.statements(spans, depth - 1);
        match self.make.random.u32(..if depth == 0 { 9 } else { 15 }) {
            0 => format!("{name} {gets} {};", self.make.bits(span.length)),
            1 => format!("{name} {gets} {};", self.make.vector(span.length, 2)),
            2 | 3 => {
                let low = span.low + self.make.random.u32(..=span.length - length);
                let slice = Span { low, length, ..span }.text();
                let constant = self.make.random.bool().then(|| self.make.bits(length));
                let value = constant.unwrap_or_else(|| self.make.vector(length, 1));
                format!("{name}({slice}) {gets} {value};")
            }
            4 => format!("{name}({}) {gets} b({});", self.index(span), self.make.natural(8, 0)),
            5 => {
                // GHDL 2.0 forgets that a slice's position has been shortened, which is not repaired.
                let at = match span.length - length + 1 {
                    count if count.is_power_of_two() => {
                        format!("to_integer(unsigned(a({} downto 0)))", count.ilog2() - 1)
                    }
                    count => self.make.natural(count, 0),
                };
                let mut ends = [span.low, span.low + length - 1].map(|end| format!("n# + {end}"));
                ends.rotate_left(span.descends.into());
                let (slice, value) =
                    (ends.join(&format!(" {direction} ")), self.make.vector(length, 0));
                format!("n# := {at}; {name}({slice}) {gets} {value};")
            }
            6 => format!("q# <= (late, {}, 7);", self.make.bits(span.length)),
            7 => format!("q#.n <= {} - 3;", self.make.natural(13, 1)),
            8 => format!("q#.s <= {};", self.make.pick(&["idle", "busy", "done", "lost"])),
            9 | 10 => format!("if {} then {} end if;", self.make.boolean(1), inner(self)),
            11 => {
                let (one, other) = (self.make.boolean(0), self.make.boolean(0));
                let [x, y, z] = [0; 3].map(|_| inner(self));
                format!("if {one} then {x} elsif {other} then {y} else {z} end if;")
            }
            12 | 13 => {
                let [x, y, z] = [0; 3].map(|_| inner(self));
                let [on, one, other] = [
                    ["q#.s", "idle | late", "busy"],
                    ["q#.n", "-3 to 0", "4 | 7"],
                    ["c(1 downto 0)", "\"01\"", "\"11\""],
                ][which];
                format!(
                    "case {on} is when {one} => {x} when {other} => {y} when others => {z} end case;"
                )
            }
            _ => {
                let (leave, bit) =
                    (self.make.pick(&["exit", "next"]), self.make.pick(&["i", "7 - i"]));
                let target = format!("{name}({} + i)", span.low);
                format!(
                    "for i in 0 to 3 loop {leave} when a({bit}) = '1'; {target} {gets} b(i); end loop;"
                )
            }
        }
    }
}
