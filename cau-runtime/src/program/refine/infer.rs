//! The Rust type of each term, from those of the inputs, host functions, constructors and
//! annotations. It is one pass over the table of terms, since any order of unifying will do.

use cau_syntax::foreign::is_function;
use cau_syntax::listing::Hint;
use cau_syntax::{IntType, Stage};
use rustc_hash::FxHashMap;

use super::Hints;
use super::foreign::{self, Callee, Waiting, Written};
use super::solver::{Solver, Then, Variable};
use crate::program::rust_type::{Head, RustType};
use crate::program::typed::{Typed, is_keyed};
use crate::program::{Construction, Kind, Pattern, Program, TermId, shape};

const USIZE: Head = Head::Int(IntType::Usize);

pub(super) struct Types<'p> {
    program: &'p Program,
    pub solver: Solver<'p>,
    /// Each term's type before its hints apply, and after.
    inner: Vec<Variable>,
    outer: Vec<Variable>,
    variables: FxHashMap<(TermId, &'p str), Variable>,
    /// What `.into()`, `.iter()` or `collect` is given and gives.
    pub conversions: Vec<Conversion>,
    callees: &'p [Callee],
    /// `None` in a block without other libraries' types and maps with other keys than strings.
    waiting: Option<Vec<Waiting<'p>>>,
    /// What was waiting, with the text of its new instruction. `None` if its types stayed unknown.
    pub resolved: Vec<(Waiting<'p>, Option<String>)>,
}

pub(super) struct Conversion {
    pub term: TermId,
    /// `None` for `collect`.
    pub hint: Option<Hint>,
    pub from: Variable,
    pub to: Variable,
}

impl<'p> Types<'p> {
    /// `given` starts with the types of the inputs.
    pub fn infer(
        program: &'p Program,
        hints: &Hints,
        given: &[RustType],
        callees: &'p [Callee],
    ) -> Self {
        let is_foreign = |head: Head| matches!(head, Head::Foreign(_) | Head::Keyed);
        let mut solver = Solver::default();
        let inner: Vec<Variable> = program.ids().map(|_| solver.unknown()).collect();
        let (outer, variables, conversions) = (inner.clone(), FxHashMap::default(), Vec::new());
        let mut types = Self {
            program,
            solver,
            inner,
            outer,
            variables,
            conversions,
            callees,
            waiting: (!callees.is_empty() || foreign::any_has(given, is_foreign)).then(Vec::new),
            resolved: Vec::new(),
        };
        for id in program.ids() {
            for &(hint, number) in hints.of(id).iter().rev() {
                types.hint(id, hint, number as usize, given);
            }
        }
        program.ids().for_each(|id| types.term(id, hints, given));
        types.settle();
        // Where nothing asks for another type, a conversion changes nothing.
        for index in 0..types.conversions.len() {
            let Conversion { from, to, .. } = types.conversions[index];
            if types.solver.head(to).is(Head::Unknown) {
                types.solver.unify(from, to);
                types.settle();
            }
        }
        // Those are on floats, strings and literals, which have no types here.
        while let Some(last) = types.waiting.as_mut().and_then(Vec::pop) {
            last.as_plain(&mut types.solver);
            types.resolved.push((last, None));
            types.settle();
        }
        types
    }

    fn settle(&mut self) {
        self.solver.settle();
        let Some(waiting) = &mut self.waiting else {
            return;
        };
        let mut before: usize = usize::MAX;
        while waiting.len() < before {
            before = waiting.len();
            // Operands come after their operation, and are resolved before it.
            for index in (0..before).rev() {
                if let Some(text) = waiting[index].resolve(&mut self.solver) {
                    let own: Waiting<'p> = waiting.remove(index);
                    self.resolved.extend(text.map(|text| (own, Some(text))));
                    self.solver.settle();
                }
            }
        }
    }

    /// Says whether it waits.
    fn wait(
        &mut self,
        term: TermId,
        written: Written,
        name: &'p str,
        operands: &[Variable],
        result: Variable,
    ) -> bool {
        let is_named = || {
            is_function(name, operands.len()) || matches!(written, Written::Op(op) if is_keyed(op))
        };
        let push = |waiting: &mut Vec<Waiting<'p>>| {
            waiting.push(Waiting {
                term,
                written,
                name,
                operands: operands.to_vec(),
                result,
            })
        };
        self.waiting
            .as_mut()
            .filter(|_| is_named())
            .map(push)
            .is_some()
    }

    pub fn of(&self, id: TermId) -> Variable {
        self.outer[id.index()]
    }

    pub fn before_hints(&self, id: TermId) -> Variable {
        self.inner[id.index()]
    }

    fn variable(&mut self, binder: TermId, name: &'p str) -> Variable {
        *self
            .variables
            .entry((binder, name))
            .or_insert_with(|| self.solver.unknown())
    }

    fn hint(&mut self, id: TermId, hint: Hint, number: usize, given: &[RustType]) {
        let (own, solver) = (self.of(id), &mut self.solver);
        let stated = given.get(number).unwrap_or(const { &RustType::UNKNOWN });
        match hint {
            Hint::Type | Hint::Made => {
                let stated = solver.of(stated);
                solver.unify(own, stated);
            }
            Hint::Int => solver.is(own, Head::Int(IntType::ALL[number]), []),
            Hint::Parameter => {
                let parts = [solver.of(stated), solver.unknown()];
                solver.is(self.inner[id.index()], Head::Function, parts);
            }
            Hint::Into | Hint::Iter => {
                let (item, to) = (solver.item_of(own), solver.unknown());
                if hint == Hint::Iter {
                    solver.is(to, Head::List, [item]);
                }
                solver.when_known(to, Then::Item, item);
                self.conversions.push(Conversion {
                    term: id,
                    hint: Some(hint),
                    from: own,
                    to,
                });
                self.outer[id.index()] = to;
            }
            Hint::AsStr => {
                let to: Variable = solver.unknown();
                if self.wait(id, Written::AsStr, "as_str", &[own], to) {
                    self.outer[id.index()] = to;
                }
            }
            Hint::Signature | Hint::Eager | Hint::Cmp | Hint::Concat | Hint::Index => {}
        }
    }

    fn term(&mut self, id: TermId, hints: &Hints, given: &[RustType]) {
        let (program, own) = (self.program, self.before_hints(id));
        let parts: Vec<Variable> = program.children(id).iter().map(|&it| self.of(it)).collect();
        let same: Variable = match program.kind(id) {
            #[cfg(feature = "decimal")]
            Kind::Literal(crate::program::Literal::Decimal(_)) => {
                self.solver.make(Head::Decimal, [])
            }
            Kind::Literal(_)
            | Kind::ShortCircuit(_)
            | Kind::History
            | Kind::Inspect(_)
            | Kind::Routine(_) => return,
            Kind::Var { name, binder, .. } => self.variable(*binder, name),
            Kind::Input(index) => self.solver.of(&given[*index as usize]),
            Kind::Item(index) => self.of(program.items[*index as usize].1),
            Kind::Lam(lambda) => {
                let parameter = self.variable(id, &lambda.parameter);
                self.solver.make(Head::Function, [parameter, parts[0]])
            }
            Kind::Apply => return self.applies(parts[0], &parts[1..], own),
            Kind::Let(name) => {
                self.variables.insert((id, name), parts[0]);
                parts[1]
            }
            Kind::Open(name, _) => {
                let value = self.variable(id, name);
                self.solver.is(parts[0], Head::Unit, [value]);
                parts[1]
            }
            Kind::Unit(_) => self.solver.make(Head::Unit, parts),
            Kind::If => self.all_same(&parts[1..]),
            Kind::Match => {
                for &arm in &program.children(id)[1..] {
                    self.solver.unify(parts[0], self.of(program.child(arm, 0)));
                }
                self.all_same(&parts[1..])
            }
            Kind::Arm(_) | Kind::Note(_) | Kind::Observe(_) => parts[parts.len() - 1],
            Kind::TypedOp(typed) => {
                if let Typed::Foreign { name, .. } = &**typed {
                    self.wait(id, Written::Method, name, &parts, own);
                }
                return;
            }
            Kind::Op(op) => {
                if self.wait(id, Written::Op(*op), op.name(), &parts, own)
                    && foreign::mixes_types(*op)
                {
                    return;
                }
                let target = program
                    .children(id)
                    .get(1)
                    .and_then(|&it| program.kind(it).text());
                let result = super::signature::result(&mut self.solver, *op, &parts, target);
                if hints.find(id, Hint::Concat).is_some() {
                    // The type of strings is never known, so this only concludes for lists.
                    let item = self.solver.item_of(parts[0]);
                    return self.solver.when_known(item, Then::Sliced, own);
                }
                result
            }
            Kind::Field(name) => {
                return (self.solver).when_known(
                    parts[0],
                    Then::Field(None, name.to_string()),
                    own,
                );
            }
            Kind::Tuple => self.solver.make(Head::Tuple, parts),
            Kind::List => {
                let item = self.all_same(&parts);
                self.solver.make(Head::Array, [item])
            }
            Kind::New(new) => {
                self.wait(
                    id,
                    Written::Variant,
                    shape::constructor(&new.written),
                    &parts,
                    own,
                );
                return self.construction(new, own, &parts, hints.find(id, Hint::Made).is_some());
            }
            Kind::Host { site, tried, .. } => {
                // After `?`, the library's own error ends the run, and only the library can give that.
                if let Some(&(_, owner, name)) =
                    self.callees.iter().find(|own| own.0 == *site && !tried)
                {
                    self.wait(id, Written::Path(owner), name, &parts, own);
                }
                let Some(signature) = hints.find(id, Hint::Signature) else {
                    return;
                };
                let signature = self.solver.of(&given[signature as usize]);
                return (self.solver).is(signature, Head::Tuple, [&parts[..], &[own]].concat());
            }
            Kind::Chain(stages) => self.chain(id, stages, &parts, hints),
            Kind::Delay(_, own_name) => {
                self.solver.is(own, Head::Thunk, parts);
                let Some(name) = own_name else { return };
                self.variable(id, name)
            }
            Kind::Force => return self.solver.is(parts[0], Head::Thunk, [own]),
            Kind::Fit(stated) => {
                let item = self.solver.item_of(parts[0]);
                self.solver.make(stated.head, [item])
            }
            Kind::Pattern(pattern) => return self.pattern(id, pattern, own, &parts),
        };
        self.solver.unify(own, same);
    }

    fn all_same(&mut self, all: &[Variable]) -> Variable {
        let one = self.solver.unknown();
        all.iter().for_each(|&own| self.solver.unify(one, own));
        one
    }

    fn applies(&mut self, function: Variable, arguments: &[Variable], result: Variable) {
        let curry = |rest: Variable, &argument: &Variable| {
            self.solver.make(Head::Function, [argument, rest])
        };
        let whole = arguments.iter().rfold(result, curry);
        self.solver.unify(function, whole);
    }

    fn construction(
        &mut self,
        new: &'p Construction,
        own: Variable,
        parts: &[Variable],
        is_users: bool,
    ) {
        let name = shape::constructor(&new.written);
        if !is_users {
            let [first, second] = [self.solver.unknown(), self.solver.unknown()];
            match name {
                "Ok" | "Err" => self.solver.is(own, Head::Result, [first, second]),
                // A variant without fields may be of another library's type.
                _ if self.waiting.is_some() && !matches!(name, "Some" | "None") => {}
                _ => self.solver.is(own, Head::Option, [first]),
            }
        }
        for (field, &value) in shape::fields(&new.written).zip(parts) {
            self.solver
                .when_known(own, Then::Field(Some(name), field.into()), value);
        }
    }

    fn pattern(&mut self, id: TermId, pattern: &'p Pattern, own: Variable, parts: &[Variable]) {
        let program = self.program;
        let rest = program.rest_among(program.children(id));
        for (index, &part) in parts.iter().enumerate() {
            let then: Then<'p> = match pattern {
                Pattern::Any
                | Pattern::Rest
                | Pattern::Bind(..)
                | Pattern::Is
                | Pattern::Range(_)
                | Pattern::Either => {
                    self.solver.unify(own, part);
                    continue;
                }
                Pattern::List if rest == Some(index) => {
                    let item = self.solver.item_of(own);
                    self.solver.is(part, Head::List, [item]);
                    continue;
                }
                Pattern::List => Then::Item,
                Pattern::Tuple | Pattern::Variant(_) if rest == Some(index) => continue,
                Pattern::Tuple if rest.is_some_and(|rest| rest < index) => {
                    Then::FromEnd(None, parts.len() - 1 - index)
                }
                Pattern::Tuple => Then::Field(None, index.to_string()),
                Pattern::Variant(name) if rest.is_some_and(|rest| rest < index) => {
                    Then::FromEnd(Some(name), parts.len() - 1 - index)
                }
                Pattern::Variant(name) => Then::Field(Some(name), index.to_string()),
                Pattern::Fields(written) => {
                    let field = shape::fields(written).nth(index).unwrap_or_default();
                    Then::Field(Some(shape::constructor(written)), field.into())
                }
            };
            self.solver.when_known(own, then, part);
        }
        if let Pattern::Bind(_, name) = pattern {
            let mut above = std::iter::successors(Some(id), |&it| Some(program.term(it).parent));
            let arm = above.find(|&it| matches!(program.kind(it), Kind::Arm(_)));
            let variable = self.variable(arm.unwrap_or(id), name);
            self.solver.unify(own, variable);
        }
    }

    fn chain(
        &mut self,
        id: TermId,
        stages: &[Stage],
        parts: &[Variable],
        hints: &Hints,
    ) -> Variable {
        let (mut item, mut rest) = (self.solver.item_of(parts[0]), &parts[1..]);
        let result = self.solver.unknown();
        for &stage in stages {
            let (operands, answer);
            ((operands, rest), answer) = (rest.split_at(stage.operands()), self.solver.unknown());
            match (stage, operands) {
                (Stage::Fold, &[_, function]) => self.applies(function, &[answer, item], answer),
                (_, &[.., function]) if stage.parameters().is_some() => {
                    self.applies(function, &[item], answer)
                }
                _ => {}
            }
            let (solver, index) = (&mut self.solver, USIZE);
            match stage {
                Stage::Map => item = answer,
                Stage::FilterMap => item = solver.item_of(answer),
                Stage::Enumerate => {
                    let index = solver.make(index, []);
                    item = solver.make(Head::Tuple, [index, item]);
                }
                Stage::Filter
                | Stage::TakeWhile
                | Stage::Take
                | Stage::Skip
                | Stage::Any
                | Stage::All => {}
                Stage::Rebuild if hints.find(id, Hint::Eager).is_some() => {
                    solver.is(result, Head::List, [item])
                }
                Stage::Rebuild => solver.when_known(parts[0], Then::Rebuilt(item), result),
                Stage::Collect => {
                    let from = solver.make(Head::List, [item]);
                    solver.when_known(result, Then::Item, item);
                    self.conversions.push(Conversion {
                        term: id,
                        hint: None,
                        from,
                        to: result,
                    });
                }
                Stage::Sum | Stage::Product => solver.unify(result, item),
                Stage::Count => solver.is(result, index, []),
                Stage::Fold | Stage::MapOr => [operands[0], answer]
                    .into_iter()
                    .for_each(|own| solver.unify(result, own)),
                Stage::Position => {
                    let index = solver.make(index, []);
                    solver.is(result, Head::Option, [index]);
                }
                Stage::Find
                | Stage::Next
                | Stage::Min
                | Stage::Max
                | Stage::MinByKey
                | Stage::MaxByKey => solver.is(result, Head::Option, [item]),
            }
        }
        result
    }
}
