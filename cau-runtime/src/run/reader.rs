//! Takes a run's inputs and answers off its tape, for the machine.

use std::sync::Arc;

use cau_syntax::Strategy;

use super::{FailedCall, Replayed, Tape, values};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::{self, Shared};
use crate::machine::Detail;
use crate::print::escaped;
use crate::program::{Alias, Program};
use crate::value::sketch::Sketch;
use crate::value::{Influence, Scope, Val};

const MESSAGE_BYTES: usize = 1000;

/// A place on a tape, and what has been met up to there.
pub(super) struct Reader {
    pub cursor: usize,
    pub detail: Detail,
    /// Whether any value may hold unevaluated arguments.
    pub suspends: bool,
    pub calls: Sketch,
    /// Those of the tape and of its sources.
    pub aliases: Vec<Alias>,
}

impl Reader {
    pub fn new(detail: Detail) -> Self {
        Self {
            cursor: 0,
            detail,
            suspends: false,
            calls: Sketch::default(),
            aliases: Vec::new(),
        }
    }

    pub fn scope(&mut self, program: &Arc<Program>, tape: &Tape) -> Fallible<Shared<Scope>> {
        self.suspends = program.strategy != Strategy::Value;
        self.learn(tape.aliases());
        let mut inputs: Vec<Val> = Vec::with_capacity(program.inputs.len());
        let mut influences: Vec<Influence> = Vec::new();
        for _ in &program.inputs {
            let (value, influence) = self.value(tape)?;
            inputs.push(value);
            influences.extend(self.detail.has(Detail::Influence).then_some(influence));
        }
        Ok(Shared::new(Scope {
            program: program.clone(),
            inputs,
            influences,
        }))
    }

    pub fn learn(&mut self, aliases: &[Alias]) {
        for alias in aliases {
            if let Err(place) = self.aliases.binary_search(alias) {
                self.aliases.insert(place, alias.clone());
            }
        }
    }

    fn value(&mut self, tape: &Tape) -> Fallible<(Val, Influence)> {
        let (mut cursor, mut chosen) = (self.cursor, Influence::default());
        let value = values::read(tape, &mut cursor, |origin| {
            let replayed = heap::uncounted(|| origin.run.replayed(self.detail))?;
            self.suspends |= replayed.suspends;
            self.learn(&replayed.aliases);
            if self.detail.has(Detail::Influence) && !origin.is_snapshot() {
                chosen.add(&replayed.what_chose(origin));
            }
            replayed.part(origin)
        })?;
        self.cursor = cursor;
        Ok((value, chosen))
    }

    pub fn answer(&mut self, name: &str, call: Sketch, tape: &Tape) -> Fallible<(Val, Influence)> {
        self.calls = self.calls.then(call);
        let Some(FailedCall { kind, message, .. }) = tape.failed_call(&mut self.cursor) else {
            return self.value(tape);
        };
        let cause = escaped(message, MESSAGE_BYTES);
        Err(Fault::new(
            kind,
            match kind == ErrorKind::Panic {
                true => format!("`{name}` panicked: {cause}"),
                false => format!("the call of `{name}` failed: {cause}"),
            },
        ))
    }

    /// What later runs need of one that came to these parts.
    pub fn finish(self, parts: values::Parts, influence: Influence) -> Replayed {
        let (suspends, detail, aliases) = (self.suspends, self.detail, self.aliases);
        Replayed {
            parts,
            table: None,
            suspends,
            detail,
            influence,
            aliases,
            failure: None,
            bytes: 0,
        }
    }
}
