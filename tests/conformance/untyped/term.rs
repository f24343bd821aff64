//! Untyped terms, and running them on the runtime without compiling a block for each.

use cau::native::{Cx, Site};
use cau::{Error, Limits, Value};

/// A binder takes the next level, and a variable is the level of its binder.
#[derive(Clone, Debug)]
pub enum Term {
    Int(i64),
    Bool(bool),
    Var(usize),
    Lambda(Box<Term>),
    /// The function, then its arguments.
    Apply(Vec<Term>),
    Let(Box<[Term; 2]>),
    If(Box<[Term; 3]>),
    Operate(Operator, Box<[Term; 2]>),
    Unit(Box<Term>),
    Open(Box<[Term; 2]>),
    /// In the order of `ARMS`.
    Inspect(Vec<Term>),
    /// `thunk` or `lazy`.
    Delay(&'static str, Box<Term>),
    Force(Box<Term>),
    /// A value that its own body can name.
    Recursive(Box<Term>),
    Construct(&'static str, Vec<Term>),
    /// Each arm has a constructor and its number of fields, which it binds.
    Match(Box<Term>, Vec<(&'static str, usize, Term)>),
    Observe(&'static str, Box<Term>),
}

/// Its symbol, and its name in a listing.
pub type Operator = (&'static str, &'static str);

/// Each arm of an inspection, with its number of parameters.
pub const ARMS: [(&str, usize); 9] = [
    ("r", 0),
    ("t", 2),
    ("beta", 0),
    ("beta_bang", 0),
    ("ti", 0),
    ("lam", 1),
    ("app", 2),
    ("let_bang", 2),
    ("tb", 9),
];

impl Term {
    /// Runs it as `cau! { #![untyped] #![strategy(…)] … }` would.
    pub fn run(&self, strategy: Option<&str>, limits: Limits) -> Result<Value, Error> {
        let mut listing = Listing::default();
        listing.term(self, 0);
        if let Some(strategy) = strategy {
            listing.put("strategy", 0, strategy);
        }
        let site = Box::leak(Box::new(Site::new(listing.0.leak(), file!())));
        Cx::with_limits(site, limits).untyped()
    }

    pub fn in_unit(self) -> Self {
        Self::Unit(Box::new(self))
    }
}

/// The instructions that the macro would write.
#[derive(Default)]
struct Listing(String);

impl Listing {
    fn put(&mut self, op: &str, number: usize, text: &str) {
        self.0 += &format!("{op} {number} 1 1 {} {text}", text.len());
    }

    fn form(&mut self, (op, number, text): (&str, usize, &str), parts: &[Term], level: usize) {
        self.put(op, number, text);
        parts.iter().for_each(|part| self.term(part, level));
    }

    /// The last part is in the binder's scope.
    fn binder(&mut self, op: &str, parts: &[Term], level: usize) {
        let (body, outside) = parts.split_last().unwrap();
        self.form((op, 0, &format!("x{level}")), outside, level);
        self.term(body, level + 1);
    }

    fn term(&mut self, term: &Term, level: usize) {
        let only = std::slice::from_ref::<Term>;
        match term {
            Term::Int(int) => self.put("int", 0, &int.to_string()),
            Term::Bool(flag) => self.put("bool", (*flag).into(), ""),
            Term::Var(binder) => self.put("var", level - 1 - binder, ""),
            Term::Lambda(body) => self.binder("lam", only(body), level),
            Term::Apply(parts) => self.form(("apply", parts.len() - 1, ""), parts, level),
            Term::Let(parts) => self.binder("let", &**parts, level),
            Term::If(parts) => self.form(("if", 0, ""), &**parts, level),
            Term::Operate((_, name), parts) => self.form(("op", 2, name), &**parts, level),
            Term::Unit(body) => self.form(("unit", 0, ""), only(body), level),
            Term::Open(parts) => self.binder("open", &**parts, level),
            Term::Inspect(arms) => self.form(("inspect", (1 << arms.len()) - 1, ""), arms, level),
            Term::Delay(keyword, body) => self.form((keyword, 0, ""), only(body), level),
            Term::Force(delayed) => self.form(("force", 0, ""), only(delayed), level),
            Term::Recursive(body) => self.binder("rec", only(body), level),
            Term::Construct(name, fields) => {
                let places: String = (0..fields.len()).map(|place| format!(" {place}")).collect();
                self.form(("new", 0, &format!("{name}{places}")), fields, level);
            }
            Term::Match(subject, arms) => {
                self.form(("match", arms.len(), ""), only(subject), level);
                for (name, fields, body) in arms {
                    self.put("arm", 0, &names(level, *fields));
                    self.put("p.variant", *fields, name);
                    for slot in 0..*fields {
                        self.put("p.bind", slot, "");
                        self.put("p.any", 0, "");
                    }
                    self.term(body, level + fields);
                }
            }
            Term::Observe(label, body) => self.form(("observe", 0, label), only(body), level),
        }
    }
}

/// The names of `count` binders from `level` on.
pub fn names(level: usize, count: usize) -> String {
    let names: Vec<String> = (level..level + count).map(|at| format!("x{at}")).collect();
    names.join(" ")
}
