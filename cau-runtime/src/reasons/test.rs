//! A comparison that a person types, such as `applicant.age < 18`, to choose records by.

use std::cmp::Ordering;
use std::convert::Infallible;

use super::edit::{Found, after, find};
use super::literal;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::foreign::json::is_json;
use crate::ops::equal::order;
use crate::print::{brief, escaped};
use crate::program::routine::OPAQUE;
use crate::program::shape;
use crate::run::{Run, Tape, Token, values};
use crate::value::{Val, walk};

type Holds = fn(Ordering) -> bool;

/// Each before any that it starts with.
const OPERATORS: [(&str, Holds); 7] = [
    ("==", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("<=", Ordering::is_le),
    (">=", Ordering::is_ge),
    ("<", Ordering::is_lt),
    (">", Ordering::is_gt),
    ("=", Ordering::is_eq),
];

/// A path, an operator and a literal.
#[derive(Clone)]
pub struct Test {
    /// An input or `result`, and the way into it.
    pub path: String,
    operator: (&'static str, Holds),
    literal: String,
}

/// The letters outside quotes, with their places.
fn unquoted(text: &str) -> impl Iterator<Item = usize> {
    let (mut is_quoted, mut is_escaped): (bool, bool) = (false, false);
    text.char_indices().filter_map(move |(place, letter)| {
        let was_escaped: bool = std::mem::replace(&mut is_escaped, is_quoted && letter == '\\');
        (is_quoted, is_escaped) = (
            is_quoted != (letter == '"' && !was_escaped),
            is_escaped && !was_escaped,
        );
        (!is_quoted).then_some(place)
    })
}

impl std::str::FromStr for Test {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if unquoted(text)
            .any(|place| text[place..].starts_with("&&") || text[place..].starts_with("||"))
        {
            return Err("give one comparison; several flags must all hold");
        }
        let found = unquoted(text).find_map(|place| {
            Some((
                place,
                *OPERATORS
                    .iter()
                    .find(|own| text[place..].starts_with(own.0))?,
            ))
        });
        let parts = found.map(|(place, operator)| {
            (
                text[..place].trim(),
                operator,
                text[place + operator.0.len()..].trim(),
            )
        });
        let (path, operator, literal) = (parts
            .filter(|own| !own.0.is_empty() && !own.2.is_empty()))
        .ok_or("give a path, one of == != < <= > >=, and a value, as in 'applicant.age < 18'")?;
        Ok(Self {
            path: path.into(),
            operator,
            literal: literal.into(),
        })
    }
}

fn read(tape: &Tape, mut index: usize) -> Fallible<Val> {
    values::read(tape, &mut index, |own| Ok(own.run.recorded(Some(own.part))))
}

/// The value at a path, which goes through a unit into its inputs, as those of `depends_on` do.
fn value_at<'r>(
    mut run: &'r Run,
    mut part: Option<u32>,
    mut path: &'r str,
) -> Fallible<Option<Val>> {
    loop {
        let mut starts = std::iter::successors(Some(0), |&own| Some(run.tape.skip(own)));
        let inputs = run.program()?.inputs.iter().zip(&mut starts);
        let input: Option<(&str, usize)> = inputs
            .filter_map(|(name, start)| Some((after(path, name)?, start)))
            .min_by_key(|own| own.0.len());
        let result = || {
            let start: usize = part
                .and_then(|own| run.part_start(own))
                .unwrap_or(run.outcome);
            let token: Token<'_> = run
                .tape
                .get(start)
                .filter(|own| !matches!(own, Token::Failed(_) | Token::Exceeded(..)))?;
            Some((
                after(path, "result")?,
                start + usize::from(token == Token::Unit),
            ))
        };
        let mut found: Option<Found<'_>> = input
            .or_else(result)
            .and_then(|(rest, start)| find(&run.tape, start, rest));
        loop {
            let (index, rest): (usize, &str) = match found {
                Some(Found::Value(index)) => return read(&run.tape, index).map(Some),
                Some(Found::Beyond(index, rest)) => (index, rest),
                Some(Found::NewKey(..)) | None => return Ok(None),
            };
            let Some(Token::Source(source)) = run.tape.get(index) else {
                return Ok(None);
            };
            let source = &run.tape.sources()[source as usize];
            (run, part, path) = (&source.run, Some(source.part), rest.trim_start_matches('.'));
            if !source.is_snapshot() {
                break;
            }
            found = find(&run.tape, 0, rest);
        }
    }
}

/// Without `Some`, and without the variant around a JSON scalar.
fn bare(mut value: &Val) -> &Val {
    while let ([inner], true) = (
        value.children(),
        value.shape() == shape::SOME || is_json(value.shape()),
    ) {
        value = inner;
    }
    value
}

fn tape_of(value: &Val) -> Tape {
    let mut tape: Tape = Tape::default();
    let Ok(()) = walk(value, |inner| -> Result<(), Infallible> {
        tape.push(values::token(inner));
        Ok(())
    });
    tape
}

impl Test {
    /// `None` if the run has nothing at the path.
    pub(crate) fn holds(&self, run: &Run, part: Option<u32>) -> Fallible<Option<bool>> {
        let Some(value) = value_at(run, part, &self.path)? else {
            return Ok(None);
        };
        let (value, (sign, holds)): (&Val, (&str, Holds)) = (bare(&value), self.operator);
        let refused = |cause: String| {
            Fault::new(
                ErrorKind::Type,
                format!("`{}` {cause}", escaped(&self.path, 200)),
            )
        };
        let is_ordered: bool = sign.starts_with(['<', '>']);
        let if_equal = |is_equal: bool| {
            Ok(Some(
                !is_ordered
                    && holds(if is_equal {
                        Ordering::Equal
                    } else {
                        Ordering::Less
                    }),
            ))
        };
        if value.shape() == OPAQUE {
            return Err(refused("is not recorded".into()));
        } else if value.shape() == shape::NONE || self.literal == "None" {
            return if_equal(value.shape() == self.literal);
        } else if !is_ordered && shape::constructor(value.shape()) == self.literal {
            return if_equal(true);
        }
        let other: Val = read(&literal(&self.literal, value, &mut Vec::new())?, 0)?;
        let (own, others): (Tape, Tape) = (tape_of(value), tape_of(bare(&other)));
        let is_alike =
            |a: Token<'_>, b: Token<'_>| std::mem::discriminant(&a) == std::mem::discriminant(&b);
        match order(value, bare(&other)) {
            Some(order) => Ok(Some(order.map_or(sign == "!=", holds))),
            None if !is_ordered
                && own
                    .get(0)
                    .zip(others.get(0))
                    .is_some_and(|(a, b)| is_alike(a, b)) =>
            {
                if_equal(own.tokens(0).eq(others.tokens(0)))
            }
            None => Err(refused(format!(
                "is `{}`, which `{sign}` cannot compare with `{}`",
                brief(value),
                brief(&other)
            ))),
        }
    }
}
