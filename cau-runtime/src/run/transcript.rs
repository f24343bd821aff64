//! A run's inputs by name, and its answers by what was asked.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::reader::Reader;
use super::{Run, Tape, Token, values};
use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::{self, Shared};
use crate::foreign::json::is_json;
use crate::machine::trace::Terms;
use crate::machine::{self, Answers, Asking, Audience};
use crate::print::{quoted, readable};
use crate::program::routine::OPAQUE;
use crate::program::shape::{self, Shape};
use crate::program::{Alias, Program, name};
use crate::value::sketch::Sketch;
use crate::value::{Influence, MAX_NESTING, Scope, Val, has_unrecorded, walk};

const ARGUMENT_BYTES: usize = 40;

#[derive(Clone)]
pub(crate) struct Asked {
    question: u128,
    /// The call as a path names it. No two are alike.
    pub label: String,
    /// One value, or a failure.
    pub answer: Rc<Tape>,
}

#[derive(Clone)]
pub(crate) struct Transcript {
    pub program: Arc<Program>,
    pub inputs: Vec<Rc<Tape>>,
    pub answers: Vec<Asked>,
    pub queries: Vec<bool>,
    pub terms: Terms,
}

/// A function and its arguments, with too many bits for two to be taken for one.
fn question(name: &str, arguments: &[Val]) -> u128 {
    let mut halves: [DefaultHasher; 2] = Default::default();
    (0u8, name).hash(&mut halves[0]);
    (1u8, name).hash(&mut halves[1]);
    for argument in arguments {
        let mut add = |token: Token<'_>| halves.iter_mut().for_each(|half| token.hash(half));
        let Ok(()) = walk(argument, |inner| -> Result<(), Infallible> {
            add(values::token(inner));
            Ok(())
        });
    }
    u128::from(halves[0].finish()) << 64 | u128::from(halves[1].finish())
}

/// What follows a line break in the name only tells calls apart.
fn label(name: &str, arguments: &[Val]) -> String {
    let name: &str = name.lines().next().unwrap_or_default();
    if !name::is_path(name.trim_end_matches('!')) {
        return name.into();
    }
    format!(
        "{name}({})",
        Vec::from_iter(arguments.iter().map(|own| readable(own, ARGUMENT_BYTES))).join(", ")
    )
}

/// What a path gains on the way to a container's child. For a map's value, `key` is the text before it.
pub(crate) fn path_step(container: Token<'_>, index: usize, key: Option<&str>) -> String {
    if let Token::Data(own, _) = container {
        let is_wrapper: bool = own == shape::SOME || is_json(own);
        shape::fields(own)
            .nth(index)
            .filter(|_| !is_wrapper)
            .map_or_else(String::new, |field| format!(".{field}"))
    } else if let (Token::Map(_), Some(key)) = (container, key) {
        format!("[{}]", quoted(key, usize::MAX))
    } else if let Token::Tuple(_) = container {
        format!(".{index}")
    } else {
        format!("[{index}]")
    }
}

/// The value, in which whatever is not recorded has its path as a child, so that a host call on one
/// handle is not taken for a call on another.
pub(super) fn labelled(value: Val, path: &str) -> Val {
    fn within(value: &Val, path: &str, depth: usize) -> Val {
        let (token, children): (Token<'_>, &[Val]) = (values::token(value), value.children());
        let child = |(index, own): (usize, &Val)| {
            let key = children.get(index.wrapping_sub(1)).and_then(|own| {
                if let Val::Text(key) = own {
                    Some(key.as_str())
                } else {
                    None
                }
            });
            heap::deeper(|| {
                within(
                    own,
                    &(path.to_owned() + &path_step(token, index, key)),
                    depth + 1,
                )
            })
        };
        let all = || children.iter().enumerate().map(child).collect::<Vec<Val>>();
        if value.shape() == OPAQUE {
            Val::data(Shape::Static(OPAQUE), vec![Val::text(path)])
        } else if children.is_empty() || depth == MAX_NESTING {
            value.clone()
        } else if let Val::Data(object) = value {
            Val::data(object.shape.clone(), all())
        } else if let Token::Map(_) = token {
            Val::Map(Shared::new(all()))
        } else if let Token::List(_) = token {
            Val::list(all())
        } else if let Token::Tuple(_) = token {
            Val::tuple(all())
        } else {
            value.clone()
        }
    }
    if has_unrecorded(&value) {
        within(&value, path, 0)
    } else {
        value
    }
}

pub(super) fn labelled_scope(
    reader: &mut Reader,
    program: &Arc<Program>,
    tape: &Tape,
) -> Fallible<Shared<Scope>> {
    let scope: Shared<Scope> = reader.scope(program, tape)?;
    let inputs: Vec<Val> = scope
        .inputs
        .iter()
        .zip(&program.inputs)
        .map(|(value, name)| labelled(value.clone(), name))
        .collect();
    Ok(Shared::new(Scope {
        program: program.clone(),
        inputs,
        influences: scope.influences.clone(),
    }))
}

fn piece(tape: &Tape, tokens: std::ops::Range<usize>) -> Rc<Tape> {
    let mut own: Tape = Tape::default();
    own.append(tape, tokens);
    Rc::new(own)
}

struct Listening<'l> {
    run: &'l Run,
    reader: Reader,
    transcript: Transcript,
    labels: FxHashMap<String, u32>,
}

