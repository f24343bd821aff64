//! A whole program, in lines.

use cau_syntax::{Precedence, Strategy};

use super::marks::{Group, Mark};
use super::sheet::{self, SheetLine};
use super::sugar::{self, Receivers};
use super::{Item, Place, Printer, put, routine};
use crate::base::heap::Shared;
use crate::program::Program;
use crate::value::Scope;

/// The text of a longer program is cut, for its routines and for its block each.
const PROGRAM_BYTES: usize = 64 << 10;

/// What a program declares besides its code.
pub(crate) fn preamble(program: &Program) -> Vec<String> {
    let mut lines: Vec<String> = match program.strategy {
        Strategy::Value => Vec::new(),
        lazy @ (Strategy::Name | Strategy::Need) => vec![format!("#![strategy({})]", lazy.name())],
    };
    if program.sees_influence {
        lines.push("// History queries also see what reached a unit outside its trail.".into());
    }
    for [called, declared] in &program.aliases {
        lines.push(format!(
            "// To a query, `{called}` is another name of `{declared}`."
        ));
    }
    lines
}

/// The lines of each audited function and constant.
pub(crate) fn routines(program: &Program) -> Vec<Vec<SheetLine>> {
    let mut bytes: usize = PROGRAM_BYTES;
    let each = program.routines.definitions.iter().map(|&id| {
        let (text, marks) = routine::marked(&program.routines, id, bytes);
        bytes = bytes.saturating_sub(text.len());
        sheet::lines(&text, &marks)
    });
    each.collect()
}

/// Each `fn` item and then the main term, on one line and in lines.
pub(crate) fn terms(scope: &Shared<Scope>, receivers: &Receivers) -> Vec<(String, Vec<SheetLine>)> {
    let (program, place): (&Program, Place) = (&scope.program, Place::in_source(scope));
    let mut all: Vec<Vec<Item>> = Vec::new();
    for (name, (_, first)) in program.labels().items.iter().zip(&program.items) {
        let (parameters, body) = sugar::parameters(program, *first);
        let mut items: Vec<Item> = Vec::new();
        put!(items, Mark::Open(Group::Lines), "fn ", name, "(");
        place.parameters(&parameters, &mut items);
        let body: Item = Item::Term(place.clone(), body, Precedence::Block);
        put!(items, ") {", Mark::Break, " ", body);
        put!(items, Mark::End, " }", Mark::Close);
        all.push(items);
    }
    all.push(vec![Item::Term(place, Program::MAIN, Precedence::Block)]);
    let print = |items: Vec<Item>| {
        let mut printer: Printer<'_> = Printer {
            receivers: Some(receivers),
            marks: Some(Vec::new()),
            ..Printer::readable(PROGRAM_BYTES)
        };
        let text: String = printer.text(items);
        let lines: Vec<SheetLine> = sheet::lines(&text, &printer.marks.unwrap_or_default());
        (text, lines)
    };
    all.into_iter().map(print).collect()
}
