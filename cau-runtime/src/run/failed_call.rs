//! A host call that gave no answer, as a tape has it: `Failed`, its message, and perhaps `Causes`.

use super::{Origin, RunRef, Tape, Token};
use crate::base::fault::ErrorKind;

pub(crate) struct FailedCall<'t> {
    pub kind: ErrorKind,
    pub message: &'t str,
    /// The messages of the error's sources, nearest first.
    pub causes: Vec<&'t str>,
    /// The block whose error is the last of those, or this error itself.
    pub inner: Option<&'t RunRef>,
}

impl Origin {
    /// The `part` of a run that is drawn on as a failure.
    pub const WHOLE: u32 = u32::MAX;
}

impl Tape {
    pub fn push_failed_call(&mut self, call: &FailedCall<'_>) {
        self.push(Token::Failed(call.kind));
        self.push(Token::Text(call.message));
        let count: usize = call.causes.len() + usize::from(call.inner.is_some());
        if count > 0 {
            self.push(Token::Causes(count as u32));
        }
        call.causes
            .iter()
            .for_each(|cause| self.push(Token::Text(cause)));
        if let Some(run) = call.inner.cloned() {
            self.push_source(Origin {
                run,
                part: Origin::WHOLE,
            });
        }
    }

    /// The failed call at `cursor`, which then moves past it.
    pub fn failed_call(&self, cursor: &mut usize) -> Option<FailedCall<'_>> {
        let Token::Failed(kind) = self.get(*cursor)? else {
            return None;
        };
        let Token::Text(message) = self.get(*cursor + 1)? else {
            return None;
        };
        *cursor += 2;
        let (mut causes, mut inner): (Vec<&str>, Option<&RunRef>) = (Vec::new(), None);
        if let Some(Token::Causes(count)) = self.get(*cursor) {
            for token in self.tokens(*cursor + 1).take(count as usize) {
                if let Token::Text(cause) = token {
                    causes.push(cause);
                } else if let Token::Source(index) = token {
                    inner = Some(&self.sources()[index as usize].run);
                }
            }
            *cursor += 1 + count as usize;
        }
        Some(FailedCall {
            kind,
            message,
            causes,
            inner,
        })
    }

    /// The units and functions among its sources.
    pub fn parts(&self) -> impl Iterator<Item = &Origin> {
        self.sources()
            .iter()
            .filter(|source| source.part != Origin::WHOLE && !source.is_snapshot())
    }
}
