//! Snapshots. Each is held as a run without a program, whose outcome is its table.
//!
//! So a tape names one as it names a unit, a file states it once, and its decoded table is kept and
//! weighed as a replay is.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::reader::Reader;
use super::values::{self, Parts};
use super::{Code, Origin, Replayed, Run, RunRef, Tape, Token};
use crate::base::fault::{Fallible, Fault};
use crate::base::limits::{Limit, Limits};
use crate::machine::Detail;
use crate::program::rust_type::HiddenField;
use crate::value::{Datum, Influence, Table, Val};

/// The Rust value that a snapshot was taken of.
pub(crate) struct Original {
    /// Nothing that is recorded of it can change, so no panic can break it.
    table: AssertUnwindSafe<Arc<dyn Any + Send + Sync>>,
    hidden: Vec<HiddenField>,
}

impl Original {
    pub fn new(table: Arc<dyn Any + Send + Sync>, hidden: Vec<HiddenField>) -> Self {
        Self {
            table: AssertUnwindSafe(table),
            hidden,
        }
    }
}

/// What an allocation takes besides its content.
const ALLOCATION_BYTES: usize = 80;
/// What it takes to know a list or a map as a table's.
const PIECE_BYTES: usize = 256;

impl Origin {
    /// The `part` of a run that is a snapshot.
    pub const TABLE: u32 = u32::MAX - 1;

    pub fn is_snapshot(&self) -> bool {
        self.part == Self::TABLE
    }

    /// The Rust value, if this is a snapshot that this process took.
    pub fn original(&self) -> Option<&Arc<dyn Any + Send + Sync>> {
        let Code::Snapshot(Some(original)) = &self.run.code else {
            return None;
        };
        Some(&original.table)
    }

    /// The skipped and converted fields in that.
    #[inline]
    pub fn hidden(&self) -> &[HiddenField] {
        if let Code::Snapshot(Some(original)) = &self.run.code {
            &original.hidden
        } else {
            &[]
        }
    }
}

#[cfg(feature = "records")]
impl Tape {
    /// The snapshots among its sources, each as often as it is named.
    pub fn snapshots(&self) -> impl Iterator<Item = &RunRef> {
        let all = self.sources().iter().filter(|own| own.is_snapshot());
        all.map(|own| &own.run)
    }
}

impl Run {
    /// `table` has one value, without units or functions. One from a file has no `original`.
    pub(crate) fn snapshot(mut table: Tape, original: Option<Original>, limits: &Limits) -> RunRef {
        Self::shared(
            Code::Snapshot(original.map(Box::new)),
            limits,
            &mut table,
            0,
        )
    }

    pub(crate) fn is_snapshot(&self) -> bool {
        matches!(self.code, Code::Snapshot(_))
    }

    /// The start of a snapshot's digest, which it has from the first.
    pub(crate) fn short_name(&self) -> String {
        #[cfg(feature = "records")]
        if let Some(digest) = self.cache().digest.get() {
            return digest[..6].iter().map(|own| format!("{own:02x}")).collect();
        }
        String::new()
    }

    /// Decodes a snapshot's table, if that fits beside `taken` bytes.
    pub(super) fn decoded(&self, taken: u64) -> Fallible<Replayed> {
        let bytes: u64 = self.tape.tokens(0).map(decoded_bytes).sum();
        let memory: u64 = self.limits().get(Limit::Memory);
        if !self.is_own() && taken.saturating_add(bytes) > memory {
            let mut fault: Box<Fault> = Fault::exceeded(Limit::Memory, memory);
            let name: String = self.short_name();
            fault.message = format!("the snapshot {name} does not fit: {}", fault.message);
            return Err(fault);
        }
        let value: Val = values::read(&self.tape, &mut 0, |_| Ok(Val::Nothing))?;
        Ok(Replayed {
            table: Some(Table::new(value, self.short_name())),
            bytes,
            ..Reader::new(Detail::Everything).finish(Parts::new(), Influence::default())
        })
    }
}

/// What a token comes to in the machine's form and in that of routines, where an entry of a map is
/// a pair of its own.
fn decoded_bytes(token: Token<'_>) -> u64 {
    let owned: usize = if let Token::Text(text) = token {
        ALLOCATION_BYTES + text.len()
    } else if let Token::Map(entries) = token {
        PIECE_BYTES + entries as usize * (size_of::<Datum>() + ALLOCATION_BYTES)
    } else if let Token::List(_) = token {
        PIECE_BYTES
    } else if let Token::Data(shape, _) = token {
        2 * ALLOCATION_BYTES + shape.len()
    } else if matches!(token, Token::Int(_) | Token::Float(_) | Token::Bool(_)) {
        0
    } else {
        2 * ALLOCATION_BYTES
    };
    (size_of::<Val>() + size_of::<Datum>() + owned) as u64
}
