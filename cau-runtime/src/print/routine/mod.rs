//! Prints routines as Rust. Types and attributes are not part of a program, so they do not show.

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

    fn fields(&mut self, node: &Node, rest: &str) -> &mut Self {
        let names: Vec<&str> = shape::fields(&node.text).collect();
        self.name(node.first_word()).put(" {").open(Group::Fields);
        for (index, (name, &child)) in names.iter().zip(&node.children).enumerate() {
            let inner: &Node = self.code.node(child);
            let is_short: bool = matches!(inner.form, Form::Var | Form::BindPattern)
                && *inner.text == **name
                && self.replaced.iter().all(|own| own.0 != child);
            self.put(if index == 0 { "" } else { "," }).gap();
            if !is_short {
                self.name(name).put(": ");
            }
            self.node(child, 0);
        }
        let base: Option<&NodeId> = node.children.get(names.len());
        if base.is_some() || !rest.is_empty() {
            let comma: &str = if names.is_empty() { "" } else { "," };
            self.put(comma)
                .gap()
                .put(rest)
                .after("..", base, 0)
                .mark(Mark::End);
        } else if !names.is_empty() {
            self.mark(Mark::EndOfItems);
        }
        self.put(" }").close()
    }

    fn callee(&mut self, node: &Node) -> &mut Self {
        let code: &Routines = self.code;
        match node.target() {
            Some(Target::Defined(index, _)) => {
                self.name(code.definition(*index).map_or("", |own| &own.1.path))
            }
            Some(Target::Standard(own)) if &*own.name == "Box" => self.put("Box::new"),
            Some(Target::Standard(own)) if &*own.name == "note" => self.put("note"),
            Some(Target::Standard(own)) => self.put(own.owner.sort.name()).put("::").put(&own.name),
            Some(Target::Host { .. } | Target::Constructor(_)) | None => self.name(method(node)),
        }
    }

    fn form(&mut self, id: NodeId, node: &Node) -> &mut Self {
        let all: &[NodeId] = &node.children;
        let (last, before): (Option<&NodeId>, &[NodeId]) = all
            .split_last()
            .map_or((None, &[]), |own| (Some(own.0), own.1));
        let standard = node.target().and_then(|own| {
            if let Target::Standard(own) = own {
                Some(own)
            } else {
                None
            }
        });
        match node.form {
            Form::Function => self
                .put("fn ")
                .name(node.first_word())
                .put("(")
                .open(Group::Parameters)
                .items(before, true)
                .put(")")
                .close()
                .open(Group::Lines)
                .block(node.last_child(), None)
                .close(),
            Form::Constant => self
                .put("const ")
                .name(node.first_word())
                .value(" =", last, 0)
                .put(";"),
            Form::Literal => match &node.meaning {
                #[cfg(feature = "decimal")]
                Meaning::Literal(crate::program::Literal::Decimal(own)) => {
                    self.put(&format!("dec!({own})"))
                }
                Meaning::Literal(own) if !node.text.starts_with("f32") => {
                    self.put(&readable(&Val::from(own), self.bytes))
                }
                Meaning::None if node.first_word() == "input" => self.put(&node.text),
                Meaning::None => self.put("…"),
                Meaning::Literal(_)
                | Meaning::Integer(..)
                | Meaning::Definition(_)
                | Meaning::Slot(_)
                | Meaning::Captures(..)
                | Meaning::Jump(_)
                | Meaning::Construction(_)
                | Meaning::Target(_) => self.put(&node.text["int ".len()..]),
            },
            Form::Tuple | Form::TuplePattern => {
                self.list(["(", if all.len() == 1 { ",)" } else { ")" }], all)
            }
            Form::Array | Form::ListPattern => {
                self.list([if node.text.is_empty() { "[" } else { "vec![" }, "]"], all)
            }
            Form::Repeat => self
                .put(if node.text.is_empty() { "[" } else { "vec![" })
                .node(all[0], 0)
                .after("; ", last, 0)
                .put("]"),
            Form::Map => {
                self.put("{");
                for (index, pair) in all.chunks(2).enumerate() {
                    self.put(if index == 0 { "" } else { ", " })
                        .node(pair[0], 0)
                        .after(": ", pair.last(), 0);
                }
                self.put("}")
            }
            Form::Struct => self.fields(node, ""),
            Form::FieldsPattern => self.fields(node, ".."),
            Form::Range | Form::RangePattern => {
                let bounds: &str = node.text.split(' ').next().unwrap_or_default();
                self.after("", all.first().filter(|_| bounds.starts_with('a')), OR);
                self.put(bounds.trim_matches(['a', 'b'])).after(
                    "",
                    last.filter(|_| bounds.ends_with('b')),
                    OR,
                )
            }
            Form::Closure => self
                .row(
                    [if node.text.is_empty() { "|" } else { "move |" }, "|"],
                    before,
                )
                .body(Group::Closure, node.last_child()),
            Form::Var => self.name(&node.text),
            Form::Field => self.link(all[0]).name(&node.text).close(),
            Form::Deref => self.after("*", last, PREFIX),
            Form::Borrow | Form::RefPattern => self.after("&", last, PREFIX),
            Form::BorrowMut => self.after("&mut ", last, PREFIX),
            Form::Peek | Form::Poke | Form::IsPattern => self.node(all[0], 0),
            Form::Assign => self.node(all[0], RANGE).value(" =", last, JUMP),
            Form::Block => self
                .label(node)
                .put("{")
                .open(Group::Lines)
                .lines(all)
                .put("}")
                .close(),
            Form::Statement => self.node(all[0], 0).put(";"),
            Form::Let => {
                self.after("let ", all.first(), 0)
                    .value(" =", all.get(1), 0);
                if let Some(&otherwise) = all.get(2) {
                    self.open(Group::Lines)
                        .put(" else")
                        .block(otherwise, Some(id))
                        .close();
                }
                self.put(";")
            }
            Form::If => self.choice(id, all),
            Form::Test => self
                .after("let ", all.first(), 0)
                .after(" = ", last, AND + 1),
            Form::And => self.operators("&&", all, [AND; 2]),
            Form::Or => self.operators("||", all, [OR; 2]),
            Form::Match => self.arms(id, all),
            Form::Arm => self
                .node(all[0], 0)
                .after(" if ", before.get(1), 0)
                .put(" =>")
                .body(Group::Arm, node.last_child()),
            Form::Matches => self
                .put("matches!(")
                .open(Group::Arguments)
                .mark(Mark::Break)
                .node(all[0], 0)
                .put(",")
                .gap()
                .node(all[1], 0)
                .after(" if ", all.get(2), 0)
                .mark(Mark::End)
                .put(")")
                .close(),
            Form::Loop => self
                .open(Group::Lines)
                .label(node)
                .put("loop")
                .block(all[0], None)
                .close(),
            Form::While => self
                .open(Group::Lines)
                .label(node)
                .after("while ", all.first(), 0)
                .mark(Mark::Brace)
                .block(all[1], Some(id))
                .close(),
            Form::For => self
                .open(Group::Lines)
                .label(node)
                .after("for ", all.first(), 0)
                .after(" in ", all.get(1), 0)
                .mark(Mark::Brace)
                .block(all[2], Some(id))
                .close(),
            Form::Break | Form::Continue | Form::Return => self
                .put(node.form.name())
                .put(if node.text.is_empty() { "" } else { " " })
                .put(&node.text)
                .after(" ", last, JUMP),
            Form::Await => self.link(all[0]).put("await").close(),
            Form::Async => self.row(["async { … ", " }"], all),
            Form::Try => self.node(all[0], POSTFIX).put("?"),
            Form::Assert => self
                .name(node.first_word())
                .list(["!(", if all.is_empty() { "…)" } else { ")" }], all),
            Form::Path => self.callee(node),
            Form::Call => self.callee(node).list(["(", ")"], all),
            Form::Method => self
                .link(all[0])
                .name(method(node))
                .list(["(", ")"], &all[1..])
                .close(),
            Form::Infix => {
                let (symbol, tightness): (&str, u8) = operator(method(node));
                // After a cast, `<` would begin the arguments of its type.
                let is_after_cast: bool =
                    symbol.starts_with('<') && self.code.node(all[0]).form == Form::Cast;
                let left: u8 = if is_after_cast {
                    PREFIX
                } else {
                    tightness + u8::from(cau_syntax::is_comparison(method(node)))
                };
                self.operators(symbol, all, [left, tightness + 1])
            }
            Form::Prefix => self.after(operator(method(node)).0, last, PREFIX),
            Form::Compound => self
                .node(all[0], RANGE)
                .put(" ")
                .put(operator(method(node)).0)
                .value("=", last, JUMP),
            Form::Index => self.node(all[0], POSTFIX).after("[", last, 0).put("]"),
            Form::Cast => self
                .node(all[0], CAST)
                .put(" as ")
                .put(standard.map_or("_", |own| own.result.sort.name())),
            Form::Macro if standard.is_none() && method(node) != "format" => {
                let tokens: String = super::escaped(
                    node.text.splitn(3, ' ').nth(2).unwrap_or_default(),
                    self.bytes,
                );
                self.name(method(node)).put("!(").put(&tokens).put(")")
            }
            Form::Macro => {
                let first: String = standard.map_or_else(
                    || {
                        super::escaped(
                            node.text.splitn(3, ' ').nth(2).unwrap_or_default(),
                            self.bytes,
                        )
                    },
                    |own| quoted(&own.template, self.bytes),
                );
                self.name(method(node))
                    .put("!(")
                    .open(Group::Arguments)
                    .mark(Mark::Break)
                    .put(&first);
                for &argument in all {
                    self.put(",").gap().node(argument, 0);
                }
                self.mark(Mark::End).put(")").close()
            }
            Form::Apply => self.node(all[0], POSTFIX).list(["(", ")"], &all[1..]),
            Form::AnyPattern => self.put("_"),
            Form::RestPattern => self.put(".."),
            Form::BindPattern => {
                let mode: &str = node.text.split_once(' ').map_or("", |own| own.1);
                self.put(mode)
                    .put(if mode.is_empty() { "" } else { " " })
                    .name(node.first_word())
                    .after(" @ ", last, RANGE)
            }
            Form::VariantPattern => self
                .name(&node.text)
                .list(if all.is_empty() { [""; 2] } else { ["(", ")"] }, all),
            Form::EitherPattern => all[1..].iter().fold(self.node(all[0], 0), |own, case| {
                own.after(" | ", Some(case), 0)
            }),
        }
    }
}
