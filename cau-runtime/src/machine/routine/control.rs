//! Blocks, branches, loops and jumps.

use cau_syntax::Form;

use super::pattern::Subject;
use super::{Evaluator, Exit, Flow};
use crate::base::fault::{ErrorKind, Fault};
use crate::machine::Asking;
use crate::machine::watch::{Told, Topic};
use crate::ops::library::{self, Runner};
use crate::program::routine::{LEFT, Meaning, Node, NodeId, Target};
use crate::program::shape;
use crate::trail::Rule;
use crate::value::{Datum, Val, unfit};

impl Evaluator<'_, '_, '_> {
    pub(super) fn block(&mut self, id: NodeId) -> Flow<Datum> {
        let mut value: Flow<Datum> = Ok(Datum::NOTHING);
        for &item in &self.node(id).children {
            value = value.and_then(|earlier| {
                drop(earlier);
                self.eval_tail(item)
            });
        }
        match value {
            Err(Exit::Break(target, value)) if target == id => Ok(value),
            other => other,
        }
    }

    pub(super) fn statement(&mut self, id: NodeId) -> Flow<Datum> {
        self.eval_tail(id).map(|_| Datum::NOTHING)
    }

    pub(super) fn bind_let(&mut self, id: NodeId) -> Flow<Datum> {
        let all: &[NodeId] = &self.node(id).children;
        let Some(&value) = all.get(1) else {
            return self.declare(all[0]).map(|()| Datum::NOTHING);
        };
        let work = |own: &mut Self| {
            let is_lent: bool = own.is_traced() && own.borrows_mutably(all[0]);
            let mut subject: Subject = if is_lent {
                own.writing(|own| own.subject(value))?
            } else {
                own.subject(value)?
            };
            subject.is_certain = all.len() == 2;
            let shown: Option<Datum> = own.is_told.then(|| subject.value.clone());
            Ok((own.matches(all[0], subject, &mut |_| Ok(true))?, shown))
        };
        self.lead_next(|own| format!("{} = ", own.source(all[0])));
        let (is_matched, _) = self.told(
            Topic::Binding,
            value,
            work,
            |own, told, (is_matched, shown)| {
                shown.iter().for_each(|value| own.give(told, value));
                told.remark += if *is_matched {
                    ""
                } else {
                    ", which does not match"
                };
            },
        )?;
        self.step(Rule::Beta);
        match all.get(2) {
            _ if is_matched => Ok(Datum::NOTHING),
            Some(&otherwise) => self.eval(otherwise).and_then(|_| Err(unfit().into())),
            None => Err(unfit().into()),
        }
    }

    /// `lead` stands before it in a story, and one of `remarks` after.
    fn condition(&mut self, lead: &str, id: NodeId, remarks: [&'static str; 2]) -> Flow<bool> {
        self.lead_next(|_| lead.into());
        let work = |own: &mut Self| Ok(own.loaded(id)?.truth()?);
        self.told(Topic::Decision, id, work, |own, told: &mut Told, &holds| {
            own.give(told, &holds.into());
            told.remark += remarks[usize::from(holds)];
        })
    }

    pub(super) fn branch(&mut self, node: &Node) -> Flow<Datum> {
        let holds: bool =
            self.condition("if ", node.children[0], ["", ", so its branch is taken"])?;
        self.step(Rule::Delta);
        node.children
            .get(2 - usize::from(holds))
            .map_or(Ok(Datum::NOTHING), |&taken| self.eval(taken))
    }

    /// `let` in a condition, or `matches!`.
    pub(super) fn test(&mut self, node: &Node) -> Flow<Datum> {
        let (all, value): (&[NodeId], usize) =
            (&node.children, usize::from(node.form == Form::Test));
        let subject: Subject = self.subject(all[value])?;
        let holds: bool = self.matches(all[1 - value], subject, &mut |own| {
            own.guard(all[1 - value], all.get(2))
        })?;
        self.made(holds.into())
    }

    fn guard(&mut self, pattern: NodeId, guard: Option<&NodeId>) -> Flow<bool> {
        guard.map_or(Ok(true), |&own| {
            self.condition(&self.guard_lead(pattern), own, [""; 2])
        })
    }

    pub(super) fn connective(&mut self, node: &Node) -> Flow<Datum> {
        let deciding: bool = node.form == Form::Or;
        let mut remarks: [&str; 2] = [""; 2];
        remarks[usize::from(deciding)] = ", which decides it";
        for &side in &node.children {
            let continues: bool = self.node(side).form == node.form;
            let holds: bool = if continues {
                self.loaded(side)?.truth()?
            } else {
                self.condition("", side, remarks)?
            };
            if holds == deciding {
                return self.made(deciding.into());
            }
        }
        self.made((!deciding).into())
    }

    pub(super) fn choose_arm(&mut self, node: &Node) -> Flow<Datum> {
        let work = |own: &mut Self| {
            let subject: Subject = own.subject(node.children[0])?;
            for &arm in &node.children[1..] {
                let all: &[NodeId] = &own.node(arm).children;
                if own.matches(all[0], subject.clone(), &mut |own| {
                    own.guard(all[0], all[..all.len() - 1].get(1))
                })? {
                    return Ok((arm, own.is_told.then_some(subject.value)));
                }
            }
            Err(unfit().into())
        };
        self.lead_next(|_| "match ".into());
        let (arm, _) = self.told(
            Topic::Decision,
            node.children[0],
            work,
            |own, told, (arm, shown)| {
                shown.iter().for_each(|value| own.give(told, value));
                own.give_arm(told, node, *arm);
            },
        )?;
        self.step(Rule::Delta);
        self.eval_tail(self.node(arm).last_child())
    }

    pub(super) fn repeat(&mut self, id: NodeId) -> Flow<Datum> {
        let (node, mut rounds): (&Node, u64) = (self.node(id), 0);
        let is_shown: bool = self.open_step(Topic::Loop, None);
        let outcome: Flow<Datum> = self.rounds(id, &mut rounds);
        if is_shown {
            let head: String = match node.children[..] {
                [pattern, items, _] => {
                    format!("for {} in {}", self.source(pattern), self.source(items))
                }
                [condition, _] => format!("while {}", self.source(condition)),
                _ => "loop".into(),
            };
            let remark: String = format!(": {rounds} round{}", if rounds == 1 { "" } else { "s" });
            self.close_step(Told {
                working: vec![head],
                remark,
                ..Told::default()
            });
        }
        outcome
    }

    fn rounds(&mut self, id: NodeId, rounds: &mut u64) -> Flow<Datum> {
        let node: &Node = self.node(id);
        let (all, is_recorded): (&[NodeId], bool) = (&node.children, node.has_flag("host"));
        let mut items: Datum = if node.form == Form::For {
            self.operand(all[1])?
        } else {
            Datum::NOTHING
        };
        if node.form == Form::For && !is_recorded {
            self.site = node.site;
            let (all, is_map): (Datum, bool) = (items.clone(), node.has_flag("entries"));
            items = library::iterator(items, self.budget())?;
            if is_map || node.has_flag("items") {
                self.ask_order(&all, is_map)?;
                items = library::in_recorded_order(self, &all, is_map, items)?;
            }
        }
        if is_recorded {
            self.ask("next", std::slice::from_ref(&items));
        }
        let question: Option<(String, Vec<Val>)> = self.question.take().filter(|_| is_recorded);
        let value: Datum = loop {
            self.question.clone_from(&question);
            let item: Option<Datum> = match node.form == Form::For {
                true => Some(match self.next_item(node, &mut items)? {
                    Some(item) => item,
                    None => return self.made(Datum::NOTHING),
                }),
                false => self.round().map(|()| None)?,
            };
            let was_told: bool = self.is_told;
            self.is_told = self.open_step(Topic::Round, None);
            let title: Option<String> = self.is_told.then(|| match &item {
                Some(item) => format!(
                    "round {}: {} = {}",
                    *rounds + 1,
                    self.source(all[0]),
                    self.shown(item)
                ),
                None => format!("round {}", *rounds + 1),
            });
            let outcome: Flow<bool> = self.one_round(node, item);
            let has_begun: bool = !matches!(outcome, Ok(false));
            *rounds += u64::from(has_begun);
            if let Some(title) = title {
                let remark: &str = if is_recorded { " (taken on trust)" } else { "" };
                let title: String = if has_begun {
                    title
                } else {
                    "the loop ends".into()
                };
                self.close_step(Told {
                    working: vec![title],
                    remark: remark.into(),
                    ..Told::default()
                });
            }
            self.is_told = was_told;
            match outcome {
                Ok(false) => break Datum::NOTHING,
                Ok(true) => {}
                Err(Exit::Continue(target)) if target == id => {}
                Err(Exit::Break(target, value)) if target == id => break value,
                Err(other) => return Err(other),
            }
        };
        // The run notes the end of such a loop however it came.
        self.question = question;
        if is_recorded && self.next_item(node, &mut items)?.is_some() {
            return Err(unfit().into());
        }
        Ok(value)
    }

    fn next_item(&mut self, node: &Node, items: &mut Datum) -> Flow<Option<Datum>> {
        if !node.has_flag("host") {
            return Ok(library::pull(self, items, false)?);
        }
        self.site = node.site;
        Ok(self.take_answer("next")?.split()?.ok())
    }

    /// Says whether the loop's condition let it begin.
    fn one_round(&mut self, node: &Node, item: Option<Datum>) -> Flow<bool> {
        let holds: bool =
            node.form != Form::While || self.condition("while ", node.children[0], [""; 2])?;
        item.map(|item| self.bind(node.children[0], Subject::of(item)))
            .transpose()?;
        self.step(Rule::Delta);
        if holds {
            self.eval(node.last_child()).map(|_| true)
        } else {
            Ok(false)
        }
    }

    pub(super) fn jump(&mut self, id: NodeId) -> Flow<Datum> {
        let node: &Node = self.node(id);
        let work = |own: &mut Self| {
            node.children
                .first()
                .map_or(Ok(Datum::NOTHING), |&value| own.operand(value))
        };
        let value: Datum =
            self.told(Topic::Decision, id, work, |own, told, value| {
                if node.children.first().is_some_and(|&inner| {
                    !matches!(own.node(inner).form, Form::Literal | Form::Var)
                }) {
                    own.give(told, value);
                }
                told.remark += if node.form == Form::Return {
                    ", which ends the call"
                } else {
                    ""
                };
            })?;
        self.step(Rule::Delta);
        Err(if let Meaning::Jump(target) = node.meaning {
            if node.form == Form::Break {
                Exit::Break(target, value)
            } else {
                Exit::Continue(target)
            }
        } else {
            Exit::Return(value)
        })
    }

    pub(super) fn try_operator(&mut self, id: NodeId) -> Flow<Datum> {
        let node: &Node = self.node(id);
        let failure: Datum = match self.loaded(node.children[0])?.split()? {
            Ok(content) => return self.made(content),
            Err(failure) => failure,
        };
        let convert = |own: &mut Self| {
            own.site = node.site;
            let failed = |error: Datum| Datum::from(Err::<Datum, Datum>(error));
            Ok(match node.target() {
                _ if failure.shape() != shape::ERR => failure.clone(),
                Some(Target::Defined(index, _)) => {
                    failed(own.enter(*index, failure.items(), false)?)
                }
                Some(Target::Host { .. }) => {
                    own.ask("from", failure.items());
                    own.take_answer("from")?
                }
                None if node.text.is_empty() => failure.clone(),
                Some(Target::Standard(_) | Target::Constructor(_)) | None => {
                    failed(Datum::opaque())
                }
            })
        };
        let result: Datum = self.told(Topic::Decision, id, convert, |own, told, result| {
            own.give(
                told,
                if node.target().is_some() {
                    result
                } else {
                    &failure
                },
            );
            told.remark += ", which ends the call";
        })?;
        self.step(Rule::Delta);
        Err(Exit::Return(result))
    }

    /// `assert!`, `panic!` and their like. The message is the run's last answer.
    pub(super) fn assert(&mut self, id: NodeId) -> Flow<Datum> {
        let node: &Node = self.node(id);
        if let Some(&condition) = node.children.first()
            && self.condition("the check ", condition, [""; 2])?
        {
            return self.made(Datum::NOTHING);
        }
        let work = |own: &mut Self| {
            own.site = node.site;
            own.ask_assertion(id);
            if node.has_flag("host") {
                return Err(if own.take_answer(node.first_word())?.shape() == LEFT {
                    own.left(node.first_word())
                } else {
                    unfit().into()
                });
            } else if ["bail", "ensure", "require"].contains(&&*node.text) {
                return Err(Exit::Return(Err::<Datum, Datum>(Datum::opaque()).into()));
            }
            if own.machine.answers.asking() == Asking::ByArguments {
                own.machine.answers.supply(Err(ErrorKind::Panic));
                return Err(
                    Fault::new(ErrorKind::Panic, format!("`{}!` panics", node.text)).into(),
                );
            }
            let answer = own.take_answer(&format!("{}!", node.text));
            Err(answer
                .err()
                .filter(|fault| fault.kind != ErrorKind::Host)
                .unwrap_or_else(unfit)
                .into())
        };
        self.told(Topic::Decision, id, work, |_, _, _| {})
    }
}
