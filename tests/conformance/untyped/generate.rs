//! Random closed terms. They follow simple types, since a term that does not soon gets stuck.

use fastrand::Rng;

use super::term::{ARMS, Operator, Term};

const ADD: Operator = ("+", "add");
const SUBTRACT: Operator = ("-", "sub");
const ARITHMETIC: [Operator; 7] = [
    ADD,
    ADD,
    ADD,
    SUBTRACT,
    ("*", "mul"),
    ("/", "div"),
    ("%", "rem"),
];
const COMPARISONS: [Operator; 6] = [
    ("==", "eq"),
    ("!=", "ne"),
    ("<", "lt"),
    ("<=", "le"),
    (">", "gt"),
    (">=", "ge"),
];

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Function(Box<[Type; 2]>),
    Unit(Box<Type>),
    Delayed(Box<Type>),
    List(Box<Type>),
    Pair(Box<[Type; 2]>),
}

impl Type {
    fn to(self, result: Self) -> Self {
        Self::Function(Box::new([self, result]))
    }
}

/// What a term may have besides functions, `let`, `if` and operators.
#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    Units,
    Inspection,
    Thunks,
    /// Constructors, `match` and recursive values.
    Data,
    Observation,
    /// Now and then, a subterm of the wrong type.
    Mistakes,
}

pub struct Generator {
    rng: Rng,
    features: &'static [Feature],
    /// The type of each variable, by level.
    scope: Vec<Type>,
}

impl Generator {
    pub fn new(seed: u64, features: &'static [Feature]) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            features,
            scope: Vec::new(),
        }
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn any_type(&mut self, depth: u32) -> Type {
        let inner = |this: &mut Self| this.any_type(depth - 1);
        match self.rng.u8(..12) {
            0 => Type::Bool,
            _ if depth == 0 => Type::Int,
            1..=3 => inner(self).to(inner(self)),
            4..=5 if self.has(Feature::Units) => Type::Unit(Box::new(inner(self))),
            4..=8 if self.has(Feature::Thunks) => Type::Delayed(Box::new(inner(self))),
            6..=7 if self.has(Feature::Data) => Type::List(Box::new(inner(self))),
            8 if self.has(Feature::Data) => Type::Pair(Box::new([inner(self), inner(self)])),
            _ => Type::Int,
        }
    }

    pub fn term(&mut self, ty: &Type, depth: u32) -> Term {
        if self.has(Feature::Mistakes) && self.rng.u8(..150) == 0 {
            let wrong = self.any_type(1);
            return self.introduce(&wrong, depth);
        }
        if self.has(Feature::Observation) && self.rng.u8(..5) == 0 {
            let label = self.rng.choice(["a", "b", "c"]).unwrap();
            return Term::Observe(label, Box::new(self.term(ty, depth)));
        }
        if (depth == 0 || self.rng.u8(..4) == 0)
            && let Some(used) = self.use_variable(ty, depth)
        {
            return used;
        }
        let Some(depth) = depth.checked_sub(1) else {
            return self.introduce(ty, 0);
        };
        let other = self.any_type(2);
        match self.rng.u8(..20) {
            0..=1 => Term::Apply(vec![
                self.term(&other.clone().to(ty.clone()), depth),
                self.term(&other, depth),
            ]),
            2 => Term::Apply(vec![
                self.term(&other.clone().to(Type::Int.to(ty.clone())), depth),
                self.term(&other, depth),
                self.term(&Type::Int, depth),
            ]),
            3..=5 => Term::Let(Box::new([
                self.term(&other, depth),
                self.body(other, ty, depth),
            ])),
            6 => Term::If(Box::new(
                [&Type::Bool, ty, ty].map(|ty| self.term(ty, depth)),
            )),
            7..=10 if self.has(Feature::Units) => {
                let held = if self.rng.bool() { ty.clone() } else { other };
                Term::Open(Box::new([
                    self.term(&Type::Unit(Box::new(held.clone())), depth),
                    self.body(held, ty, depth),
                ]))
            }
            7..=9 if self.has(Feature::Thunks) => {
                let delayed = Type::Delayed(Box::new(ty.clone()));
                Term::Force(Box::new(self.term(&delayed, depth)))
            }
            11 if self.has(Feature::Inspection) => self.inspection(ty, depth),
            11..=12 if self.has(Feature::Data) => self.matching(other, ty, depth),
            13 if self.has(Feature::Data) => self.recursion(ty, depth),
            _ => self.introduce(ty, depth + 1),
        }
    }

