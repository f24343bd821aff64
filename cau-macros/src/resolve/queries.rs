//! Finds the history queries that the fast path can answer: those of a block that is one unit, and
//! that opens only inputs, each in a statement of that unit.

use crate::syntax::{Binding, Form, Literal, Program, Statement, Term, plain};

/// The fast path keeps one bit for each.
const MOST_QUERIES: usize = u64::BITS as usize;

/// Each query's wanted name, and the one that cancels it, if any. Empty if the machine must answer.
#[derive(Default)]
pub struct Queries(pub Vec<Vec<String>>);

impl Queries {
    pub fn of(program: &mut Program) -> Self {
        let is_strict: bool = program.strategy.is_none();
        Self(
            answerable(&mut program.main)
                .filter(|_| is_strict)
                .unwrap_or_default(),
        )
    }

    /// The place of the query with these operands.
    pub fn find(&self, names: &[Term]) -> Option<usize> {
        let names: Vec<String> = texts(names)?;
        self.0.iter().position(|own| *own == names)
    }

    /// The queries that a step of this name makes true, and those that it makes false.
    pub fn bits(&self, step: &str) -> [u64; 2] {
        [0, 1].map(|place| {
            let has_it =
                |own: &(&Vec<String>, u32)| own.0.get(place).is_some_and(|own| own == step);
            self.0
                .iter()
                .zip(0..)
                .filter(has_it)
                .map(|own| 1 << own.1)
                .sum()
        })
    }
}

/// `None` if one is a path, which stands for its last segment too.
fn texts(names: &[Term]) -> Option<Vec<String>> {
    let text = |name: &Term| match &name.form {
        Form::Literal(Literal::Text(own)) if !own.contains("::") => Some(own.clone()),
        _ => None,
    };
    names.iter().map(text).collect()
}

/// A variable whose name starts with `_` may be unused, and then its history does not join.
fn joins_input(statement: &Statement) -> bool {
    let name = statement.binder.pattern.simple_name();
    statement.kind == Binding::Open
        && matches!(statement.value.form, Form::Input(_))
        && name.is_some_and(|own| !plain(&own).starts_with('_'))
}

fn answerable(main: &mut Term) -> Option<Vec<Vec<String>>> {
    let unit: &Form = match &main.form {
        Form::Block(own) if own.statements.is_empty() => &own.tail.form,
        other => other,
    };
    let Form::Unit(body) = unit else { return None };
    let joining: usize = match &body.form {
        Form::Block(own) => own.statements.iter().filter(|own| joins_input(own)).count(),
        _ => 0,
    };
    let (mut units, mut opens, mut queries): (usize, usize, Vec<Vec<String>>) = Default::default();
    let mut waiting: Vec<&mut Term> = vec![main];
    while let Some(term) = waiting.pop() {
        match &term.form {
            Form::Delay(_) | Form::Inspect(_) => return None,
            Form::Unit(_) => units += 1,
            Form::Block(own) => {
                opens += own
                    .statements
                    .iter()
                    .filter(|own| own.kind == Binding::Open)
                    .count();
            }
            Form::History(_, names) => {
                let names: Vec<String> = texts(names)?;
                queries.extend((!queries.contains(&names)).then_some(names));
                (queries.len() <= MOST_QUERIES).then_some(())?;
            }
            _ => {}
        }
        waiting.extend(term.form.children());
    }
    (units == 1 && opens == joining).then_some(queries)
}
