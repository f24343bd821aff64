//! Gives a traced run its inputs and answers, with a source for each piece of them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::World;
use crate::base::fault::{Fallible, Fault};
use crate::base::heap::{self, Shared};
use crate::base::limits::{Budget, Limits};
use crate::machine::Detail;
use crate::machine::trace::{self, CLOSURE, Feed, Graph, Outline, Source, UNIT, untraceable};
use crate::program::name::is_constant;
use crate::program::routine::OPAQUE;
use crate::program::shape::Shape;
use crate::run::{Lookup, Origin, RunRef, Tape, Token, Transcript, path_step, values};
use crate::value::mark::Mark;
use crate::value::{Datum, MAX_NESTING, Scope, Tag, Val};

/// A unit further back than this counts as a source itself.
const MOST_RUNS_DEEP: usize = 24;

pub(super) type Outcome = Result<Datum, (Box<Fault>, Mark)>;

pub(super) struct Tracing<'t> {
    world: &'t World,
    /// Without sources, a trace only shows how its conditions come out.
    has_sources: bool,
    /// The units and functions of each run so far. `None` if it could not be traced.
    parts: FxHashMap<usize, Option<Vec<Datum>>>,
    depth: usize,
    budget: Budget,
}

/// What the pieces of one value are sources of.
#[derive(Clone, Copy, PartialEq)]
enum Origins {
    Input,
    Constant,
    Answer,
    Nothing,
}

struct Feeder<'f, 't> {
    tracing: &'f mut Tracing<'t>,
    transcript: Rc<Transcript>,
    lookup: Lookup,
    queries: usize,
    prefix: String,
}

impl<'t> Tracing<'t> {
    pub fn new(world: &'t World, has_sources: bool) -> Self {
        Self {
            world,
            has_sources,
            parts: FxHashMap::default(),
            depth: 0,
            budget: Budget::new(&Limits::DEFAULT.fuel(u64::MAX)),
        }
    }

    /// Also gives its number among the graph's runs.
    pub fn run(
        &mut self,
        graph: &mut Graph,
        run: &RunRef,
        prefix: &str,
    ) -> Fallible<(u32, Outcome)> {
        let transcript: Rc<Transcript> = self.world.transcript(run)?;
        let mut inputs: Vec<Datum> = Vec::new();
        for (name, tape) in transcript.program.inputs.iter().zip(&transcript.inputs) {
            let origins: Origins = if is_constant(name) {
                Origins::Constant
            } else {
                Origins::Input
            };
            inputs.push(self.value(graph, tape, &mut 0, (prefix, name), origins, 0)?);
        }
        let scope: Scope = Scope {
            program: transcript.program.clone(),
            inputs: vec![Val::Nothing; inputs.len()],
            influences: Vec::new(),
        };
        let (index, terms) = (graph.add_run(Shared::new(scope), inputs), transcript.terms);
        let mut feeder: Feeder<'_, '_> = Feeder {
            tracing: self,
            lookup: Lookup::new(&transcript),
            transcript,
            queries: 0,
            prefix: prefix.into(),
        };
        Ok((index, trace::run(graph, index, &mut feeder, terms)))
    }

    /// `path` is the run's prefix, and the rest.
    fn value(
        &mut self,
        graph: &mut Graph,
        tape: &Tape,
        cursor: &mut usize,
        path: (&str, &str),
        origins: Origins,
        depth: usize,
    ) -> Fallible<Datum> {
        let token: Token<'_> = tape
            .get(*cursor)
            .filter(|_| depth < MAX_NESTING && !graph.is_full())
            .ok_or_else(untraceable)?;
        let is_source: bool = self.has_sources && origins != Origins::Nothing;
        let source = |graph: &mut Graph, outline: Outline, value: Val| {
            let (is_answer, is_constant): (bool, bool) =
                (origins == Origins::Answer, origins == Origins::Constant);
            graph.source(Source {
                path: [path.0, path.1].concat(),
                outline,
                value,
                is_answer,
                is_constant,
            })
        };
        let (tag, outline): (Tag, Outline) = if let Token::Source(index) = token {
            *cursor += 1;
            return self.drawn_on(graph, &tape.sources()[index as usize], path, origins, depth);
        } else if token == Token::Data(OPAQUE, 0) {
            *cursor += 1;
            return Ok(Datum::data(OPAQUE, vec![path.1.into()]));
        } else if let Token::List(_) = token {
            (Tag::List, Outline::Length)
        } else if let Token::Map(_) = token {
            (Tag::Map, Outline::Keys)
        } else if let Token::Tuple(1..) = token {
            (Tag::Tuple, Outline::Value)
        } else if let Token::Unit = token {
            (Tag::Data(Shape::Static(UNIT)), Outline::Value)
        } else if let (Token::Data(shape, 1..), false) = (
            token,
            matches!(token, Token::Data(own, _) if own.starts_with("Range")),
        ) {
            (Tag::Data(Shape::Shared(shape.into())), Outline::Variant)
        } else {
            (token != Token::Function)
                .then_some(())
                .ok_or_else(untraceable)?;
            let value: Val = values::read(tape, cursor, |_| Err(untraceable()))?;
            let own: Datum = Datum::of(&value, &self.budget)?;
            return Ok(if is_source {
                own.marked(source(graph, Outline::Value, value), Mark::NONE)
            } else {
                own
            });
        };
        let shown: Val = match (outline, token) {
            (Outline::Variant, Token::Data(shape, _)) => Val::data(
                Shape::Shared(crate::program::shape::constructor(shape).into()),
                Vec::new(),
            ),
            _ => Val::Int((token.children() >> u8::from(outline == Outline::Keys)) as i64),
        };
        let mark: Option<Mark> =
            (is_source && outline != Outline::Value).then(|| source(graph, outline, shown));
        *cursor += 1;
        let mut items: Vec<Datum> = Vec::new();
        for index in 0..token.children() >> u8::from(outline == Outline::Keys) {
            let key: Option<&str> =
                if let (Tag::Map, Some(Token::Text(key))) = (&tag, tape.get(*cursor)) {
                    Some(key)
                } else {
                    None
                };
            *cursor += usize::from(key.is_some());
            let inner: String = if token == Token::Unit {
                path.1.into()
            } else {
                path.1.to_owned() + &path_step(token, index, key)
            };
            let item: Datum = heap::deeper(|| {
                self.value(graph, tape, cursor, (path.0, &inner), origins, depth + 1)
            })?;
            items.push(key.map_or_else(|| item.clone(), |key| (key, item.clone()).into()));
        }
        let group: Datum = Datum::group(tag, items);
        Ok(mark.map_or_else(
            || group.clone(),
            |outline| group.clone().marked(Mark::NONE, outline),
        ))
    }