    fn under(&mut self, bound: &[Type], ty: &Type, depth: u32) -> Term {
        self.scope.extend_from_slice(bound);
        let body = self.term(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        body
    }

    /// What follows a binding. It often uses the variable twice, where strategies differ most.
    fn body(&mut self, bound: Type, ty: &Type, depth: u32) -> Term {
        if *ty != Type::Int || self.rng.bool() {
            return self.under(&[bound], ty, depth);
        }
        let variable = Term::Var(self.scope.len());
        self.scope.push(bound.clone());
        let uses = [(); 2].map(|()| self.eliminate(variable.clone(), &bound));
        let parts = [Term::Operate(ADD, Box::new(uses)), self.term(ty, depth)];
        self.scope.pop();
        Term::Operate(SUBTRACT, Box::new(parts))
    }

    /// An integer that needs some of `term`.
    fn eliminate(&mut self, term: Term, ty: &Type) -> Term {
        match ty {
            Type::Int => term,
            Type::Bool => Term::If(Box::new([term, Term::Int(1), Term::Int(2)])),
            Type::Function(parts) => {
                let call = Term::Apply(vec![term, self.term(&parts[0], 0)]);
                self.eliminate(call, &parts[1])
            }
            Type::Delayed(result) => self.eliminate(Term::Force(Box::new(term)), result),
            Type::Unit(held) => {
                Term::Open(Box::new([term, self.eliminate_one(&[(**held).clone()])]))
            }
            Type::List(item) => {
                let cons = self.eliminate_one(&[(**item).clone(), ty.clone()]);
                Term::Match(
                    Box::new(term),
                    vec![("Nil", 0, Term::Int(3)), ("Cons", 2, cons)],
                )
            }
            Type::Pair(parts) => Term::Match(
                Box::new(term),
                vec![("Pair", 2, self.eliminate_one(&**parts))],
            ),
        }
    }

    fn eliminate_one(&mut self, bound: &[Type]) -> Term {
        let (level, place) = (self.scope.len(), self.rng.usize(..bound.len()));
        self.scope.extend_from_slice(bound);
        let body = self.eliminate(Term::Var(level + place), &bound[place]);
        self.scope.truncate(level);
        body
    }

    /// A variable, applied or forced if that is what gives the type.
    fn use_variable(&mut self, ty: &Type, depth: u32) -> Option<Term> {
        let gives = |own: &Type| match own {
            _ if own == ty => true,
            Type::Function(parts) => depth > 0 && parts[1] == *ty,
            Type::Delayed(result) => **result == *ty,
            _ => false,
        };
        let levels = (0..self.scope.len()).filter(|&level| gives(&self.scope[level]));
        let level = self.rng.choice(levels.collect::<Vec<usize>>())?;
        let variable = Term::Var(level);
        Some(match self.scope[level].clone() {
            own if own == *ty => variable,
            Type::Function(parts) => Term::Apply(vec![variable, self.term(&parts[0], depth - 1)]),
            _ => Term::Force(Box::new(variable)),
        })
    }

    fn introduce(&mut self, ty: &Type, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match ty {
            Type::Int if depth == 0 => Term::Int(match self.rng.u8(..60) {
                0 => i64::MAX,
                _ => self.rng.i64(0..10),
            }),
            Type::Bool if depth == 0 => Term::Bool(self.rng.bool()),
            Type::Int => self.operation(&ARITHMETIC, ty, below),
            Type::Bool if self.has(Feature::Mistakes) && self.rng.u8(..4) == 0 => {
                self.operation(&COMPARISONS, ty, below)
            }
            Type::Bool => self.operation(&COMPARISONS, &Type::Int, below),
            Type::Function(parts) => {
                Term::Lambda(Box::new(self.under(&parts[..1], &parts[1], depth)))
            }
            // With a step in it, so that the unit has a history to splice.
            Type::Unit(held) if depth == 0 && **held == Type::Int => {
                self.introduce(held, 1).in_unit()
            }
            Type::Unit(held) => self.term(held, below).in_unit(),
            Type::Delayed(result) => {
                let keyword = if self.rng.bool() { "thunk" } else { "lazy" };
                Term::Delay(keyword, Box::new(self.term(result, depth)))
            }
            Type::List(_) if depth == 0 => Term::Construct("Nil", Vec::new()),
            Type::List(item) => {
                Term::Construct("Cons", vec![self.term(item, below), self.term(ty, below)])
            }
            Type::Pair(parts) => Term::Construct(
                "Pair",
                parts.iter().map(|ty| self.term(ty, below)).collect(),
            ),
        }
    }

    fn operation(&mut self, operators: &[Operator], operand: &Type, depth: u32) -> Term {
        let operator = *self.rng.choice(operators).unwrap();
        Term::Operate(
            operator,
            Box::new([(); 2].map(|()| self.term(operand, depth))),
        )
    }

    fn inspection(&mut self, ty: &Type, depth: u32) -> Term {
        let arm = |(_, parameters): (&str, usize)| {
            let arm_type = (0..parameters).fold(ty.clone(), |result, _| ty.clone().to(result));
            let steps = depth > 0 && self.rng.u8(..3) == 0;
            self.term(&arm_type, steps.into())
        };
        Term::Inspect(ARMS.map(arm).into())
    }

    fn matching(&mut self, field: Type, ty: &Type, depth: u32) -> Term {
        let is_data = |own: &&Type| matches!(own, Type::List(_) | Type::Pair(_));
        let subject = match self.scope.iter().rfind(is_data) {
            Some(known) if self.rng.bool() => known.clone(),
            _ if self.rng.bool() => Type::Pair(Box::new([field, ty.clone()])),
            _ => Type::List(Box::new(field)),
        };
        let arms = match &subject {
            Type::List(item) => vec![
                ("Nil", 0, self.term(ty, depth)),
                (
                    "Cons",
                    2,
                    self.under(&[(**item).clone(), subject.clone()], ty, depth),
                ),
            ],
            Type::Pair(parts) => vec![("Pair", 2, self.under(&**parts, ty, depth))],
            _ => unreachable!("the subject is data"),
        };
        Term::Match(Box::new(self.term(&subject, depth)), arms)
    }

    /// A list that may be infinite, or a function that counts down.
    fn recursion(&mut self, ty: &Type, depth: u32) -> Term {
        let level = self.scope.len();
        if let Type::List(_) = ty {
            self.scope.push(ty.clone());
            let list = self.introduce(ty, depth + 1);
            self.scope.pop();
            return Term::Recursive(Box::new(list));
        }
        // No term has this type, so only the call below names the function.
        let hidden = (0..9).fold(Type::Bool, |ty, _| Type::List(Box::new(ty)));
        let count =
            |operator| Term::Operate(operator, Box::new([Term::Var(level + 1), Term::Int(1)]));
        let base = self.under(&[hidden.clone(), Type::Int], ty, depth);
        let step = Term::Let(Box::new([
            Term::Apply(vec![Term::Var(level), count(SUBTRACT)]),
            self.under(&[hidden, Type::Int, ty.clone()], ty, depth),
        ]));
        let body = Term::If(Box::new([count(("<", "lt")), base, step]));
        let function = Term::Recursive(Box::new(Term::Lambda(Box::new(body))));
        Term::Apply(vec![function, Term::Int(self.rng.i64(1..4))])
    }
}
