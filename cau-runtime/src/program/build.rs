//! Turns instructions into a program, and refuses any that the machine could not run safely.

use cau_syntax::{Instruction, MAX_INSTRUCTIONS, Opcode, Stage, Strategy, fuel};

use super::decode::{Meaning, meaning};
use super::routine::Routines;
use super::{Delay, Kind, Literal, Name, NamedStep, Pattern, Program, TermId};
use crate::base::fault::{ErrorKind, Fallible, Fault, Position};

const MAX_ALIASES: usize = 1_000;
const MAX_VARIABLES: usize = 10_000;
/// Patterns are matched by recursion, and flat terms evaluated by it.
const MAX_PATTERN_DEPTH: usize = 64;
const MAX_FLAT_HEIGHT: u8 = 8;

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

fn invalid(message: String) -> Box<Fault> {
    Fault::new(ErrorKind::Format, format!("the program {message}"))
}

fn invalid_term(index: usize, opcode: &str, problem: &str) -> Box<Fault> {
    let lacks_feature = cfg!(not(feature = "decimal")) && opcode == Opcode::Decimal.name();
    let advice = if lacks_feature {
        "; decimals need the feature `decimal`"
    } else {
        ""
    };
    let opcode: String = opcode.chars().take(40).collect();
    invalid(format!(
        "is invalid: its term {index}, {opcode:?}, {problem}{advice}"
    ))
}

impl Program {
    /// The opcode that a file calls so, in the instruction at `index`.
    #[cfg(feature = "records")]
    pub fn opcode(index: usize, name: &str) -> Fallible<Opcode> {
        Opcode::named(name).ok_or_else(|| invalid_term(index, name, UNKNOWN))
    }

