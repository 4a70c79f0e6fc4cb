//! Lets a large model's C++ be compiled in several parts at once.
//!
//! Each part reads the same text, with all the declarations. Conditions give it some of the logic.

use super::code::{root_function, statements};

/// In bytes of C++. The router with 13 ports has about five million.
const LARGE: usize = 2_000_000;
/// Any number of parts that divides this gets even shares.
const SHARES: usize = 8;
const FIRST_PART: &str = "#if SPWSIM_PART == 0\n";

/// Code that runs once is a third of the whole, and not worth optimising.
const HEAD: &str = "#ifndef __clang__\n#undef VL_ATTR_COLD\n\
                    #define VL_ATTR_COLD __attribute__((cold, optimize(\"O0\")))\n#endif\n";

/// These passes of GCC take half of its time on long functions, and later ones do their work.
const GCC_FLAGS: [&str; 2] = ["-fno-tree-fre", "-fno-tree-dse"];

/// The code with its conditions, unless it is small. What follows it belongs to the first part, up
/// to an `#endif`.
pub(super) fn divided(body: &str) -> Option<String> {
    if body.len() < LARGE {
        return None;
    }
    let items = statements(body);
    let is_logic = |item: &str| {
        let starts = ["nba_", "ico_", "stl_", "ctor_var_reset"];
        root_function(item).is_some_and(|name| starts.iter().any(|start| name.starts_with(start)))
    };
    let is_declaration = |item: &str| {
        ["#", "//", "class ", "struct ", "union "].iter().any(|start| item.starts_with(start))
            || item.ends_with(';')
                && (item.starts_with("extern ") || item.contains("___"))
                && !item.contains(['=', '{'])
    };
    // Unoptimised code takes about half as long.
    let cost = |item: &str| item.len() / if item.starts_with("VL_ATTR_COLD") { 2 } else { 1 };
    let mut order: Vec<_> = (0..items.len()).filter(|&at| is_logic(items[at])).collect();
    order.sort_by_key(|&at| std::cmp::Reverse(cost(items[at])));
    let (mut shares, mut loads) = (vec![None; items.len()], [0; SHARES]);
    let others = items.iter().filter(|item| !is_logic(item) && !is_declaration(item));
    loads[0] = others.map(|item| cost(item)).sum();
    for at in order {
        // The lighter half, then its lighter quarter, and so on.
        let mut share = 0;
        for step in (0..SHARES.ilog2()).map(|power| 1 << power) {
            let load = |first: usize| loads[first..].iter().step_by(2 * step).sum::<usize>();
            share += if load(share + step) < load(share) { step } else { 0 };
        }
        loads[share] += cost(items[at]);
        shares[at] = Some(share);
    }

    let mut text = HEAD.to_owned();
    for (item, share) in items.into_iter().zip(shares) {
        text += &match share {
            Some(share) => format!(
                "#if SPWSIM_PART == {share} % SPWSIM_PARTS\n{item}\n#else\n{};\n#endif\n",
                item.split_once('{')?.0
            ),
            None if is_declaration(item) => format!("{item}\n"),
            None => format!("{FIRST_PART}{item}\n#endif\n"),
        };
    }
    Some(text + FIRST_PART)
}

/// The compiler's further arguments for each part of a model.
pub(super) fn arguments(source: &[u8], is_gcc: bool) -> Vec<Vec<String>> {
    let mut start = source[..source.len().min(10_000)].windows(HEAD.len());
    if !start.any(|text| text == HEAD.as_bytes()) {
        return vec![Vec::new()];
    }
    let processors = std::thread::available_parallelism().map_or(1, usize::from);
    let count = 1 << processors.min(SHARES).min(1 + source.len() / LARGE).ilog2();
    let part = |index| {
        let flags = GCC_FLAGS.iter().filter(|_| is_gcc).map(|&flag| flag.to_owned());
        flags.chain([format!("-DSPWSIM_PART={index}"), format!("-DSPWSIM_PARTS={count}")]).collect()
    };
    (0..count).map(part).collect()
}
