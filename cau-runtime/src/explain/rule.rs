//! A program laid out as rustfmt would, with its branches.

use std::sync::Arc;

use super::MarkedLine;
use crate::base::heap::Shared;
use crate::machine::watch::Site;
use crate::print::rule::{preamble, routines, terms};
use crate::print::{Receivers, SheetLine};
use crate::program::routine::NodeId;
use crate::program::{Program, TermId};
use crate::value::Scope;

/// A branch of an `if`, an arm, the `else` of a `let`, or the body of a loop.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    /// It is evaluated each time that the branch is taken.
    pub body: Site,
    /// The `if`, `match`, `let` or loop. Its count tells how often an absent `else` was taken.
    pub choice: Site,
}

#[derive(Default)]
pub(crate) struct RuleLine {
    /// In spaces.
    pub indent: usize,
    /// Its text, each piece with the body of the innermost branch that it stands in.
    pub pieces: Vec<(String, Option<Site>)>,
    /// The branches that begin on it. A short `if` has both of its own on one line.
    pub branches: Vec<Branch>,
}

impl RuleLine {
    fn of(line: SheetLine, site: fn(u32) -> Site) -> Self {
        let pieces = line.pieces.into_iter();
        let branch = |[body, choice]: [u32; 2]| Branch {
            body: site(body),
            choice: site(choice),
        };
        Self {
            indent: line.indent,
            pieces: pieces.map(|(text, body)| (text, body.map(site))).collect(),
            branches: line.branches.into_iter().map(branch).collect(),
        }
    }

    pub fn marked(self, count: impl Fn(Site) -> u32) -> MarkedLine {
        let pieces = self.pieces.into_iter();
        let branches = self.branches.iter();
        MarkedLine {
            indent: self.indent,
            pieces: pieces
                .map(|(text, body)| (text, body.map(|own| count(own) > 0)))
                .collect(),
            branches: branches
                .map(|own| (count(own.body), count(own.choice)))
                .collect(),
        }
    }

    /// With its indentation.
    pub fn text(&self) -> String {
        let pieces = self.pieces.iter().map(|piece| &*piece.0);
        " ".repeat(self.indent) + &pieces.collect::<String>()
    }
}

/// The audited functions, the `fn` items and then the block, with an empty line between any two.
pub(crate) fn lines(program: &Arc<Program>, receivers: &Receivers) -> Vec<RuleLine> {
    let scope: Shared<Scope> = Scope::shared(program.clone(), Vec::new());
    let plain = |text: String| RuleLine {
        pieces: vec![(text, None)],
        ..RuleLine::default()
    };
    let mut all: Vec<RuleLine> = preamble(program).into_iter().map(plain).collect();
    let mut add = |lines: Vec<SheetLine>, site: fn(u32) -> Site| {
        all.extend((!all.is_empty()).then(RuleLine::default));
        all.extend(lines.into_iter().map(|line| RuleLine::of(line, site)));
    };
    for lines in routines(program) {
        add(lines, |id| Site::Node(NodeId(id)));
    }
    for (_, lines) in terms(&scope, receivers) {
        add(lines, |id| Site::Term(TermId(id)));
    }
    all
}

/// The same, but with one line for each `fn` item and for the block.
pub(crate) fn text(program: &Arc<Program>) -> String {
    let scope: Shared<Scope> = Scope::shared(program.clone(), Vec::new());
    let mut all: Vec<String> = preamble(program);
    let lines = routines(program).into_iter().flatten();
    all.extend(lines.map(|line| RuleLine::of(line, |id| Site::Node(NodeId(id))).text()));
    let terms = terms(&scope, &Receivers::default()).into_iter();
    all.extend(terms.map(|(text, _)| text));
    all.join("\n")
}
