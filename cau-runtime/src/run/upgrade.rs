//! A run that gives an old result with the optional fields that its type has gained.
//!
//! So later blocks see on the machine what Rust sees, and their records say where that came from.

use std::sync::Arc;

use cau_syntax::{Instruction, Op, Opcode};

use super::{Code, Origin, Run, Tape, values};
use crate::base::fault::{Fallible, Fault};
use crate::base::limits::{Budget, Limits};
use crate::machine::Detail;
use crate::ops::{Trap, add_field};
use crate::program::Program;
use crate::value::Val;

impl Origin {
    /// The same unit after each shape has got the field beside it, in this order.
    pub(crate) fn with_fields(&self, added: &[(String, String)]) -> Fallible<Self> {
        let limits: &Limits = self.run.limits();
        let instruction = |opcode: Opcode, number: u32, text: &str| {
            Instruction::new(opcode, number, text.to_owned())
        };
        let mut code: Vec<Instruction> =
            vec![instruction(Opcode::Op, 3, Op::AddField.name()); added.len()];
        code.push(instruction(Opcode::Input, 0, ""));
        let (mut value, budget): (Val, Budget) = (self.value(Detail::Values)?, Budget::new(limits));
        for (shape, field) in added {
            code.extend([shape, field].map(|text| instruction(Opcode::Str, 0, text)));
            value =
                add_field::add_field(&value, shape, field, &budget).map_err(|trap| match trap {
                    Trap::Limit(limit) => Fault::exceeded(limit, limits.get(limit)),
                    Trap::Fault(kind, message) => Fault::new(kind, message),
                })?;
        }
        code.push(instruction(Opcode::Name, 0, "recorded"));
        let program: Arc<Program> = Arc::new(Program::build(code, Vec::new())?);
        let mut tape: Tape = Tape::default();
        tape.push_source(self.clone());
        values::outcome(&value, limits, |token| tape.push(token))?;
        let run = Run::shared(Code::Amended(program), limits, &mut tape, 1);
        Ok(Self { run, part: 0 })
    }
}