    fn drawn_on(
        &mut self,
        graph: &mut Graph,
        origin: &Origin,
        path: (&str, &str),
        origins: Origins,
        depth: usize,
    ) -> Fallible<Datum> {
        let run: &RunRef = &origin.run;
        if origin.is_snapshot() {
            let table: Val = origin.value(Detail::Values)?;
            return match self.has_sources || crate::value::has_unrecorded(&table) {
                true => self.value(graph, &run.tape, &mut 0, path, origins, depth + 1),
                false => Datum::of(&table, &self.budget),
            };
        }
        if !self.parts.contains_key(&run.address()) && self.depth < MOST_RUNS_DEEP {
            self.depth += 1;
            let traced = heap::deeper(|| self.run(graph, run, &format!("{}{}.", path.0, path.1)));
            self.depth -= 1;
            let result: Option<Datum> = traced
                .ok()
                .and_then(|own| own.1.ok())
                .filter(|own| !self.has_sources || super::trace::is_recorded(own, run));
            self.parts
                .insert(run.address(), result.map(|own| parts(graph, &own)));
        }
        match self
            .parts
            .get(&run.address())
            .and_then(|own| own.as_ref()?.get(origin.part as usize))
        {
            Some(part) => Ok(part.clone()),
            // Whatever is behind it may matter, so all of it is one source.
            None => {
                let value: Val = run.recorded(Some(origin.part));
                let start: usize = run.part_start(origin.part).ok_or_else(untraceable)?;
                let unit: Datum = self.value(
                    graph,
                    &run.tape,
                    &mut { start },
                    path,
                    Origins::Nothing,
                    depth + 1,
                )?;
                let source: Source = Source {
                    path: [path.0, path.1].concat(),
                    outline: Outline::Value,
                    value,
                    is_answer: origins == Origins::Answer,
                    is_constant: true,
                };
                Ok(unit.marked(graph.source(source), Mark::NONE))
            }
        }
    }
}

/// The units and functions in a result, in order, each depending on the way to it.
pub(super) fn parts(graph: &mut Graph, result: &Datum) -> Vec<Datum> {
    let (mut found, mut waiting): (Vec<Datum>, Vec<(&Datum, Mark)>) =
        (Vec::new(), vec![(result, Mark::NONE)]);
    while let Some((value, way)) = waiting.pop() {
        let bare: &Datum = value.bare();
        if !bare.items().is_empty() {
            let via: Mark = graph.step(value.via(), &[way]);
            found.extend(
                [UNIT, CLOSURE]
                    .contains(&bare.shape())
                    .then(|| bare.clone().marked(via, Mark::NONE)),
            );
            waiting.extend(bare.items().iter().rev().map(|own| (own, via)));
        }
    }
    found
}

impl Feed for Feeder<'_, '_> {
    fn answer(
        &mut self,
        graph: &mut Graph,
        name: &str,
        arguments: &[Val],
        is_source: bool,
    ) -> Fallible<Datum> {
        let asked = &self.transcript.answers[self.lookup.take(name, arguments)?];
        let (tape, label): (&Tape, &str) = (&asked.answer, &asked.label);
        if let Some(failed) = tape.failed_call(&mut 0) {
            let value: Val = Val::text(failed.message);
            let source: Source = Source {
                path: format!("{}{label}", self.prefix),
                outline: Outline::Value,
                value,
                is_answer: true,
                is_constant: true,
            };
            crate::value::mark::note(graph.source(source));
            return Err(Fault::new(failed.kind, "a host call has failed"));
        }
        let is_source: bool = is_source && tape.get(0) != Some(Token::Tuple(0));
        let origins: Origins = if is_source {
            Origins::Answer
        } else {
            Origins::Nothing
        };
        self.tracing
            .value(graph, tape, &mut 0, (&self.prefix, label), origins, 0)
    }

    fn query(&mut self) -> Option<bool> {
        self.queries += 1;
        self.transcript.queries.get(self.queries - 1).copied()
    }
}
