//! Turns instructions into a program, and refuses any that the machine could not run safely.

use super::decode::Decoder;
use super::{Delay, Instruction, Kind, Name, Pattern, Program, Stage, Strategy, TermId};
use crate::fault::{ErrorKind, Fallible, Fault, Position};
use crate::value::{NamedStep, Val};

const MAX_INSTRUCTIONS: usize = 200_000;
const MAX_VARIABLES: usize = 10_000;
/// Patterns are matched by recursion, and flat terms evaluated by it.
const MAX_PATTERN_DEPTH: usize = 64;
const MAX_FLAT_HEIGHT: u8 = 8;
/// A body costs one call, and one more for each this many terms in it.
const TERMS_PER_CALL: u64 = 64;
/// Reaching a variable counts as one more term for each this many binders in between.
const BINDERS_PER_TERM: u32 = 16;

/// A term that still waits for children.
struct Parent {
    id: TermId,
    received: usize,
    /// The variables in scope at this term.
    variables: usize,
    /// The nearest unit around its children, and the variables in scope there.
    unit: Option<(TermId, usize)>,
    /// The arm whose pattern this is part of, and how deep in it.
    arm: Option<(TermId, usize)>,
    size_before: u64,
}

#[derive(Default)]
struct Builder {
    program: Program,
    parents: Vec<Parent>,
    variables: Vec<(Name, TermId)>,
    size: u64,
    hosts: u32,
    /// Each `fn` item's number of parameters.
    arities: Vec<usize>,
}

type Checked<T> = Result<T, &'static str>;

const UNKNOWN: &str = "is unknown or malformed";

impl Program {
    /// The main term, then each `define` with its term, then the `name` of each input, then
    /// perhaps a `strategy`.
    pub fn build(instructions: Vec<Instruction>, positions: Vec<Position>) -> Fallible<Self> {
        let invalid =
            |message: String| Fault::new(ErrorKind::Format, format!("the program {message}"));
        if instructions.len() > MAX_INSTRUCTIONS {
            return Err(invalid(format!("has more than {MAX_INSTRUCTIONS} terms")));
        }
        let mut builder = Builder::default();
        for (index, instruction) in instructions.iter().enumerate() {
            builder.add(instruction).map_err(|problem| {
                let op: String = instruction.op.chars().take(40).collect();
                let needs_feature = if op == "dec" && cfg!(not(feature = "decimal")) {
                    "; decimals need the feature `decimal`"
                } else {
                    ""
                };
                invalid(format!(
                    "is invalid: its term {index}, {op:?}, {problem}{needs_feature}"
                ))
            })?;
        }
        builder
            .finish()
            .map_err(|problem| invalid(problem.into()))?;
        Ok(Self {
            instructions,
            positions,
            ..builder.program
        })
    }
}

impl Builder {
    fn add(&mut self, instruction: &Instruction) -> Checked<()> {
        let mut decoder = Decoder::new(instruction);
        let awaits_item = self
            .program
            .items
            .last()
            .is_some_and(|item| item.1.index() == self.program.terms.len());
        if self.parents.is_empty() && !self.program.terms.is_empty() && !awaits_item {
            self.declare(&instruction.op, &mut decoder).ok_or(UNKNOWN)?;
            // Keeps terms and instructions at the same indices.
            self.program.push(Kind::Const(Val::Nothing), [].into_iter());
        } else {
            let (kind, children) = decoder.term().ok_or(UNKNOWN)?;
            if self.program.children.len() + children > MAX_INSTRUCTIONS {
                return Err("has too many parts");
            }
            self.term(kind, children)?;
        }
        if decoder.is_exhausted() {
            Ok(())
        } else {
            Err(UNKNOWN)
        }
    }

    fn declare(&mut self, op: &str, decoder: &mut Decoder<'_>) -> Option<()> {
        let program = &mut self.program;
        match (op, program.strategy) {
            ("define", Strategy::Value) => {
                program
                    .items
                    .push((decoder.name()?, TermId(program.terms.len() as u32 + 1)));
                self.arities.push(decoder.number());
            }
            ("name", Strategy::Value) => program.inputs.push(decoder.name()?),
            ("strategy", Strategy::Value) if decoder.text() == "name" => {
                program.strategy = Strategy::Name
            }
            ("strategy", Strategy::Value) if decoder.text() == "need" => {
                program.strategy = Strategy::Need
            }
            _ => return None,
        }
        Some(())
    }