impl Answers for Listening<'_> {
    fn answer(&mut self, name: &str, _: u32, arguments: &[Val]) -> Fallible<(Val, Influence)> {
        let (start, tape): (usize, &Tape) = (self.reader.cursor, &self.run.tape);
        (start < self.run.outcome)
            .then_some(())
            .ok_or_else(super::replay::other_calls)?;
        let answer: Fallible<(Val, Influence)> = self.reader.answer(name, Sketch::default(), tape);
        if name.is_empty() {
            return answer;
        }
        let mut label: String = label(name, arguments);
        let count: &mut u32 = self.labels.entry(label.clone()).or_default();
        *count += 1;
        label.extend((*count > 1).then(|| format!("#{count}")));
        let answer = answer.map(|(value, chosen)| (labelled(value, &label), chosen));
        self.transcript.answers.push(Asked {
            question: question(name, arguments),
            label,
            answer: piece(tape, start..self.reader.cursor),
        });
        answer
    }

    fn may_suspend(&self) -> bool {
        self.reader.suspends
    }

    fn aliases(&self) -> Option<&[Alias]> {
        let program: &Program = &self.transcript.program;
        program.sees_influence.then_some(&program.aliases)
    }

    fn asking(&self) -> Asking {
        Asking::WithArguments
    }

    fn saw_query(&mut self, answer: bool) {
        self.transcript.queries.push(answer);
    }

    fn ends_at_overflow(&self, is_whole_run: bool) -> bool {
        self.run.ends_at_overflow(is_whole_run)
    }

    fn saw_wrap(&mut self) {
        self.transcript.terms.wraps = true;
    }

    fn dialect(&self) -> Dialect {
        self.transcript.terms.dialect
    }
}

impl Transcript {
    /// Verifies the run on the way.
    pub fn of(run: &Run) -> Fallible<Self> {
        let (detail, _) = run.check(machine::Detail::Values)?;
        let (program, terms): (&Arc<Program>, Terms) = (
            run.program()?,
            Terms {
                limits: run.replay_limits(),
                dialect: run.dialect(),
                wraps: false,
            },
        );
        let mut start: usize = 0;
        let mut input = || {
            let end: usize = run.tape.skip(start);
            piece(&run.tape, std::mem::replace(&mut start, end)..end)
        };
        let inputs: Vec<Rc<Tape>> = program.inputs.iter().map(|_| input()).collect();
        let transcript: Self = Self {
            program: program.clone(),
            inputs,
            answers: Vec::new(),
            queries: Vec::new(),
            terms,
        };
        let mut listening: Listening<'_> = Listening {
            run,
            reader: Reader::new(detail),
            transcript,
            labels: FxHashMap::default(),
        };
        if start < run.outcome || program.has_queries || !program.routines.definitions.is_empty() {
            let scope: Shared<Scope> = labelled_scope(&mut listening.reader, program, &run.tape)?;
            // The check has shown how it ends.
            _ = machine::run(
                scope,
                terms.limits,
                detail,
                &mut listening,
                &mut Audience::default(),
            );
        }
        Ok(listening.transcript)
    }
}

/// The answers that one run has not taken yet.
pub(crate) struct Lookup(FxHashMap<u128, VecDeque<usize>>);

impl Lookup {
    pub fn new(transcript: &Transcript) -> Self {
        let mut all: FxHashMap<u128, VecDeque<usize>> = FxHashMap::default();
        transcript
            .answers
            .iter()
            .enumerate()
            .for_each(|(index, own)| all.entry(own.question).or_default().push_back(index));
        Self(all)
    }

    /// Each holds once, and only for the same function and arguments.
    pub fn take(&mut self, name: &str, arguments: &[Val]) -> Fallible<usize> {
        self.0
            .get_mut(&question(name, arguments))
            .and_then(VecDeque::pop_front)
            .ok_or_else(|| {
                Fault::new(
                    ErrorKind::Unknown,
                    format!(
                        "the outcome is unknown, since no answer to `{}` was recorded",
                        label(name, arguments)
                    ),
                )
            })
    }
}
