//! Coverage points, which Verilator is told are in the VHDL. The rest of the file has none.

use super::super::probes;
use super::{Gate, Net, Writer, Written};

impl Writer<'_> {
    /// A directive that puts the next line where the gate came from.
    pub(super) fn directive(&self, gate: &Gate) -> Option<String> {
        let origin = gate.origin.as_ref()?;
        Some(format!("`line {} \"{}\" 0\n", origin.line, self.workspace.staged_name(origin)?))
    }

    /// In a coverage build, `text` with coverage on.
    pub(super) fn counted(&self, gate: &Gate, text: &str) -> String {
        match self.directive(gate).zip(gate.origin.as_ref()).filter(|_| self.workspace.probed) {
            // Verilator tells two points on one line apart by their columns.
            Some((directive, origin)) => format!(
                "\n{directive}{}/*verilator coverage_on*/{text}/*verilator coverage_off*/",
                " ".repeat(origin.column as usize)
            ),
            None => text.to_owned(),
        }
    }

    /// Counts the runs of the arm that a probe begins. The user's own assertions are left out.
    pub(super) fn probe(&mut self, gate: &Gate) -> Written {
        if !gate
            .origin
            .as_ref()
            .and_then(|origin| self.workspace.text_at(origin))
            .is_some_and(probes::is_probe)
        {
            return Ok(());
        }
        // In a clocked process the assertion's condition passes through a register.
        let condition = self.input(gate, 0)?;
        // Inside a subprogram GHDL loses the arm's condition, and the point could never be hit.
        let behind = |net: &Net| self.drivers.get(&net.id)?.inputs.first().copied()?;
        let enable = behind(&condition).and_then(|negated| behind(&negated));
        if enable.is_some_and(|enable| self.constant(enable).is_some()) {
            return Ok(());
        }
        let (event, holds) = match self.drivers.get(&condition.id) {
            Some(register) if register.kind.ends_with("dff") => {
                let mut holds = self.operand(register, 1)?;
                if register.kind.ends_with("adff") {
                    holds = format!(
                        "{} ? {} : {holds}",
                        self.operand(register, 2)?,
                        self.operand(register, 3)?
                    );
                }
                (format!("({})", self.edge(register, 0)?), holds)
            }
            _ => ("*".to_owned(), self.whole(condition)?),
        };
        let arm = self.counted(gate, "1'b0: ;");
        self.line(&format!("always @{event} case ({holds}) {arm} default: ; endcase"));
        Ok(())
    }
}
