//! Prints routines as Rust. Types and attributes are not part of a program, so they do not show.

use cau_syntax::{Form, OPERATORS};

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
    /// `None` keeps it on one line.
    indent: Option<usize>,
}

/// On one line, cut after so many bytes.
pub(crate) fn code(
    code: &Routines,
    id: NodeId,
    replaced: &[(NodeId, String)],
    bytes: usize,
) -> String {
    Printer {
        code,
        replaced,
        out: String::new(),
        bytes,
        indent: None,
    }
    .finish(id)
}

/// Every definition, with a line for each statement.
#[cfg(feature = "records")]
pub(crate) fn definitions(code: &Routines, bytes: usize) -> String {
    let mut text: String = String::new();
    for &id in &code.definitions {
        let bytes: usize = bytes.saturating_sub(text.len());
        text += &Printer {
            code,
            replaced: &[],
            out: String::new(),
            bytes,
            indent: Some(0),
        }
        .finish(id);
        text.push('\n');
    }
    text
}

fn operator(method: &str) -> (&'static str, u8) {
    let found = OPERATORS
        .iter()
        .find(|own| own.0 == method.trim_end_matches("_assign"));
    found.map_or(("?", 0), |own| (own.1, own.2))
}

/// The method that the source called it by.
fn method(node: &Node) -> &str {
    match node.target() {
        Some(Target::Defined(_, name) | Target::Host { path: name, .. }) => name,
        Some(Target::Standard(own)) => &own.name,
        Some(Target::Constructor(own)) => shape::variant(own.text()),
        None => "",
    }
}

