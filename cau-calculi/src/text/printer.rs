//! Trees to text, with few parentheses and no captured names.

use std::collections::HashSet;

use crate::primitive::{Constant, Operator};
use crate::tree::{Hint, Shape, Tree, Variable};

/// How tightly a form holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    /// Runs as far to the right as it can.
    Open,
    List,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

impl Level {
    pub(crate) fn of(operator: Operator) -> Self {
        match operator {
            Operator::Add | Operator::Sub => Self::Sum,
            _ if operator.compares() => Self::Comparison,
            _ => Self::Product,
        }
    }
}

pub(crate) enum Piece<N: Shape> {
    Text(String),
    /// A subtree, in parentheses if it holds together less tightly than this.
    Child(Tree<N>, Level),
    /// Brings names into scope, until `Unbind` takes as many out.
    Bind(Vec<String>),
    Unbind(usize),
}

/// The text of one node.
pub(crate) struct Form<N: Shape>(pub(crate) Level, pub(crate) Vec<Piece<N>>);

/// What `form!` accepts: text, a child with its level, or a child beneath binders.
pub(crate) trait Part<N: Shape> {
    fn add_to(self, pieces: &mut Vec<Piece<N>>);
}

impl<N: Shape> Part<N> for &str {
    fn add_to(self, pieces: &mut Vec<Piece<N>>) {
        pieces.push(Piece::Text(self.into()));
    }
}

impl<N: Shape> Part<N> for String {
    fn add_to(self, pieces: &mut Vec<Piece<N>>) {
        pieces.push(Piece::Text(self));
    }
}

impl<N: Shape> Part<N> for (&Tree<N>, Level) {
    fn add_to(self, pieces: &mut Vec<Piece<N>>) {
        pieces.push(Piece::Child(self.0.clone(), self.1));
    }
}

impl<N: Shape> Part<N> for &Tree<N> {
    fn add_to(self, pieces: &mut Vec<Piece<N>>) {
        (self, Level::Open).add_to(pieces);
    }
}

impl<N: Shape> Part<N> for Form<N> {
    fn add_to(self, pieces: &mut Vec<Piece<N>>) {
        pieces.extend(self.1);
    }
}

impl<N: Shape, P: Part<N>> Part<N> for (Vec<String>, P) {
    fn add_to(self, pieces: &mut Vec<Piece<N>>) {
        let count = self.0.len();
        pieces.push(Piece::Bind(self.0));
        self.1.add_to(pieces);
        pieces.push(Piece::Unbind(count));
    }
}

macro_rules! form {
    ($level:expr; $($part:expr),+ $(,)?) => {
        $crate::text::Form($level, Vec::new())$(.then($part))+
    };
}
pub(crate) use form;

pub(crate) fn separated<N: Shape, P: Part<N>>(
    separator: &str,
    parts: impl IntoIterator<Item = P>,
) -> Form<N> {
    let add =
        |form: Form<N>, (at, part)| if at == 0 { form } else { form.then(separator) }.then(part);
    parts
        .into_iter()
        .enumerate()
        .fold(Form(Level::Open, Vec::new()), add)
}

impl<N: Shape> Form<N> {
    pub(crate) fn then(mut self, part: impl Part<N>) -> Self {
        part.add_to(&mut self.1);
        self
    }

    pub(crate) fn constant(constant: Constant) -> Self {
        let negative = matches!(constant, Constant::Int(..0));
        form![if negative { Level::Product } else { Level::Atom }; constant.to_string()]
    }

    pub(crate) fn operation(operator: Operator, left: &Tree<N>, right: &Tree<N>) -> Self {
        let (left_level, right_level) = match Level::of(operator) {
            Level::Comparison => (Level::Sum, Level::Sum),
            Level::Sum => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Application),
        };
        let symbol = format!(" {} ", operator.symbol());
        form![Level::of(operator); (left, left_level), symbol, (right, right_level)]
    }
}

/// The names that are in use at one place in a term.
#[derive(Default)]
pub(crate) struct Scope {
    /// Print indices in place of bound names.
    pub(crate) nameless: bool,
    bound: Vec<String>,
    taken: HashSet<String>,
}

impl Scope {
    /// The scope around `tree`, in which its dangling indices have these names, the nearest last.
    pub(crate) fn around<N: Shape>(tree: &Tree<N>, bound: &[Hint]) -> Self {
        let free = |tree: Tree<N>| match tree.variable()? {
            Variable::Free(name) => Some(name.to_string()),
            Variable::Bound(_) => None,
        };
        let mut scope = Self {
            taken: tree.subtrees().filter_map(free).collect(),
            ..Self::default()
        };
        scope.enter(scope.fresh_names(bound));
        scope
    }

    pub(crate) fn bound(&self) -> &[String] {
        &self.bound
    }

    pub(crate) fn name(&self, variable: &Variable) -> String {
        match variable {
            Variable::Free(name) => name.to_string(),
            Variable::Bound(index) => match self.bound.iter().rev().nth(*index) {
                Some(name) if !self.nameless => name.clone(),
                _ => format!("#{}", index + 1),
            },
        }
    }

    pub(crate) fn fresh(&self, hint: &Hint) -> String {
        self.fresh_names(std::slice::from_ref(hint)).concat()
    }

    pub(crate) fn fresh_names(&self, hints: &[Hint]) -> Vec<String> {
        let mut chosen = HashSet::new();
        let choose = |(level, hint): (usize, &Hint)| {
            let mut name = hint.0.to_string();
            while self.taken.contains(&name) || !chosen.insert(name.clone()) {
                name += &level.to_string();
            }
            name
        };
        (self.bound.len()..).zip(hints).map(choose).collect()
    }

    fn enter(&mut self, names: Vec<String>) {
        self.taken.extend(names.iter().cloned());
        self.bound.extend(names);
    }

    fn leave(&mut self, count: usize) {
        for name in self.bound.drain(self.bound.len() - count..) {
            self.taken.remove(&name);
        }
    }
}

pub(crate) trait Print: Shape {
    fn form(&self, scope: &Scope) -> Form<Self>;
}

impl<N: Print> Tree<N> {
    pub(crate) fn print(&self) -> String {
        self.print_in(Scope::around(self, &[]), usize::MAX)
    }

    /// Ends with `…` once the text is longer than `max_bytes`.
    pub(crate) fn print_in(&self, mut scope: Scope, max_bytes: usize) -> String {
        let mut text = String::new();
        let mut pending = vec![Piece::Child(self.clone(), Level::Open)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(_) if text.len() > max_bytes => return text + "…",
                Piece::Text(piece) => text += &piece,
                Piece::Bind(names) => scope.enter(names),
                Piece::Unbind(count) => scope.leave(count),
                Piece::Child(tree, needed) => {
                    let mut form = tree.form(&scope);
                    if form.0 < needed {
                        form = form![Level::Atom; "(", form, ")"];
                    }
                    pending.extend(form.1.into_iter().rev());
                }
            }
        }
        text
    }
}
