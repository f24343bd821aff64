//! A block in the source: the listing that the macro wrote, and the program that is read from it.

use std::sync::{Arc, OnceLock};

use cau_syntax::listing::{self, Content, Entry};
use cau_syntax::{Instruction, Opcode, Stage};
use once_cell::sync::OnceCell;

use super::refine::{Callee, Hints, Refinement};
use super::rust_type::RustType;
use super::{Program, TermId};
use crate::base::fault::{Fallible, Position};

/// The type of a `sum` or `product`, which rustc infers and the machine needs for an empty list.
#[derive(Clone, Copy, Debug)]
pub struct NumberType {
    pub(crate) opcode: Opcode,
    /// The empty sum and the empty product.
    pub(crate) identities: [&'static str; 2],
}

/// One `cau!` block in the source. Its program is read on first use.
pub struct Site {
    listing: &'static str,
    file: &'static str,
    number_types: OnceLock<Box<[NumberType]>>,
    program: OnceCell<Arc<Program>>,
    instances: OnceCell<Box<Instance>>,
}

/// The block in one instance of the generic functions around it, which all share one site.
struct Instance {
    key: usize,
    refinement: Refinement,
    next: OnceCell<Box<Instance>>,
}

impl Site {
    /// A block with this listing.
    pub const fn new(listing: &'static str, file: &'static str) -> Self {
        Self {
            listing,
            file,
            number_types: OnceLock::new(),
            program: OnceCell::new(),
            instances: OnceCell::new(),
        }
    }

    /// A stand-in for a program that is made at run time and lasts as long as a block's.
    #[cfg(feature = "audited")]
    pub(crate) fn of(program: Arc<Program>) -> Box<Self> {
        Box::new(Self {
            program: OnceCell::with_value(program),
            ..Self::new("", "")
        })
    }

    /// Supplies the types that the listing's `identity` instructions refer to.
    #[inline]
    pub fn infer(&self, types: &[NumberType]) {
        self.number_types.get_or_init(|| types.into());
    }

    pub(crate) fn program(&self) -> Fallible<&Arc<Program>> {
        self.program.get_or_try_init(|| {
            let entries = listing::read(self.listing).filter_map(|entry| self.resolve(entry));
            let (instructions, positions) = entries.unzip();
            Program::build(instructions, positions).map(Arc::new)
        })
    }

    /// The refinement of the instance `key`, which `work_out` gives the first time.
    #[inline(always)]
    pub(crate) fn refinement(
        &self,
        key: usize,
        work_out: impl Fn() -> Fallible<Refinement>,
    ) -> Fallible<&Refinement> {
        match self.instances.get() {
            Some(first) if first.key == key => Ok(&first.refinement),
            Some(_) | None => self.other_refinement(key, &work_out),
        }
    }

    #[inline(never)]
    fn other_refinement(
        &self,
        key: usize,
        work_out: &dyn Fn() -> Fallible<Refinement>,
    ) -> Fallible<&Refinement> {
        let mut place = &self.instances;
        loop {
            let instance = place.get_or_try_init(|| -> Fallible<Box<Instance>> {
                Ok(Box::new(Instance {
                    key,
                    refinement: work_out()?,
                    next: OnceCell::new(),
                }))
            })?;
            if instance.key == key {
                return Ok(&instance.refinement);
            }
            place = &instance.next;
        }
    }

    pub(crate) fn refine(&self, given: &[RustType], callees: &[Callee]) -> Fallible<Refinement> {
        let (mut hints, mut next) = (Hints::default(), TermId(0));
        for entry in listing::read(self.listing) {
            if let Content::Hint(hint, number) = entry.content {
                hints.0.entry(next).or_default().push((hint, number));
            } else {
                next.0 += 1;
            }
        }
        Refinement::of(self.program()?, &hints, given, callees)
    }

    fn resolve(&self, entry: Entry<'static>) -> Option<(Instruction<'static>, Position)> {
        let instruction = match entry.content {
            Content::Instruction(instruction) => instruction,
            Content::Hint(..) => return None,
            Content::Identity(index, stage) => {
                let inferred = self.number_types.get()?.get(index as usize)?;
                let identity = inferred.identities[usize::from(stage == Stage::Product)];
                Instruction::new(inferred.opcode, 0, identity)
            }
        };
        let position = Position {
            file: self.file,
            line: entry.line,
            column: entry.column,
        };
        Some((instruction, position))
    }
}
