//! Prints routines as Rust. Types and attributes are not part of a program, so they do not show.

mod form;

use cau_syntax::{Form, OPERATORS};

use super::marks::{Body, Group, Mark, Marks};
use super::{prefix, quoted, readable};
use crate::base::heap;
use crate::program::routine::{Meaning, Node, NodeId, Routines, Target};
use crate::program::{shape, spelled};
use crate::value::Val;

// How tightly the forms without an operator's method bind.
const JUMP: u8 = 1;
const RANGE: u8 = 2;
const OR: u8 = 3;
const AND: u8 = 4;
const CAST: u8 = 12;
const PREFIX: u8 = 13;
const POSTFIX: u8 = 14;

struct Printer<'p> {
    code: &'p Routines,
    /// Nodes that print as these texts.
    replaced: &'p [(NodeId, String)],
    out: String,
    bytes: usize,
    /// The bytes of replaced nodes so far. They were cut on their own, and take no room from the rest.
    spared: usize,
    marks: Marks,
}

/// On one line, cut after so many bytes.
pub(crate) fn code(
    code: &Routines,
    id: NodeId,
    replaced: &[(NodeId, String)],
    bytes: usize,
) -> String {
    Printer::new(code, replaced, bytes).finish(id).0
}

/// The same, with its structure.
#[cfg(feature = "records")]
pub(super) fn marked(code: &Routines, id: NodeId, bytes: usize) -> (String, Marks) {
    Printer::new(code, &[], bytes).finish(id)
}

fn operator(method: &str) -> (&'static str, u8) {
    let found = OPERATORS
        .iter()
        .find(|own| own.0 == method.trim_end_matches("_assign"));
    found.map_or(("?", 0), |own| (own.1, own.2))
}

/// The method that the source called it by.
pub(crate) fn method(node: &Node) -> &str {
    match node.target() {
        Some(Target::Defined(_, name) | Target::Host { path: name, .. }) => name,
        Some(Target::Standard(own)) => &own.name,
        Some(Target::Constructor(own)) => shape::variant(own.text()),
        None => "",
    }
}

impl<'p> Printer<'p> {
    fn new(code: &'p Routines, replaced: &'p [(NodeId, String)], bytes: usize) -> Self {
        Self {
            code,
            replaced,
            out: String::new(),
            bytes,
            spared: 0,
            marks: Marks::new(),
        }
    }

    fn finish(mut self, id: NodeId) -> (String, Marks) {
        self.node(id, 0);
        let shown: &str = prefix(&self.out, self.bytes.saturating_add(self.spared));
        self.marks.retain(|mark| mark.0 <= shown.len());
        let rest: &str = if shown.len() < self.out.len() {
            "…"
        } else {
            ""
        };
        (format!("{shown}{rest}"), self.marks)
    }

    fn mark(&mut self, mark: Mark) -> &mut Self {
        self.marks.push((self.out.len(), mark));
        self
    }

    fn open(&mut self, group: Group) -> &mut Self {
        self.mark(Mark::Open(group))
    }

    fn close(&mut self) -> &mut Self {
        self.mark(Mark::Close)
    }

    /// A space where a line may begin.
    fn gap(&mut self) -> &mut Self {
        self.mark(Mark::Break).put(" ")
    }

    fn is_full(&self) -> bool {
        self.out.len() - self.spared > self.bytes
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.out += text;
        self
    }

    fn name(&mut self, name: &str) -> &mut Self {
        self.put(&spelled(name))
    }

    fn tightness(&self, node: &Node) -> u8 {
        let forms: [(&[Form], u8); 6] = [
            (
                &[
                    Form::Assign,
                    Form::Compound,
                    Form::Closure,
                    Form::Return,
                    Form::Break,
                    Form::EitherPattern,
                ],
                JUMP,
            ),
            (&[Form::Range, Form::If, Form::Match], RANGE),
            (&[Form::Or], OR),
            (&[Form::And, Form::Test], AND),
            (&[Form::Cast], CAST),
            (
                &[Form::Prefix, Form::Deref, Form::Borrow, Form::BorrowMut],
                PREFIX,
            ),
        ];
        if node.form == Form::Infix {
            return operator(method(node)).1;
        }
        forms
            .iter()
            .find(|own| own.0.contains(&node.form))
            .map_or(POSTFIX, |own| own.1)
    }

    /// In parentheses unless it binds at least this tightly.
    fn node(&mut self, id: NodeId, least: u8) -> &mut Self {
        let (code, replaced): (&Routines, &[(NodeId, String)]) = (self.code, self.replaced);
        let node: &Node = code.node(id);
        if self.is_full() {
            return self;
        } else if let Some((_, text)) = replaced.iter().find(|own| own.0 == id) {
            let [open, close] = if least >= PREFIX && text.starts_with('-') {
                ["(", ")"]
            } else {
                ["", ""]
            };
            self.spared += text.len();
            return self.put(open).put(text).put(close);
        } else if matches!(node.form, Form::Peek | Form::Poke) {
            return heap::deeper(|| self.node(node.children[0], least));
        }
        let is_negative: bool = node.form == Form::Literal
            && node.text.contains(" -")
            && !node.text.starts_with(['s', 'c']);
        let is_loose: bool = self.tightness(node) < least || is_negative && least > PREFIX;
        self.put(if is_loose { "(" } else { "" });
        heap::deeper(|| _ = self.form(id, node));
        self.put(if is_loose { ")" } else { "" })
    }

    /// On one line, whatever its length.
    fn row(&mut self, [open, close]: [&str; 2], items: &[NodeId]) -> &mut Self {
        self.put(open);
        for (index, &item) in items.iter().enumerate() {
            self.put(if index == 0 { "" } else { ", " }).node(item, 0);
        }
        self.put(close)
    }

