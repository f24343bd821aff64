//! A run and those that it draws on, with some of their inputs and answers changed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::run::{Origin, RunRef, Tape, Token, Transcript};
use crate::value::Val;

#[derive(Clone)]
pub(crate) struct World {
    pub run: RunRef,
    /// The unit of its result that is asked about.
    pub part: Option<u32>,
    /// By the addresses of their runs, which `run` keeps alive.
    recorded: Rc<RefCell<FxHashMap<usize, Rc<Transcript>>>>,
    pub(super) changed: FxHashMap<usize, Rc<Transcript>>,
}

/// A run that never took place.
pub(crate) struct Supposed {
    pub world: World,
    pub failure: Option<Box<Fault>>,
}

impl World {
    pub fn of(run: &RunRef, part: Option<u32>) -> Self {
        Self {
            run: run.clone(),
            part,
            recorded: Rc::default(),
            changed: FxHashMap::default(),
        }
    }

    pub(super) fn transcript(&self, run: &RunRef) -> Fallible<Rc<Transcript>> {
        let known: Option<Rc<Transcript>> = self
            .changed
            .get(&run.address())
            .or(self.recorded.borrow().get(&run.address()))
            .cloned();
        known.map_or_else(
            || {
                let new: Rc<Transcript> = Rc::new(Transcript::of(run)?);
                self.recorded
                    .borrow_mut()
                    .insert(run.address(), new.clone());
                Ok(new)
            },
            Ok,
        )
    }

    /// The result as it was recorded. `None` for a failure.
    pub fn result(&self) -> Option<Val> {
        let has_failed: bool = matches!(
            self.run.tape.get(self.run.outcome),
            Some(Token::Failed(_) | Token::Exceeded(..))
        );
        (!has_failed).then(|| self.run.recorded(self.part))
    }

    /// Runs again whatever the changes reach.
    pub fn suppose(&self) -> Fallible<Supposed> {
        let is_deep: bool = self.changed.keys().any(|&own| own != self.run.address());
        let again: RefCell<FxHashMap<usize, RunRef>> = RefCell::default();
        let mut last: Option<(RunRef, Option<Box<Fault>>)> = None;
        let is_done = |run: &RunRef| {
            run.address() != self.run.address() && !is_deep
                || again.borrow().contains_key(&run.address())
        };
        self.run.after_sources(is_done, |run| -> Fallible<()> {
            let is_new = |source: &Origin| {
                again
                    .borrow()
                    .get(&source.run.address())
                    .is_some_and(|own| own.address() != source.run.address())
            };
            let is_root: bool = run.address() == self.run.address();
            let mut new: RunRef = run.clone();
            if is_root
                || self.changed.contains_key(&run.address())
                || run.tape.sources().iter().any(is_new)
            {
                let mut transcript: Transcript = Transcript::clone(&*self.transcript(run)?);
                let answers = transcript.answers.iter_mut().map(|own| &mut own.answer);
                for tape in transcript
                    .inputs
                    .iter_mut()
                    .chain(answers)
                    .filter(|own| own.sources().iter().any(is_new))
                {
                    *tape = Rc::new(redirected(tape, &again.borrow()));
                }
                let (supposed, failure): (RunRef, Option<Box<Fault>>) = transcript.suppose()?;
                if let (Some(fault), false) = (&failure, is_root) {
                    return Err(Fault::new(
                        fault.kind,
                        format!("a contributing unit would fail: {}", fault.message),
                    ));
                }
                (new, last) = (supposed.clone(), Some((supposed, failure)));
            }
            again.borrow_mut().insert(run.address(), new);
            Ok(())
        })?;
        let (run, failure) =
            last.ok_or_else(|| Fault::new(ErrorKind::Format, "there is no run"))?;
        Ok(Supposed {
            world: Self::of(&run, self.part),
            failure,
        })
    }

    /// The rule of another run on this one's inputs, matched by name, and on its answers. The rule
    /// keeps its own constants.
    #[cfg(feature = "records")]
    pub fn under(&self, rule: &Self) -> Fallible<Supposed> {
        let (own, new): (Rc<Transcript>, Rc<Transcript>) =
            (self.transcript(&self.run)?, rule.transcript(&rule.run)?);
        let input = |(name, constant): (&crate::program::Name, &Rc<Tape>)| {
            let place: Option<usize> = own.program.inputs.iter().position(|own| own == name);
            let value: Option<&Rc<Tape>> = if crate::program::name::is_constant(name) {
                Some(constant)
            } else {
                place.map(|place| &own.inputs[place])
            };
            value.cloned().ok_or_else(|| {
                Fault::new(
                    ErrorKind::Unknown,
                    format!("the outcome is unknown, since no input `{name}` was recorded"),
                )
            })
        };
        let inputs: Vec<Rc<Tape>> = new
            .program
            .inputs
            .iter()
            .zip(&new.inputs)
            .map(input)
            .collect::<Fallible<_>>()?;
        let terms = crate::machine::trace::Terms {
            limits: *self.run.limits(),
            wraps: own.terms.wraps,
            ..new.terms
        };
        let (run, failure) = Transcript {
            program: new.program.clone(),
            inputs,
            answers: own.answers.clone(),
            queries: Vec::new(),
            terms,
        }
        .suppose()?;
        Ok(Supposed {
            world: Self::of(&run, rule.part.or(self.part)),
            failure,
        })
    }
}

fn redirected(tape: &Tape, again: &FxHashMap<usize, RunRef>) -> Tape {
    let mut new: Tape = Tape::default();
    for token in tape.tokens(0) {
        if let Token::Source(index) = token {
            let Origin { run, part } = &tape.sources()[index as usize];
            new.push_source(Origin {
                run: again.get(&run.address()).unwrap_or(run).clone(),
                part: *part,
            });
        } else {
            new.push(token);
        }
    }
    new
}