    fn term(&mut self, mut kind: Kind, children: usize) -> Checked<()> {
        let id = TermId(self.program.terms.len() as u32);
        self.enter_child(id, &kind)?;
        let parent = self.parents.last();
        let mut unit = parent.and_then(|parent| parent.unit);
        let mut arm = parent
            .and_then(|parent| parent.arm)
            .filter(|_| matches!(kind, Kind::Pattern(_)));
        let size_before = self.size;
        self.size += 1;
        match &mut kind {
            Kind::Var {
                index,
                name,
                binder,
            } => {
                let level = self
                    .variables
                    .len()
                    .checked_sub(*index as usize + 1)
                    .ok_or("is unbound")?;
                (*name, *binder) = self.variables[level].clone();
                self.size += u64::from(*index / BINDERS_PER_TERM);
                self.note_splice(*binder, level, unit);
            }
            Kind::Unit(_) => unit = Some((id, self.variables.len())),
            Kind::Arm(_) => arm = Some((id, 0)),
            Kind::Inspect(_) => self.program.inspects = true,
            Kind::Host { site, .. } => (*site, self.hosts) = (self.hosts, self.hosts + 1),
            Kind::Pattern(pattern) => {
                let (owner, depth) = arm
                    .filter(|arm| arm.1 < MAX_PATTERN_DEPTH)
                    .ok_or("is nested too deeply")?;
                arm = Some((owner, depth + 1));
                if let (Pattern::Bind(slot, name), Kind::Arm(names)) =
                    (pattern, self.program.kind(owner))
                {
                    *name = names
                        .get(*slot as usize)
                        .ok_or("binds no variable of its arm")?
                        .clone();
                }
            }
            _ => {}
        }
        self.program.push(kind, std::iter::repeat_n(id, children));
        self.program.terms[id.index()].parent = self.parents.last().map_or(id, |parent| parent.id);
        self.parents.push(Parent {
            id,
            received: 0,
            variables: self.variables.len(),
            unit,
            arm,
            size_before,
        });
        while let Some(done) = self
            .parents
            .pop_if(|last| last.received == self.program.children(last.id).len())
        {
            self.complete(&done)?;
        }
        Ok(())
    }

    /// Links the term to its parent, and brings the parent's binders into scope for it.
    fn enter_child(&mut self, id: TermId, kind: &Kind) -> Checked<()> {
        let is_term = !matches!(kind, Kind::Pattern(_) | Kind::Arm(_));
        let Some(parent) = self.parents.last_mut() else {
            return if is_term {
                Ok(())
            } else {
                Err("is out of place")
            };
        };
        let owner = &self.program.terms[parent.id.index()];
        let place = parent.received;
        let fits = match (&owner.kind, place) {
            (Kind::Match, 1..) => matches!(kind, Kind::Arm(_)),
            (Kind::Pattern(Pattern::Is | Pattern::Range { .. }), _) => {
                matches!(kind, Kind::Const(_) | Kind::Input(_))
            }
            (Kind::Arm(_), 0) | (Kind::Pattern(_), _) => matches!(kind, Kind::Pattern(_)),
            (Kind::History, _) => matches!(kind, Kind::Const(Val::Text(_))),
            _ => is_term,
        };
        let binders: &[Name] = match (&owner.kind, place) {
            (Kind::Lam(lambda), _) => std::slice::from_ref(&lambda.parameter),
            (Kind::Let(name) | Kind::Open(name, _), 1) | (Kind::Delay(_, Some(name)), _) => {
                std::slice::from_ref(name)
            }
            (Kind::Arm(names), 1) => names,
            _ => &[],
        };
        self.variables
            .extend(binders.iter().map(|name| (name.clone(), parent.id)));
        self.program.children[owner.first_child as usize + place] = id;
        parent.received += 1;
        match (fits, self.variables.len() <= MAX_VARIABLES) {
            (false, _) => Err("is out of place"),
            (_, false) => Err("has too many variables in scope"),
            _ => Ok(()),
        }
    }

