//! What each form of a routine is written as.

use cau_syntax::Form;

use super::*;

impl Printer<'_> {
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

    pub(super) fn form(&mut self, id: NodeId, node: &Node) -> &mut Self {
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
                let tokens: String = crate::print::escaped(
                    node.text.splitn(3, ' ').nth(2).unwrap_or_default(),
                    self.bytes,
                );
                self.name(method(node)).put("!(").put(&tokens).put(")")
            }
            Form::Macro => {
                let first: String = standard.map_or_else(
                    || {
                        crate::print::escaped(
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
