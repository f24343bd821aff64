//! What the runtime needs besides the instructions, to work out each term's Rust type.

use cau_syntax::foreign::is_function;
use cau_syntax::listing::{Content, Hint};
use cau_syntax::{Op, Stage};
use proc_macro2::{Ident, Span};

use super::Listing;
use crate::syntax::{Chain, Construction, Erased, Form, HostCall, Literal, Path, Term, Type};

/// One of the types that the fast path tells the runtime, after those of the inputs.
pub enum Wanted<'p> {
    Written(&'p Type),
    /// That of a user's struct or variant.
    Made(&'p Construction),
    /// Those of a host function's parameters and result.
    Signature(&'p HostCall),
}

impl<'p> Listing<'p> {
    pub(super) fn hint(&mut self, hint: Hint, number: usize) {
        self.write(Content::Hint(hint, number as u32), Span::call_site());
    }

    fn want(&mut self, wanted: Wanted<'p>) -> usize {
        self.wanted.push(wanted);
        self.inputs + self.wanted.len() - 1
    }

    pub(super) fn annotation(&mut self, hint: Hint, written: Option<&'p Type>) {
        if let Some(written) = written {
            let number = self.want(Wanted::Written(written));
            self.hint(hint, number);
        }
    }

    /// Those of the term that is written next.
    #[inline(never)]
    pub(super) fn hints(&mut self, term: &'p Term) {
        for erased in term.erased.iter().rev() {
            match erased {
                Erased::Int(int) => self.hint(Hint::Int, *int as usize),
                Erased::Type(written) => self.annotation(Hint::Type, Some(written)),
                Erased::Into => self.hint(Hint::Into, 0),
                Erased::Iter => self.hint(Hint::Iter, 0),
                Erased::Cmp => self.hint(Hint::Cmp, 0),
                Erased::Concat => self.hint(Hint::Concat, 0),
                Erased::Index => self.hint(Hint::Index, 0),
                Erased::AsStr(_) => self.hint(Hint::AsStr, 0),
                Erased::StandardOnly(_) | Erased::Receives(..) => {}
            }
        }
        self.needs_types |= depends_on_types(term);
        if let Form::Host(call) = &term.form {
            let known = call
                .shared
                .and_then(|host| self.signatures.get(&host).copied());
            let number = known.unwrap_or_else(|| self.want(Wanted::Signature(call)));
            self.signatures
                .extend(call.shared.map(|host| (host, number)));
            self.hint(Hint::Signature, number);
        } else if let Some(new) = users_construction(term) {
            let number = self.want(Wanted::Made(new));
            self.hint(Hint::Made, number);
        } else if let Form::Chain(chain) = &term.form {
            chain
                .eager
                .into_iter()
                .for_each(|stages| self.hint(Hint::Eager, stages));
        }
    }
}

/// A variant without fields says too little to be worth a type, unless it has methods.
fn users_construction(term: &Term) -> Option<&Construction> {
    let Form::New(new) = &term.form else {
        return None;
    };
    let is_foreign: bool = cfg!(feature = "json") && new.path.name() == "Null"
        || cfg!(feature = "dates")
            && owner(&new.path).is_some_and(|own| own == "Weekday" || own == "Month");
    (!new.path.is_built_in() && !new.fields.is_empty() || is_foreign).then_some(new)
}

fn owner(path: &Path) -> Option<&Ident> {
    path.segments.iter().nth_back(1)
}

/// Whether it is spelled as a function of dates, ids or JSON that is replayed.
pub fn may_be_foreign(call: &HostCall) -> bool {
    is_function(&call.path.name(), call.arguments.len())
}

/// Whether it would mean something else on a date, on JSON or on a map whose keys are no strings.
fn may_be_on_foreign(op: Op, operands: &[Term]) -> bool {
    use Op::*;
    let has_text_key: bool = matches!(
        operands,
        [
            _,
            Term {
                form: Form::Literal(Literal::Text(_)),
                ..
            }
        ]
    );
    match op {
        Index | Get if cfg!(feature = "json") => true,
        Index | Get | ContainsKey | Keys | Values => !has_text_key,
        IsZero | AbsDiff => true,
        Add | Sub | Neg | Abs | IsPositive | IsNegative | AsInteger | Lt | Le | Gt | Ge => {
            cfg!(feature = "dates")
        }
        _ => false,
    }
}

fn is_iterated(term: &Term) -> bool {
    term.has(|erased| matches!(erased, Erased::Iter))
}

/// Whether some Rust type would make it mean something else. Most blocks have no such term.
fn depends_on_types(term: &Term) -> bool {
    let own = match &term.form {
        Form::Op { op, operands, .. } if may_be_on_foreign(*op, operands) => true,
        Form::Foreign(..) => true,
        _ if cfg!(feature = "json") && term.has(|erased| matches!(erased, Erased::AsStr(_))) => {
            true
        }
        Form::Op { op: Op::Get, .. } => !term.has(|erased| matches!(erased, Erased::Index)),
        Form::Op {
            op: Op::Zip,
            operands,
            ..
        } => is_iterated(&operands[0]),
        Form::Op { op, .. } => op.is_checked() || *op == Op::Shl,
        // It may be an audited function.
        Form::Host(call) => cfg!(feature = "audited") || may_be_foreign(call),
        Form::Chain(chain) => chain_depends_on_types(chain),
        _ => users_construction(term).is_some(),
    };
    let is_text = matches!(term.form, Form::Literal(_) | Form::Format(..));
    own || !is_text
        && term.has(|erased| matches!(erased, Erased::Into | Erased::Cmp | Erased::Concat))
}

fn chain_depends_on_types(chain: &Chain) -> bool {
    let (first, last) = (&chain.links[0], &chain.links[chain.links.len() - 1]);
    let is_range = matches!(
        chain.source.form,
        Form::Op {
            op: Op::Range | Op::RangeInclusive,
            ..
        }
    );
    let may_make_set = last.stage == Stage::Collect && last.hint.is_none();
    may_make_set
        || if is_iterated(&chain.source) {
            !chain.has_end()
        } else {
            !is_range && chain.links.len() > 1 && matches!(first.stage, Stage::Map | Stage::Filter)
        }
}