    /// The main term, then each `define` with its term, then the `name` of each input, then
    /// perhaps a `strategy`. Any routines come last.
    pub fn build(
        instructions: Vec<Instruction<'static>>,
        positions: Vec<Position>,
    ) -> Fallible<Self> {
        if instructions.len() > MAX_INSTRUCTIONS {
            return Err(invalid(format!("has more than {MAX_INSTRUCTIONS} terms")));
        }
        let mut builder = Builder::default();
        let terms = instructions
            .iter()
            .take_while(|own| own.opcode != Opcode::Rust)
            .count();
        builder.program.routines =
            Routines::build(&instructions[terms..]).map_err(|(index, problem)| {
                invalid_term(terms + index, Opcode::Rust.name(), problem)
            })?;
        for (index, instruction) in instructions[..terms].iter().enumerate() {
            (builder.add(instruction))
                .map_err(|problem| invalid_term(index, instruction.opcode.name(), problem))?;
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
    fn add(&mut self, instruction: &Instruction<'_>) -> Checked<()> {
        let program = &mut self.program;
        let next = program.terms.len();
        let awaits_item = program
            .items
            .last()
            .is_some_and(|item| item.1.index() == next);
        let awaits_term = !self.parents.is_empty() || next == 0 || awaits_item;
        let may_declare =
            !awaits_term && program.strategy == Strategy::Value && !program.sees_influence;
        match meaning(instruction).ok_or(UNKNOWN)? {
            Meaning::Term(kind, children) if awaits_term => {
                if program.children.len() + children > MAX_INSTRUCTIONS {
                    return Err("has too many parts");
                }
                return self.term(kind, children);
            }
            Meaning::Term(..) => return Err(UNKNOWN),
            Meaning::Influence if !awaits_term && !program.sees_influence => {
                program.sees_influence = true
            }
            Meaning::Alias(names)
                if program.sees_influence && program.aliases.len() < MAX_ALIASES =>
            {
                program.aliases.push(names)
            }
            Meaning::Influence | Meaning::Alias(_) => return Err(UNKNOWN),
            _ if !may_declare => return Err(UNKNOWN),
            Meaning::Item(name, parameters) => {
                program.items.push((name, TermId(next as u32 + 1)));
                self.arities.push(parameters);
            }
            Meaning::Input(name) => program.inputs.push(name),
            Meaning::Strategy(strategy) => program.strategy = strategy,
        }
        // Keeps terms and instructions at the same indices.
        program.push(Kind::Literal(Literal::Nothing), [].into_iter());
        Ok(())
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
        // Refining a program must not change its fuel.
        self.size += u64::from(!matches!(kind, Kind::Fit(_)));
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
                self.size += fuel::lookup_size((*index).into());
                self.note_splice(*binder, level, unit);
            }
            Kind::Unit(_) => unit = Some((id, self.variables.len())),
            Kind::Arm(_) => arm = Some((id, 0)),
            Kind::TypedOp(typed) => self.hosts += u32::from(typed.has_site()),
            Kind::History => self.program.has_queries = true,
            Kind::Inspect(_) => self.program.inspects = true,
            Kind::Host {
                site,
                routine,
                path,
                ..
            } => {
                (*site, self.hosts) = (self.hosts, self.hosts + 1);
                if let Some(index) = routine {
                    *index = self
                        .program
                        .routines
                        .function(path)
                        .ok_or("calls what is not defined")?;
                }
            }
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
            Kind::Literal(_)
            | Kind::Input(_)
            | Kind::Item(_)
            | Kind::Lam(_)
            | Kind::Apply
            | Kind::Let(_)
            | Kind::Open(..)
            | Kind::Routine(_)
            | Kind::Fit(_)
            | Kind::Delay(..)
            | Kind::Observe(_)
            | Kind::If
            | Kind::ShortCircuit(_)
            | Kind::Match
            | Kind::Op(_)
            | Kind::Field(_)
            | Kind::Tuple
            | Kind::List
            | Kind::New(_)
            | Kind::Note(_)
            | Kind::Chain(_)
            | Kind::Force => {}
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
            (Kind::Pattern(Pattern::Is | Pattern::Range(_)), _) => {
                matches!(kind, Kind::Literal(_) | Kind::Input(_))
            }
            (Kind::Arm(_), 0) | (Kind::Pattern(_), _) => matches!(kind, Kind::Pattern(_)),
            (Kind::History, _) => kind.text().is_some(),
            _ => is_term,
        };
        let binders: &[Name] = owner.kind.binders(place);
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
        let kind = program.kind(done.id);
        let flat_height = if matches!(kind, Kind::Literal(_) | Kind::Var { .. } | Kind::Input(_)) {
            1
        } else if matches!(kind, Kind::Op(_) | Kind::Field(_))
            && children.len() <= 2
            && (heights.clone()).all(|height| (1..MAX_FLAT_HEIGHT).contains(&height))
        {
            heights.max().unwrap_or(0) + 1
        } else {
            0
        };
        // The identity is not printed, so it must be what a reader assumes.
        if let Kind::Chain(stages) = kind
            && let Some(&last) = stages.last().filter(|last| last.starts_from_identity())
            && !matches!(program.kind(children[children.len() - 1]),
                Kind::Literal(start) if start.is_number((last == Stage::Product).into()))
        {
            return Err("does not start its sum or product from the identity");
        }
        let end = program.terms.len() as u32;
        let term = &mut program.terms[done.id.index()];
        (term.end, term.flat_height) = (end, flat_height);
        term.cost = fuel::body_cost(self.size - done.size_before) as u32;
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
            if matches!(term.kind, Kind::Input(index) if index as usize >= program.inputs.len()) {
                return Err("reads an input that it does not name");
            }
            if matches!(term.kind, Kind::Item(index) if index as usize >= program.items.len()) {
                return Err("calls a function that it does not define");
            }
            if let Kind::Delay(delay @ Delay::ByName, _) = &mut term.kind {
                *delay = Delay::of_arguments(program.strategy)
                    .ok_or("has a recursive value under call by value")?;
            }
        }
        for index in 0..program.terms.len() {
            program.terms[index].shortcut = program.shortcut(TermId(index as u32));
        }
        Ok(())
    }
}
