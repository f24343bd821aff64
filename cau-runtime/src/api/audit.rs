//! What `#[audited]` and `audit!` expand to. Nothing here is a stable interface.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};

pub use cau_syntax::Form;
pub use inventory::submit;

use super::{Audited, Error};
use crate::base::fault::{ErrorKind, Fallible, Fault, Position};
use crate::base::limits::Limits;
pub use crate::border::audited::*;
use crate::print::escaped;
use crate::program::Program;
use crate::run::{Code, Origin, Parked, Run, Stub, Token, settle};

const MESSAGE_BYTES: usize = 1000;
/// A result with more bytes is unlikely to fit in a unit beside its inputs.
const SMALL_RESULT: usize = 32;

/// A file, a line and a column.
type Place = (&'static str, u32, u32);

/// Whether the code around one `audit!` panics at an overflow. No stable `cfg` tells.
pub struct OverflowChecks {
    is_debug: bool,
    increment: fn(u8) -> u8,
    found: OnceLock<bool>,
}

impl OverflowChecks {
    /// `increment` is compiled with that code.
    pub const fn new(is_debug: bool, increment: fn(u8) -> u8) -> Self {
        Self {
            is_debug,
            increment,
            found: OnceLock::new(),
        }
    }

    /// With checks this runs the panic hook once, so it is asked only if a record depends on it.
    fn are_on(&self) -> bool {
        let increment: fn(u8) -> u8 = self.increment;
        *(self.found).get_or_init(|| panic::catch_unwind(|| increment(u8::MAX)).is_err())
    }
}

/// A call that has run under `audit!`.
pub struct Call<T>(Ended<T>);

impl<T> Call<T> {
    /// Runs the call.
    #[inline(always)]
    pub fn run(callee: Callee, _: Witness<T>, call: impl FnOnce() -> T) -> Self {
        Self(Ended::after(callee, || {
            panic::catch_unwind(AssertUnwindSafe(call))
        }))
    }

    /// The same for an `async fn`.
    pub async fn awaited(callee: Callee, _: Witness<T>, call: impl Future<Output = T>) -> Self {
        let (outcome, journal) = Recording::new(callee, call).await;
        Self(Ended::WithJournal(outcome, journal))
    }

    /// Makes the unit, or the error.
    ///
    /// # Errors
    ///
    /// If the function panicked, or cannot be recorded.
    #[inline(always)]
    pub fn finish<R: Recorder<T>>(
        self,
        _: Witness<R>,
        place: &Place,
        checks: &OverflowChecks,
    ) -> Result<Audited<T>, Error> {
        if size_of::<T>() > SMALL_RESULT || std::mem::needs_drop::<T>() {
            return Self::unit::<R>(self.0, place, checks);
        }
        slate(
            #[inline(always)]
            |slate| {
                let small: Result<(T, Stub), Ended<T>> = match self.0 {
                    Ended::Quietly(value, run) if !Self::is_described::<R>(&value) => {
                        match run.finish_small(Self::describes_error::<R>(), |out| {
                            R::record(&value, out)
                        }) {
                            Ok(stub) => Ok((value, stub)),
                            Err(run) => Err(Ended::Quietly(value, run)),
                        }
                    }
                    other @ (Ended::Quietly(..) | Ended::WithJournal(..)) => Err(other),
                };
                let spare: Parked;
                let (value, stub, parked): (T, Stub, &Parked) = match small {
                    Ok((value, stub)) => (value, stub, &slate.parked),
                    Err(other) => {
                        let (value, stub): (T, Stub);
                        (value, stub, spare) = Self::parked::<R>(other, place, checks)?;
                        (value, stub, &spare)
                    }
                };
                Ok(Audited {
                    value,
                    provenance: stub.with(parked),
                })
            },
        )
    }

    #[inline(always)]
    fn describes_error<R: Recorder<T>>() -> bool {
        R::EXTENT == Extent::AllButError
    }

    /// Whether it is an error of which the record has only the message.
    #[inline(always)]
    fn is_described<R: Recorder<T>>(value: &T) -> bool {
        Self::describes_error::<R>() && R::is_error(value)
    }

    #[inline(never)]
    fn parked<R: Recorder<T>>(
        ended: Ended<T>,
        place: &Place,
        checks: &OverflowChecks,
    ) -> Result<(T, Stub, Parked), Error> {
        let Audited { value, provenance } = Self::unit::<R>(ended, place, checks)?;
        let (stub, parked): (Stub, Parked) = Stub::parking(provenance);
        Ok((value, stub, parked))
    }

    #[inline]
    fn unit<R: Recorder<T>>(
        ended: Ended<T>,
        &(file, line, column): &Place,
        checks: &OverflowChecks,
    ) -> Result<Audited<T>, Error> {
        let (outcome, mut journal): (Result<T, Box<dyn Any + Send>>, Box<Journal>) = match ended {
            Ended::Quietly(value, run) if Self::is_described::<R>(&value) => {
                (Ok(value), run.into_journal())
            }
            Ended::Quietly(value, run) => {
                match run.finish(Self::describes_error::<R>(), |out| R::record(&value, out)) {
                    Ok(provenance) => return Ok(Audited { value, provenance }),
                    Err(run) => (Ok(value), run.into_journal()),
                }
            }
            Ended::WithJournal(outcome, journal) => (outcome, journal),
        };
        let position: Option<Position> = Some(Position { file, line, column });
        journal.variant.describes_error = Self::describes_error::<R>();
        match outcome {
            Ok(value) => match recorded::<T, R>(&mut journal, &value) {
                Ok(origin) => Ok(Audited {
                    value,
                    provenance: origin.into(),
                }),
                Err(fault) => Err(fault.at(position).into()),
            },
            Err(payload) => Err(panicked(&mut journal, payload, position, checks)),
        }
    }
}

fn recorded<T, R: Recorder<T>>(journal: &mut Journal, value: &T) -> Fallible<Origin> {
    if journal.is_left {
        journal.write(Some(0), |out| R::record(value, out));
    }
    if journal.variant.describes_error && R::is_error(value) {
        journal.write(Some(0), |out| R::record_error(value, out)?);
    }
    let outcome: usize = journal.encoder.tape.len();
    journal.encoder.parts = Some(1);
    journal.write(None, |out| {
        out.token(Token::Unit).and_then(|()| R::record(value, out))
    });
    let program: Arc<Program> = journal.program()?;
    let statics = journal.statics(&program);
    let outcome: usize = outcome + statics.map_or(0, |own| own.insert(&mut journal.encoder.tape));
    let code: Code = Code::Amended(program);
    Ok(Origin {
        run: Run::shared(code, &Limits::DEFAULT, &mut journal.encoder.tape, outcome),
        part: 0,
    })
}

#[cold]
fn panicked(
    journal: &mut Journal,
    payload: Box<dyn Any + Send>,
    position: Option<Position>,
    checks: &OverflowChecks,
) -> Error {
    let fixed: Option<&str> = payload.downcast_ref::<&str>().copied();
    let message: &str = fixed
        .or(journal
            .has_secrets()
            .then_some("its message is left out, since it may hold a skipped field"))
        .or(payload.downcast_ref::<String>().map(String::as_str))
        .unwrap_or("no message");
    let program: Arc<Program> = match journal.program() {
        Ok(program) => program,
        Err(fault) if payload.is::<Refused>() => return fault.at(position).into(),
        Err(_) => {
            return Fault::new(
                ErrorKind::Panic,
                format!(
                    "an argument panicked, or a function that is not audited: {}",
                    escaped(message, MESSAGE_BYTES)
                ),
            )
            .at(position)
            .into();
        }
    };
    let settle = |ends_at_overflow: bool| {
        journal.tapes_at_panic().find_map(|mut tape| {
            if let Some(statics) = journal.statics(&program) {
                statics.insert(&mut tape);
            }
            settle::panicked(&program, tape, message, ends_at_overflow)
        })
    };
    // The run may also have wrapped there, and panicked later in the same words.
    let settled = match settle::is_overflow(message).then(|| settle(true)).flatten() {
        Some(own) if own.0.kind != ErrorKind::Overflow || checks.is_debug => Some(own),
        Some(own) => settle(false).filter(|_| !checks.are_on()).or(Some(own)),
        None => settle(false),
    };
    let kind: ErrorKind = settled.as_ref().map_or(ErrorKind::Panic, |own| own.0.kind);
    let fault: Box<Fault> = Fault::new(
        kind,
        format!("the function panicked: {}", escaped(message, MESSAGE_BYTES)),
    );
    Error::of_run((fault.at(position), settled.map(|own| own.1)))
}