    /// An occurrence of a `let!` variable joins the nearest unit: at the `let!`, or on entry to
    /// a unit nested below it.
    fn note_splice(&mut self, binder: TermId, level: usize, unit: Option<(TermId, usize)>) {
        if !matches!(self.program.kind(binder), Kind::Open(..)) {
            return;
        }
        let (site, in_scope) = unit
            .filter(|unit| unit.0 > binder)
            .unwrap_or((binder, level + 1));
        if let Kind::Open(_, splices) | Kind::Unit(splices) =
            &mut self.program.terms[site.index()].kind
            && let Err(place) = splices
                .variables
                .binary_search_by_key(&binder, |variable| variable.0)
        {
            splices
                .variables
                .insert(place, (binder, (in_scope - level - 1) as u32));
        }
    }

    fn complete(&mut self, done: &Parent) -> Checked<()> {
        self.variables.truncate(done.variables);
        let program = &mut self.program;
        let children = program.children(done.id);
        let heights = children
            .iter()
            .map(|&child| program.term(child).flat_height);
        let flat_height = match program.kind(done.id) {
            Kind::Const(_) | Kind::Var { .. } | Kind::Input(_) => 1,
            Kind::Op(_) | Kind::Field(_)
                if children.len() <= 2
                    && heights
                        .clone()
                        .all(|height| (1..MAX_FLAT_HEIGHT).contains(&height)) =>
            {
                heights.max().unwrap_or(0) + 1
            }
            Kind::Chain(stages) => {
                // The operand of these is not printed, so it must be what a reader assumes.
                let identity = match stages.last() {
                    Some(Stage::Sum) => Some(0),
                    Some(Stage::Product) => Some(1),
                    _ => None,
                };
                if identity.is_some_and(|identity| {
                    !is_number(program.kind(children[children.len() - 1]), identity)
                }) {
                    return Err("does not start its sum or product from the identity");
                }
                0
            }
            _ => 0,
        };
        let end = program.terms.len() as u32;
        let term = &mut program.terms[done.id.index()];
        (term.end, term.flat_height) = (end, flat_height);
        term.cost = 1 + ((self.size - done.size_before) / TERMS_PER_CALL) as u32;
        Ok(())
    }

    fn finish(&mut self) -> Checked<()> {
        let program = &mut self.program;
        if program.terms.is_empty() || !self.parents.is_empty() {
            return Err("ends in the middle of a term");
        }
        for ((name, first), &arity) in program.items.iter().zip(&self.arities) {
            let parameters = program
                .terms
                .get_mut(first.index()..first.index() + arity)
                .unwrap_or_default();
            let all_lambdas = parameters
                .iter()
                .all(|term| matches!(term.kind, Kind::Lam(_)));
            match parameters.last_mut().map(|term| &mut term.kind) {
                Some(Kind::Lam(last)) if all_lambdas => {
                    last.completes = Some(NamedStep {
                        name: name.clone(),
                        is_note: false,
                    });
                }
                _ => return Err("defines a function with the wrong number of parameters"),
            }
        }
        for term in &mut program.terms {
            match &mut term.kind {
                Kind::Input(index) if *index as usize >= program.inputs.len() => {
                    return Err("reads an input that it does not name");
                }
                Kind::Item(index) if *index as usize >= program.items.len() => {
                    return Err("calls a function that it does not define");
                }
                Kind::Delay(delay @ Delay::ByName, _) => match program.strategy {
                    Strategy::Value => return Err("has a recursive value under call by value"),
                    Strategy::Name => {}
                    Strategy::Need => *delay = Delay::ByNeed,
                },
                _ => {}
            }
        }
        for index in 0..program.terms.len() {
            program.terms[index].shortcut = program.shortcut(TermId(index as u32));
        }
        Ok(())
    }
}

fn is_number(kind: &Kind, number: u8) -> bool {
    match kind {
        Kind::Const(Val::Int(int)) => *int == i64::from(number),
        Kind::Const(Val::Float(float)) => *float == f64::from(number),
        #[cfg(feature = "decimal")]
        Kind::Const(Val::Decimal(decimal)) => *decimal == rust_decimal::Decimal::from(number),
        _ => false,
    }
}
