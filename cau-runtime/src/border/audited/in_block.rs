//! A block's call of an audited function, which becomes part of the block's program.
//!
//! The function writes its answers on the block's tape, between a `()` and the call's own answer.

use std::mem;
use std::sync::Arc;

use cau_syntax::Instruction;

use super::assemble::{Assembly, Variant};
use super::journal::{Journal, install};
use super::listing::{self, Listing};
use super::resolve::is_called;
use super::routine::Routine;
use super::type_name::TypeName;
use crate::base::fault::Fallible;
use crate::border::fast::Cx;
use crate::program::refine::Refinement;
use crate::program::rust_type::Head;
use crate::program::{Program, Site};
use crate::run::Token;
use crate::value::sketch::Sketch;

/// The one function of this type, unless it is generic, is `async` or would be refused.
fn routine_of(type_name: &str) -> Option<&'static Routine> {
    let whole: TypeName = TypeName::parse(type_name);
    let name: &TypeName = whole.peeled();
    let fits = |own: &&&Listing| {
        !own.is_async
            && own
                .description()
                .is_some_and(|own| is_called(&own.name, name.owner().as_ref(), Some(name)))
    };
    let mut found = listing::named(name.last()).iter().filter(fits);
    let routine: &Routine = found.next().filter(|_| found.next().is_none())?.routine();
    routine
        .program(&Variant::default())
        .is_ok()
        .then_some(routine)
}

/// A call of an audited function that is under way.
pub struct Entered<'c> {
    cx: &'c Cx,
    outer: Option<Box<Journal>>,
}

impl Cx {
    pub(crate) fn link_routines(&self, refinement: &mut Refinement) -> Fallible<()> {
        let (mut assembly, mut paths): (Assembly, Vec<(u32, String)>) = Default::default();
        for (site, callee) in self.tell_machine(|hand_over| mem::take(&mut hand_over.callees)) {
            paths.extend(routine_of(callee).map(|routine| (site, assembly.add(routine))));
        }
        if !paths.is_empty() {
            let own: &Program = refinement
                .program
                .as_ref()
                .map_or_else(|| self.site.program(), Ok)?;
            assembly.inputs.names = own.inputs.iter().map(ToString::to_string).collect();
            assembly.complete(&Variant::default())?;
            let code: Vec<Instruction<'static>> = assembly
                .inputs
                .declarations()
                .chain(assembly.code)
                .collect();
            let mut program: Program = own.calling(&paths, &refinement.parameters, code)?;
            assembly.inputs.keep_in(refinement);
            program.routines.set_sites(assembly.sites);
            let program: Arc<Program> = Arc::new(program);
            refinement.calling = Some(Site::of(program.clone()));
            (refinement.program, refinement.is_required) = (Some(program), true);
            // The program makes a set of a list before the call, and the fast path only in it.
            let takes_set = |own: &(u32, String)| {
                refinement.parameters[own.0 as usize]
                    .iter()
                    .any(|own| own.has(|head| head.is(Head::Set)))
            };
            refinement.needs_machine |= paths.iter().any(takes_set);
            refinement.routines = paths.into_iter().map(|own| own.0).collect();
        }
        Ok(())
    }

    /// Begins the host call at `site`.
    #[inline(always)]
    pub fn may_enter(&self, site: u32) -> Option<Entered<'_>> {
        let routines: &[u32] = &self.refinement.get()?.routines;
        if routines.is_empty() {
            None
        } else {
            self.enter(routines, site)
        }
    }

    #[inline(never)]
    fn enter(&self, routines: &[u32], site: u32) -> Option<Entered<'_>> {
        routines.contains(&site).then_some(())?;
        let mut journal: Box<Journal> = Box::default();
        (journal.is_in_block, journal.encoder) = (true, self.encoder.take());
        journal.write(None, |out| out.token(Token::Tuple(0)));
        Some(Entered {
            cx: self,
            outer: install(Some(journal)),
        })
    }
}

impl Drop for Entered<'_> {
    #[inline(never)]
    fn drop(&mut self) {
        let mut journal: Box<Journal> = install(self.outer.take()).unwrap_or_default();
        let tape = &mut journal.encoder.tape;
        tape.calls = tape.calls.then(Sketch::of_call(0, &[]));
        for [written, declared] in self.cx.encoder.borrow().tape.aliases() {
            tape.add_alias([written, declared]);
        }
        self.cx.encoder.replace(journal.encoder);
    }
}
