//! The end of a run: the fast path's result leaves, or the machine starts over.

use std::cell::RefCell;
use std::mem;

use super::context::HandOver;
use super::{Cx, HostCall, View};
use crate::base::fault::Fault;
use crate::base::limits::Limit;
use crate::border::data::{Data, Decoder, Known};
use crate::machine::Detail;
use crate::program::{Program, Site, TermId};
use crate::run::{Block, Code, Failure, Origin, Provenance, Run, RunRef, Tape, Token};
use crate::value::Val;

pub(crate) type Hosts<'h> = dyn FnMut(&HostCall<'_>) -> Option<()> + 'h;

impl Cx {
    /// The program that a run on the fast path is recorded under.
    #[inline(always)]
    fn recorded_site(&self) -> &'static Site {
        let calling: Option<&Site> = self.refinement.get().and_then(|own| own.calling.as_deref());
        calling.unwrap_or(self.site)
    }

    /// Turns the fast path's result into the block's.
    #[inline(always)]
    pub fn leave<'a, T: Data<View<'a> = V> + 'a, V: View<'a, Owned = T>>(
        &'a self,
        view: V,
    ) -> Option<T> {
        let mut encoder = self.encoder.borrow_mut();
        let outcome = encoder.tape.len();
        encoder.parts = Some(0);
        let written = view.encode(&mut encoder, self);
        let parts = encoder.parts.take().unwrap_or(0);
        if written.is_none() {
            encoder.tape.truncate(outcome);
            return None;
        }
        if !V::IS_UNIT {
            return self.leave_parts(view, parts, &mut encoder.tape, outcome);
        }
        if parts > 1 {
            // Through a box, so that the place of the usual result is not lent out and stays in registers.
            return self
                .leave_units(view, parts, &mut encoder.tape, outcome)
                .map(|own| *own);
        }
        let tape: &mut Tape = &mut encoder.tape;
        let result: Option<T> = V::leave_unit(
            view,
            self,
            #[inline(always)]
            || {
                Provenance::of(
                    self.recorded_site(),
                    self.own_limits.as_deref(),
                    tape,
                    outcome,
                )
            },
        );
        if result.is_none() {
            encoder.tape.truncate(outcome);
        }
        result
    }

    #[inline(never)]
    fn leave_units<'a, T: Data + 'a>(
        &'a self,
        view: T::View<'a>,
        parts: u32,
        tape: &mut Tape,
        outcome: usize,
    ) -> Option<Box<T>> {
        self.leave_parts(view, parts, tape, outcome).map(Box::new)
    }

    /// For a result that is on the tape from `outcome` on, with so many units.
    #[inline(always)]
    fn leave_parts<'a, T: Data + 'a>(
        &'a self,
        view: T::View<'a>,
        parts: u32,
        tape: &mut Tape,
        outcome: usize,
    ) -> Option<T> {
        let result: Option<T> = if parts == 0 {
            T::cau_from_view(view, self, &mut Decoder::default())
        } else {
            let run: RunRef = Run::shared(
                Code::Compiled(self.recorded_site()),
                self.limits(),
                tape,
                outcome,
            );
            let origin: Origin = Origin {
                run: run.clone(),
                part: 0,
            };
            let result: Option<T> =
                T::cau_from_view(view, self, &mut Decoder::at(Some(origin), false));
            if result.is_none() {
                *tape = run.tape.clone();
            }
            result
        };
        if result.is_none() {
            tape.truncate(outcome);
        }
        result
    }

    /// Runs the block on the machine, with at least this detail.
    #[cold]
    #[inline(never)]
    pub(crate) fn run_as<T: Data>(
        &self,
        least: Detail,
        hosts: &mut Hosts<'_>,
    ) -> Result<T, Failure> {
        let (run, value, detail) = self.run(least, hosts)?;
        let origin = Origin {
            run: run.clone(),
            part: 0,
        };
        let decoded = match Decoder::decode(&value, origin.clone(), detail.has(Detail::Trails)) {
            Err(fault) if fault.need.is_some() => run
                .result_with_trails()
                .and_then(|value| Decoder::decode(&value, origin, true)),
            decoded => decoded,
        };
        let position = run
            .program()
            .ok()
            .and_then(|program| program.position(Program::MAIN));
        decoded.map_err(|fault| (fault.at(position), Some(run)))
    }

    fn run(&self, least: Detail, hosts: &mut Hosts<'_>) -> Result<(RunRef, Val, Detail), Failure> {
        let program = self.site.program().map_err(|fault| (fault, None))?;
        let mut tape = mem::take(&mut self.encoder.borrow_mut().tape);
        let HandOver {
            refused,
            ran_dry,
            mut source,
            unrefined,
            ..
        } = self.take_hand_over();
        if let Some(fault) = unrefined {
            return Err((fault, None));
        }
        if let Some((mut fault, index)) = refused {
            fault.message = format!(
                "the input `{}` cannot be used, as {}",
                program.inputs[index], fault.message
            );
            return Err((fault.at(program.input_position(index)), None));
        }
        if let Some(term) = ran_dry {
            // The machine would only burn the same fuel again, more slowly.
            let (fuel, outcome) = (self.limits().get(Limit::Fuel), tape.len());
            tape.push(Token::Exceeded(Limit::Fuel, fuel));
            let run = Run::shared(
                Code::Compiled(self.recorded_site()),
                self.limits(),
                &mut tape,
                outcome,
            );
            return Err((
                Fault::exceeded(Limit::Fuel, fuel).at(program.position(TermId(term))),
                Some(run),
            ));
        }
        let mut known = KnownParts::default();
        let mut host = |site: u32, arguments: &[Val], tape: &mut Tape, detail: Detail| {
            let decoder = RefCell::new(Decoder::of_arguments(
                known.update(tape, detail),
                detail.has(Detail::Trails),
            ));
            let call = HostCall {
                site,
                cx: Cx::new(self.site).without_arena_limit(),
                arguments,
                decoder,
            };
            call.cx.refinement.set(self.refinement.get());
            let length = tape.len();
            mem::swap(tape, &mut call.cx.encoder.borrow_mut().tape);
            hosts(&call);
            source = source.take().or(call.cx.take_hand_over().source);
            let mut encoder = call.cx.encoder.take();
            if encoder.tape.len() == length {
                let fault = call.decoder.into_inner().into_fault();
                if fault.need.is_some() {
                    *tape = encoder.tape;
                    return Err(fault);
                }
                encoder.failure(
                    fault.kind,
                    &format!("an argument cannot be passed, as {}", fault.message),
                );
            }
            *tape = encoder.tape;

            Ok(())
        };
        let block = Block {
            site: self.site,
            refinement: self.refinement.get(),
            limits: self.limits(),
        };
        let result = block.run(tape, least, &mut host);
        result.map_err(|(fault, run)| (fault.caused_by(source), run))
    }
}

/// The origins of the units and functions that have come in so far, for passing them to the host.
#[derive(Default)]
struct KnownParts {
    known: Known,
    sources: usize,
    detail: Option<Detail>,
}

impl KnownParts {
    fn update(&mut self, tape: &Tape, detail: Detail) -> Known {
        if self.detail != Some(detail) {
            *self = Self {
                detail: Some(detail),
                ..Self::default()
            };
        }
        for source in &tape.sources()[self.sources..] {
            let (known, mut part) = (std::rc::Rc::make_mut(&mut self.known), source.part);
            let Ok(value) = source.value(detail) else {
                continue;
            };
            if source.is_snapshot() {
                known.extend(value.table_address().map(|own| (own, source.clone())));
                continue;
            }
            let Ok(()) =
                crate::value::walk(&value, |inner| -> Result<(), std::convert::Infallible> {
                    if let Some(address) = inner.address() {
                        known.insert(
                            address,
                            Origin {
                                run: source.run.clone(),
                                part,
                            },
                        );
                        part += 1;
                    }
                    Ok(())
                });
        }
        self.sources = tape.sources().len();
        self.known.clone()
    }
}
