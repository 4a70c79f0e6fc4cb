//! Random VHDL expressions that no input can make overflow or divide by zero.

use fastrand::Rng;

pub struct Expressions {
    pub random: Rng,
    /// The `std_logic_vector`s that can be read.
    pub vectors: Vec<&'static str>,
}

impl Expressions {
    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    pub fn bits(&mut self, width: u32) -> String {
        format!("\"{}\"", (0..width).map(|_| self.pick(&["0", "1"])).collect::<String>())
    }

    fn leaf(&mut self, kind: &str, width: u32) -> String {
        let name = self.vectors[self.random.usize(..self.vectors.len())];
        format!("resize({kind}({name}), {width})")
    }

    fn width(&mut self) -> u32 {
        self.random.u32(2..=12)
    }

    pub fn vector(&mut self, width: u32, depth: u32) -> String {
        format!("std_logic_vector({})", self.unsigned(width, depth))
    }

    pub fn unsigned(&mut self, width: u32, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf("unsigned", width) };
        let (x, other, number) =
            (self.unsigned(width, depth), self.width(), self.random.u32(1..300));
        let text = match self.random.u32(..12) {
            0 | 1 => {
                format!("{x} {} {}", self.pick(&["+", "-", "*", "&"]), self.unsigned(other, depth))
            }
            2 => format!(
                "{x} {} {}",
                self.pick(&["and", "or", "xor", "nand"]),
                self.unsigned(width, depth)
            ),
            3 => format!("{x} {} {number}", self.pick(&["+", "-", "*", "/", "mod", "rem"])),
            4 => format!("{number} {} {x}", self.pick(&["+", "-", "*"])),
            5 => {
                let shift = self.pick(&["shift_left", "shift_right"]);
                format!("{shift}({x}, {})", self.natural(width + 2, depth))
            }
            6 => {
                format!("{}({x}, {})", self.pick(&["rotate_left", "rotate_right"]), number % width)
            }
            7 => {
                let operator = self.pick(&["/", "mod", "rem"]);
                format!("{x} {operator} ({} & '1')", self.unsigned(other, depth))
            }
            8 => format!("unsigned({})", self.signed(other, depth)),
            9 => format!("pick({}, {x}, {})", self.boolean(depth), self.unsigned(width, depth)),
            10 => format!("unsigned(to_signed({}, 30))", self.integer(depth)),
            _ => format!("not {x}"),
        };
        format!("resize({text}, {width})")
    }

    fn signed(&mut self, width: u32, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf("signed", width) };
        let (x, other) = (self.signed(width, depth), self.width());
        let number = format!("({})", self.random.i32(-150..150) | 1);
        let text = match self.random.u32(..8) {
            0 | 1 => format!("{x} {} {}", self.pick(&["+", "-", "*"]), self.signed(other, depth)),
            2 => format!("{x} {} {number}", self.pick(&["+", "-", "*", "/", "mod", "rem"])),
            3 => format!("{number} {} {x}", self.pick(&["+", "-", "*"])),
            4 => format!("{} {x}", self.pick(&["abs", "-", "not"])),
            5 => {
                let shift = self.pick(&["shift_left", "shift_right"]);
                format!("{shift}({x}, {})", self.natural(width + 2, depth))
            }
            6 => {
                let operator = self.pick(&["/", "mod", "rem"]);
                format!("{x} {operator} ({} & '1')", self.signed(other, depth))
            }
            _ => format!("signed({})", self.unsigned(other, depth)),
        };
        format!("resize({text}, {width})")
    }

    /// From 0 to `count - 1`.
    pub fn natural(&mut self, count: u32, depth: u32) -> String {
        match self.unsigned(count.next_power_of_two().ilog2().max(1), depth) {
            bits if count.is_power_of_two() && count > 1 => format!("to_integer({bits})"),
            bits => format!("(to_integer({bits}) mod {count})"),
        }
    }

    /// Within a million of zero.
    fn integer(&mut self, depth: u32) -> String {
        let width = self.width();
        let x = match self.random.bool() {
            true => format!("to_integer({})", self.signed(width, depth)),
            false => format!("to_integer({})", self.unsigned(width, depth)),
        };
        let number = format!("({})", self.random.i32(-40..40) | 1);
        match self.random.u32(..4) {
            0 => format!("({x} {} {number})", self.pick(&["+", "-", "*", "/", "mod", "rem"])),
            1 => format!("({x} {} {})", self.pick(&["+", "-", "*"]), self.natural(9, depth)),
            2 => {
                format!("({x} {} {})", self.pick(&["/", "mod", "rem"]), 1 << self.random.u32(1..5))
            }
            _ => format!("({number} - {x})"),
        }
    }

    pub fn boolean(&mut self, depth: u32) -> String {
        let relation = self.pick(&["=", "/=", "<", "<=", ">", ">="]);
        let (width, other) = (self.random.u32(2..6), self.random.u32(2..6));
        let number = self.random.i32(0..40);
        let text = match self.random.u32(..if depth == 0 { 7 } else { 9 }) {
            0 => format!("{} {relation} {}", self.unsigned(width, depth), self.unsigned(other, 0)),
            1 => format!("{} {relation} {}", self.signed(width, depth), self.signed(other, 0)),
            2 => format!("{} {relation} {number}", self.unsigned(width, depth)),
            3 => format!("({}) {relation} {}", number - 20, self.signed(width, depth)),
            4 => format!("{} {relation} {number}", self.integer(depth)),
            5 => format!("{} {relation} {}", self.natural(20, 0), self.unsigned(width, depth)),
            6 => format!("a({}) = '1'", number % 8),
            _ => {
                let operator = self.pick(&["and", "or", "xor"]);
                format!("{} {operator} not {}", self.boolean(depth - 1), self.boolean(depth - 1))
            }
        };
        format!("({text})")
    }
}