    fn list(&mut self, [open, close]: [&str; 2], items: &[NodeId]) -> &mut Self {
        let group: Group = if open.ends_with('[') {
            Group::Array
        } else {
            Group::Arguments
        };
        self.put(open)
            .open(group)
            .items(items, !close.starts_with(','))
            .put(close)
            .close()
    }

    fn items(&mut self, items: &[NodeId], takes_comma: bool) -> &mut Self {
        for (index, &item) in items.iter().enumerate() {
            match index {
                _ if self.is_full() => break,
                0 => self.mark(Mark::Break),
                _ => self.put(",").gap(),
            }
            .node(item, 0);
        }
        match items {
            [] => self,
            _ => self.mark(if takes_comma {
                Mark::EndOfItems
            } else {
                Mark::End
            }),
        }
    }

    /// The lines between braces, as part of the group that is open.
    fn lines(&mut self, items: &[NodeId]) -> &mut Self {
        for (index, &item) in items.iter().enumerate() {
            let is_statement: bool =
                matches!(self.code.node(item).form, Form::Statement | Form::Let);
            self.mark(if is_statement || index > 0 {
                Mark::Line
            } else {
                Mark::Break
            })
            .put(" ");
            let first: usize = self.marks.len();
            self.node(item, 0);
            // Only an `if` that gives a value may stay on one line.
            if let Some((_, own @ Mark::Open(Group::Choice))) = self
                .marks
                .get_mut(first)
                .filter(|_| index + 1 < items.len())
            {
                *own = Mark::Open(Group::Lines);
            }
        }
        if items.is_empty() {
            self
        } else {
            self.mark(Mark::End).put(" ")
        }
    }

    /// A body, in braces whatever its form. With a `choice`, it is a branch of that.
    fn block(&mut self, id: NodeId, choice: Option<NodeId>) -> &mut Self {
        let (node, only): (&Node, [NodeId; 1]) = (self.code.node(id), [id]);
        let is_plain: bool = node.form == Form::Block && node.text.is_empty();
        let items: &[NodeId] = if is_plain { &node.children } else { &only };
        self.put(" {");
        match choice {
            Some(choice) => self.enter(id, Some(choice)).lines(items).mark(Mark::Leave),
            None => self.lines(items),
        }
        .put("}")
    }

    fn enter(&mut self, body: NodeId, choice: Option<NodeId>) -> &mut Self {
        self.mark(Mark::Enter {
            body: body.0,
            choice: choice.map(|own| own.0),
        })
    }

    fn choice(&mut self, id: NodeId, all: &[NodeId]) -> &mut Self {
        let rest: Option<NodeId> = all.get(2).copied();
        let goes_on: bool = rest.is_some_and(|own| self.code.node(own).form == Form::If);
        let is_simple: bool = rest.is_some() && !goes_on && !self.out.ends_with(" else ");
        self.open(if is_simple {
            Group::Choice
        } else {
            Group::Lines
        })
        .after("if ", all.first(), 0)
        .mark(Mark::Brace)
        .block(all[1], Some(id));
        match rest {
            Some(rest) if goes_on => self
                .put(" else ")
                .enter(rest, None)
                .node(rest, 0)
                .mark(Mark::Leave),
            Some(rest) => self.put(" else").block(rest, Some(id)),
            None => self,
        }
        .close()
    }

    fn arms(&mut self, id: NodeId, all: &[NodeId]) -> &mut Self {
        self.open(Group::Lines)
            .after("match ", all.first(), 0)
            .mark(Mark::Brace)
            .put(" {");
        for (index, &arm) in all[1..].iter().enumerate() {
            let body: NodeId = *self.code.node(arm).children.last().unwrap_or(&arm);
            self.put(if index == 0 { "" } else { "," })
                .gap()
                .enter(body, Some(id))
                .node(arm, 0)
                .mark(Mark::Leave);
        }
        self.mark(Mark::End).put(" }").close()
    }

    /// The body of a closure or an arm.
    fn body(&mut self, group: fn(Body) -> Group, id: NodeId) -> &mut Self {
        let form: Form = self.code.node(id).form;
        let body: Body = if form == Form::Block {
            Body::Block
        } else if matches!(form, Form::Match | Form::Struct | Form::Loop) {
            Body::Braced
        } else {
            Body::Bare
        };
        self.open(group(body)).gap().node(id, 0).close()
    }

    fn value(&mut self, operator: &str, id: Option<&NodeId>, least: u8) -> &mut Self {
        match id {
            Some(&id) => self
                .put(operator)
                .open(Group::Value)
                .gap()
                .node(id, least)
                .close(),
            None => self,
        }
    }

    fn operators(&mut self, symbol: &'static str, all: &[NodeId], least: [u8; 2]) -> &mut Self {
        self.open(Group::Operators(symbol))
            .node(all[0], least[0])
            .gap()
            .put(symbol)
            .after(" ", all.last(), least[1])
            .close()
    }

    /// Begins a field or a method call, whose group the caller closes.
    fn link(&mut self, receiver: NodeId) -> &mut Self {
        self.open(Group::Chain)
            .node(receiver, POSTFIX)
            .mark(Mark::Break)
            .put(".")
    }

    fn label(&mut self, node: &Node) -> &mut Self {
        self.put(node.first_word())
            .put(if node.first_word().is_empty() {
                ""
            } else {
                ": "
            })
    }

    fn after(&mut self, word: &str, child: Option<&NodeId>, least: u8) -> &mut Self {
        match child {
            Some(&child) => self.put(word).node(child, least),
            None => self,
        }
    }
}
