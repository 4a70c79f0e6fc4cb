//! Coverage of VHDL branches.
//!
//! A netlist has no statements left to count. So in a coverage build each arm of an `if` or `case`
//! starts with an assertion that always fails, which synthesis turns into exactly the condition
//! under which that arm runs.

use spwsim_device::hdl::lexer::Token;

pub(super) const PROBE: &str = " assert false report \"spwsim probe\" severity note;";

/// Whether `text` starts with a probe.
pub(super) fn is_probe(text: &str) -> bool {
    text.starts_with(PROBE.trim_start())
}

/// The offsets at which an arm's statements begin.
pub(super) fn places(tokens: &[Token]) -> Vec<usize> {
    let mut places = Vec::new();
    // Cases that are open. `case ... generate` has no `is`, so it is never counted.
    let mut cases = 0_usize;
    let (mut in_case_head, mut in_choice) = (false, false);
    for pair in tokens.windows(2) {
        let (before, token) = (pair[0], pair[1]);
        // Every arm so far begins with a statement or is empty, so these come before a new one.
        let starts_statement = before.is_any(&[";", "then", "is", "=>"]);
        let begins_arm = match &*token.text.to_lowercase() {
            "case" if before.is("end") => {
                cases = cases.saturating_sub(1);
                false
            }
            "case" | "generate" => {
                in_case_head = token.is("case");
                false
            }
            "is" => {
                cases += usize::from(std::mem::take(&mut in_case_head));
                false
            }
            "when" => {
                in_choice = cases > 0 && starts_statement;
                false
            }
            "=>" => std::mem::take(&mut in_choice),
            "then" => true,
            "else" => starts_statement,
            _ => false,
        };
        if begins_arm {
            places.push(token.span().end);
        }
        // `else generate` and `else label : generate` open no sequential arm.
        if token.is("generate") {
            let near = |at: &usize| {
                tokens.iter().filter(|t| (*at..token.offset).contains(&t.offset)).count() <= 2
            };
            places.pop_if(|at| near(at));
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use spwsim_device::hdl::lexer::tokens;

    #[test]
    fn only_sequential_arms_are_probed() {
        let marked = "a <= b when c else d; with e select f <= g when h, i when others;
            j: if k generate l <= m; else generate end generate;
            process begin if n then@ elsif o then@ p <= (others => q); else@
              case r is when s =>@ when others =>@ exit when t; end case; end if; end process;";
        let mut text = marked.replace('@', "");
        for at in super::places(&tokens(&text)).into_iter().rev() {
            text.insert(at, '@');
        }
        assert_eq!(text, marked);
    }
}