impl Printer<'_> {
    fn finish(mut self, id: NodeId) -> String {
        self.node(id, 0);
        let shown: &str = prefix(&self.out, self.bytes);
        format!(
            "{shown}{}",
            if shown.len() < self.out.len() {
                "…"
            } else {
                ""
            }
        )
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
        if self.out.len() > self.bytes {
            return self;
        } else if let Some((_, text)) = replaced.iter().find(|own| own.0 == id) {
            let [open, close] = if least >= PREFIX && text.starts_with('-') {
                ["(", ")"]
            } else {
                ["", ""]
            };
            return self.put(open).put(text).put(close);
        } else if matches!(node.form, Form::Peek | Form::Poke) {
            return heap::deeper(|| self.node(node.children[0], least));
        }
        let is_negative: bool = node.form == Form::Literal
            && node.text.contains(" -")
            && !node.text.starts_with(['s', 'c']);
        let is_loose: bool = self.tightness(node) < least || is_negative && least > PREFIX;
        self.put(if is_loose { "(" } else { "" });
        heap::deeper(|| _ = self.form(node));
        self.put(if is_loose { ")" } else { "" })
    }

    fn list(&mut self, [open, close]: [&str; 2], items: &[NodeId]) -> &mut Self {
        self.put(open);
        for (index, &item) in items.iter().enumerate() {
            self.put(if index == 0 { "" } else { ", " }).node(item, 0);
        }
        self.put(close)
    }

    fn lines(&mut self, items: &[NodeId], after: &str) -> &mut Self {
        let outer: Option<usize> = self.indent;
        let gap = |indent: Option<usize>| {
            indent.map_or(" ".into(), |own| {
                format!("\n{}", "    ".repeat(own.min(20)))
            })
        };
        self.indent = outer.map(|own| own + 1);
        self.put("{");
        for &item in items {
            self.put(&gap(self.indent)).node(item, 0).put(after);
        }
        self.indent = outer;
        self.put(&if items.is_empty() {
            String::new()
        } else {
            gap(outer)
        })
        .put("}")
    }

    /// A body, in braces whatever its form.
    fn block(&mut self, id: NodeId) -> &mut Self {
        let node: &Node = self.code.node(id);
        if node.form == Form::Block && node.text.is_empty() {
            self.node(id, 0)
        } else {
            self.lines(&[id], "")
        }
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
        self.name(node.first_word()).put(" { ");
        for (index, (name, &child)) in names.iter().zip(&node.children).enumerate() {
            let inner: &Node = self.code.node(child);
            let is_short: bool = matches!(inner.form, Form::Var | Form::BindPattern)
                && *inner.text == **name
                && self.replaced.iter().all(|own| own.0 != child);
            self.put(if index == 0 { "" } else { ", " });
            if !is_short {
                self.name(name).put(": ");
            }
            self.node(child, 0);
        }
        let comma: &str = if names.is_empty() { "" } else { ", " };
        self.after(&format!("{comma}.."), node.children.get(names.len()), 0);
        self.put(if rest.is_empty() { "" } else { comma })
            .put(rest)
            .put(" }")
    }

    fn callee(&mut self, node: &Node) -> &mut Self {
        let code: &Routines = self.code;
        match node.target() {
            Some(Target::Defined(index, _)) => {
                self.name(code.definition(*index).map_or("", |own| &own.1.path))
            }
            Some(Target::Standard(own)) if &*own.name == "Box" => self.put("Box::new"),
            Some(Target::Standard(own)) => self.put(own.owner.sort.name()).put("::").put(&own.name),
            Some(Target::Host { .. } | Target::Constructor(_)) | None => self.name(method(node)),
        }
    }

    fn form(&mut self, node: &Node) -> &mut Self {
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
                .list(["(", ") "], before)
                .block(node.last_child()),
            Form::Constant => self
                .put("const ")
                .name(node.first_word())
                .put(" = ")
                .node(all[0], 0)
                .put(";"),
            Form::Literal => match &node.meaning {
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
                self.after("", all.first().filter(|_| node.text.starts_with('a')), OR);
                self.put(node.text.trim_matches(['a', 'b'])).after(
                    "",
                    last.filter(|_| node.text.ends_with('b')),
                    OR,
                )
            }
            Form::Closure => self
                .list(
                    [if node.text.is_empty() { "|" } else { "move |" }, "| "],
                    before,
                )
                .after("", last, 0),
            Form::Var => self.name(&node.text),
            Form::Field => self.node(all[0], POSTFIX).put(".").name(&node.text),
            Form::Deref => self.after("*", last, PREFIX),
            Form::Borrow | Form::RefPattern => self.after("&", last, PREFIX),
            Form::BorrowMut => self.after("&mut ", last, PREFIX),
            Form::Peek | Form::Poke | Form::IsPattern => self.node(all[0], 0),
            Form::Assign => self.node(all[0], RANGE).after(" = ", last, JUMP),
            Form::Block => self.label(node).lines(all, ""),
            Form::Statement => self.node(all[0], 0).put(";"),
            Form::Let => self
                .after("let ", all.first(), 0)
                .after(" = ", all.get(1), 0)
                .after(" else ", all.get(2), 0)
                .put(";"),
            Form::If => self
                .after("if ", all.first(), 0)
                .put(" ")
                .block(all[1])
                .after(" else ", all.get(2), 0),
            Form::Test => self
                .after("let ", all.first(), 0)
                .after(" = ", last, AND + 1),
            Form::And => self.node(all[0], AND).after(" && ", last, AND),
            Form::Or => self.node(all[0], OR).after(" || ", last, OR),
            Form::Match => self
                .after("match ", all.first(), 0)
                .put(" ")
                .lines(&all[1..], ","),
            Form::Arm => self
                .node(all[0], 0)
                .after(" if ", before.get(1), 0)
                .after(" => ", last, 0),
            Form::Matches => self
                .list(["matches!(", ""], &all[..2])
                .after(" if ", all.get(2), 0)
                .put(")"),
            Form::Loop => self.label(node).put("loop ").block(all[0]),
            Form::While => self
                .label(node)
                .after("while ", all.first(), 0)
                .put(" ")
                .block(all[1]),
            Form::For => self
                .label(node)
                .after("for ", all.first(), 0)
                .after(" in ", all.get(1), 0)
                .put(" ")
                .block(all[2]),
            Form::Break | Form::Continue | Form::Return => self
                .put(node.form.name())
                .put(if node.text.is_empty() { "" } else { " " })
                .put(&node.text)
                .after(" ", last, JUMP),
            Form::Await => self.node(all[0], POSTFIX).put(".await"),
            Form::Async => self.list(["async { … ", " }"], all),
            Form::Try => self.node(all[0], POSTFIX).put("?"),
            Form::Assert => self
                .name(node.first_word())
                .list(["!(", if all.is_empty() { "…)" } else { ")" }], all),
            Form::Path => self.callee(node),
            Form::Call => self.callee(node).list(["(", ")"], all),
            Form::Method => self
                .node(all[0], POSTFIX)
                .put(".")
                .name(method(node))
                .list(["(", ")"], &all[1..]),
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
                self.node(all[0], left)
                    .put(" ")
                    .put(symbol)
                    .after(" ", last, tightness + 1)
            }
            Form::Prefix => self.after(operator(method(node)).0, last, PREFIX),
            Form::Compound => self
                .node(all[0], RANGE)
                .put(" ")
                .put(operator(method(node)).0)
                .after("= ", last, JUMP),
            Form::Index => self.node(all[0], POSTFIX).after("[", last, 0).put("]"),
            Form::Cast => self
                .node(all[0], CAST)
                .put(" as ")
                .put(standard.map_or("_", |own| own.result.sort.name())),
            Form::Macro => {
                let first: String =
                    standard.map_or("…".into(), |own| quoted(&own.template, self.bytes));
                self.name(method(node))
                    .put("!(")
                    .put(&first)
                    .list([if all.is_empty() { "" } else { ", " }, ")"], all)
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
