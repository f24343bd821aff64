//! Breaks printed code into lines, by rustfmt's default widths.

use super::marks::{Body, Group, Mark};

const LINE_WIDTH: usize = 100;
/// The most that several arguments, items or links take on one line.
const LIST_WIDTH: usize = 60;
const CHOICE_WIDTH: usize = 50;
const FIELDS_WIDTH: usize = 18;
/// Items up to this width share the lines of a broken array.
const SHORT_ITEM: usize = 10;
const INDENT: usize = 4;
/// Deeper code is indented no further.
const MAX_INDENT: usize = 20 * INDENT;

/// Terms and nodes are given by their numbers.
#[derive(Default)]
pub(crate) struct SheetLine {
    pub indent: usize,
    /// Its text, each piece with the body of the innermost branch that it stands in.
    pub pieces: Vec<(String, Option<u32>)>,
    /// The branches that begin on it: each one's body, and what chooses it.
    pub branches: Vec<[u32; 2]>,
}

/// A group, measured in bytes of the unbroken text.
struct Span {
    group: Group,
    start: usize,
    end: usize,
    /// Where the line can next be broken after it.
    reach: usize,
    breaks: Vec<usize>,
    /// The first place where it or a group inside can be broken.
    first_break: Option<usize>,
    last_child: Option<usize>,
    /// Whether it takes several lines wherever it stands, and whether it does before its last child.
    is_tall: bool,
    is_head_tall: bool,
    is_broken: bool,
    /// The indentation of its first line.
    base: usize,
}

impl Span {
    fn is_too_wide(&self) -> bool {
        let inside: usize = self.end - self.breaks.first().unwrap_or(&self.start);
        let is_list: bool = self.breaks.len() > 1;
        match self.group {
            Group::Lines => true,
            Group::Choice => self.end - self.start > CHOICE_WIDTH,
            Group::Fields => inside > FIELDS_WIDTH + "  }".len(),
            Group::Arguments | Group::Array => is_list && inside > LIST_WIDTH + ")".len(),
            Group::Chain => is_list && self.end - self.start > LIST_WIDTH,
            Group::Top
            | Group::Braces
            | Group::Parameters
            | Group::Operators(_)
            | Group::Value
            | Group::Closure(_)
            | Group::Arm(_) => false,
        }
    }

    /// Where the item after this break ends.
    fn end_of_item(&self, offset: usize) -> usize {
        let next: usize = self.breaks.partition_point(|&own| own <= offset);
        self.breaks.get(next).copied().unwrap_or(self.end)
    }

    fn has_short_items(&self) -> bool {
        let is_short = |&start: &usize| self.end_of_item(start) - start <= SHORT_ITEM + ", ".len();
        self.group == Group::Array && self.breaks.iter().all(is_short)
    }
}

/// The groups, and the marks that still count, each with its group.
fn measure(length: usize, marks: &[(usize, Mark)]) -> (Vec<Span>, Vec<(usize, Mark, usize)>) {
    let mut spans: Vec<Span> = Vec::new();
    let mut kept: Vec<(usize, Mark, usize)> = Vec::new();
    // A group stands here again for each one that is merged into it.
    let mut open: Vec<usize> = Vec::new();
    // Text that was cut leaves groups open.
    let closing = std::iter::repeat_n((length, Mark::Close), marks.len() + 1);
    let all = [(0, Mark::Open(Group::Top))].into_iter();
    for (offset, mark) in all.chain(marks.iter().copied()).chain(closing) {
        let top: Option<usize> = open.last().copied();
        if let Mark::Open(group) = mark {
            let continues = |&own: &usize| spans[own].group == group && spans[own].start == offset;
            if let (Group::Chain | Group::Operators(_), Some(own)) = (group, top.filter(continues))
            {
                open.push(own);
                continue;
            }
            open.push(spans.len());
            kept.push((offset, mark, spans.len()));
            spans.push(Span {
                group,
                start: offset,
                end: length,
                reach: length,
                breaks: Vec::new(),
                first_break: None,
                last_child: None,
                is_tall: false,
                is_head_tall: false,
                is_broken: false,
                base: 0,
            });
            continue;
        }
        let Some(own) = top else { break };
        if let Mark::Break | Mark::Line = mark {
            spans[own].breaks.push(offset);
            spans[own].first_break.get_or_insert(offset);
            spans[own].is_tall |= mark == Mark::Line;
        } else if mark == Mark::Close {
            open.pop();
            if open.last() == Some(&own) {
                continue;
            }
            spans[own].end = offset;
            spans[own].is_tall |= spans[own].is_too_wide();
            let (is_tall, first_break) = (spans[own].is_tall, spans[own].first_break);
            if let Some(parent) = open.last().map(|&parent| &mut spans[parent]) {
                (parent.is_head_tall, parent.last_child) = (parent.is_tall, Some(own));
                parent.is_tall |= is_tall;
                parent.first_break = parent.first_break.or(first_break);
            }
        }
        kept.push((offset, mark, own));
    }
    let mut reach: usize = length;
    for &(offset, mark, own) in kept.iter().rev() {
        match mark {
            Mark::Break | Mark::Line | Mark::End | Mark::EndOfItems => reach = offset,
            Mark::Close => spans[own].reach = reach,
            Mark::Open(_) | Mark::Brace | Mark::Enter { .. } | Mark::Leave => {}
        }
    }
    (spans, kept)
}

struct Sheet {
    spans: Vec<Span>,
    lines: Vec<SheetLine>,
    line: SheetLine,
    column: usize,
    /// The bodies of the branches that are open.
    within: Vec<u32>,
}

impl Sheet {
    fn write(&mut self, text: &str) {
        let is_first: bool = self.line.pieces.is_empty();
        let text: &str = if is_first { text.trim_start() } else { text };
        let within: Option<u32> = self.within.last().copied();
        self.column += text.len();
        match self.line.pieces.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.1 == within => last.0 += text,
            _ => self.line.pieces.push((text.into(), within)),
        }
    }

    fn new_line(&mut self, indent: usize) {
        if !self.line.pieces.is_empty() {
            self.lines.push(std::mem::take(&mut self.line));
        }
        self.line.indent = indent.min(MAX_INDENT);
        self.column = self.line.indent;
    }

    /// Whether the group can stay on its line while its last child is broken.
    fn can_hug(&self, own: &Span) -> bool {
        let (Some(last), Some(&start)) = (own.last_child, own.breaks.last()) else {
            return false;
        };
        let last: &Span = &self.spans[last];
        let head: usize = last.first_break.unwrap_or(last.end) - own.start;
        let (is_only, is_bracketed): (bool, bool) = (
            own.breaks.len() == 1,
            matches!(
                last.group,
                Group::Lines | Group::Arguments | Group::Array | Group::Fields
            ),
        );
        let may_end_it: bool = if own.group == Group::Chain {
            let is_long: bool = self.line.indent + INDENT + own.reach - start > LINE_WIDTH;
            is_only || last.is_tall || is_long
        } else {
            matches!(last.group, Group::Closure(_)) || is_only && is_bracketed
        };
        let is_at_end: bool = last.start >= start && last.end + ")".len() >= own.end;
        let is_head_short: bool = (is_only || head <= LIST_WIDTH) && !own.is_head_tall;
        may_end_it && is_at_end && is_head_short && self.column + head <= LINE_WIDTH
    }

    fn open(&mut self, index: usize) {
        let own: &Span = &self.spans[index];
        let width: usize = own.reach - own.start;
        let is_flat: bool = !own.is_tall && self.column + width <= LINE_WIDTH;
        let may_hug: bool = matches!(own.group, Group::Arguments | Group::Array | Group::Chain);
        let is_broken: bool = match own.group {
            _ if is_flat => false,
            _ if may_hug && self.can_hug(own) => {
                if let Some(last) = own.last_child {
                    self.spans[last].is_tall = true;
                }
                false
            }
            Group::Value => !own.is_tall && self.line.indent + INDENT + width <= LINE_WIDTH + 1,
            Group::Closure(body) | Group::Arm(body) => body == Body::Bare,
            Group::Chain => own.breaks.len() > 1 || !own.is_tall,
            Group::Top
            | Group::Lines
            | Group::Braces
            | Group::Choice
            | Group::Parameters
            | Group::Arguments
            | Group::Array
            | Group::Fields
            | Group::Operators(_) => true,
        };
        let own: &mut Span = &mut self.spans[index];
        (own.is_broken, own.base) = (is_broken, self.line.indent);
        // It is measured once, and not at each item.
        if own.group == Group::Array && !own.has_short_items() {
            own.group = Group::Arguments;
        }
    }

    fn inner_break(&mut self, index: usize, offset: usize) {
        let own: &Span = &self.spans[index];
        let (group, base, is_first) = (own.group, own.base, own.breaks.first() == Some(&offset));
        let stays: bool = if group == Group::Array {
            !is_first && self.column + own.end_of_item(offset) - offset < LINE_WIDTH
        } else {
            group == Group::Chain && is_first && self.column <= base + INDENT
        };
        if !own.is_broken || stays {
            return;
        }
        if let Group::Closure(_) | Group::Arm(_) = group {
            self.write(" {");
        }
        self.new_line(base + if group == Group::Top { 0 } else { INDENT });
    }

    fn take(&mut self, offset: usize, mark: Mark, index: usize) {
        let Span {
            group,
            base,
            is_broken,
            ..
        } = self.spans[index];
        match mark {
            Mark::Open(_) => self.open(index),
            Mark::Break | Mark::Line => self.inner_break(index, offset),
            Mark::End | Mark::EndOfItems if is_broken => {
                self.write(if mark == Mark::End { "" } else { "," });
                self.new_line(base);
            }
            Mark::Brace if self.line.indent > base => self.new_line(base),
            Mark::End | Mark::EndOfItems | Mark::Brace => {}
            Mark::Close if is_broken && matches!(group, Group::Closure(_) | Group::Arm(_)) => {
                self.new_line(base);
                self.write("}");
            }
            Mark::Close if matches!(group, Group::Arm(Body::Bare | Body::Braced)) => {
                self.write(",")
            }
            Mark::Close => {}
            Mark::Enter { body, choice } => {
                self.within.push(body);
                let branch: Option<[u32; 2]> = choice.map(|choice| [body, choice]);
                self.line.branches.extend(branch);
            }
            Mark::Leave => _ = self.within.pop(),
        }
    }
}

pub(super) fn lines(text: &str, marks: &[(usize, Mark)]) -> Vec<SheetLine> {
    let (spans, marks) = measure(text.len(), marks);
    let mut sheet: Sheet = Sheet {
        spans,
        lines: Vec::new(),
        line: SheetLine::default(),
        column: 0,
        within: Vec::new(),
    };
    let (mut written, mut follows_arm): (usize, bool) = (0, false);
    for (offset, mark, index) in marks {
        let piece: &str = text.get(written..offset).unwrap_or_default();
        // An arm has written its own comma, if it needs one.
        sheet.write(
            piece
                .strip_prefix(',')
                .filter(|_| follows_arm)
                .unwrap_or(piece),
        );
        let ends_arm: bool =
            mark == Mark::Close && matches!(sheet.spans[index].group, Group::Arm(_));
        (written, follows_arm) = (offset, ends_arm || follows_arm && piece.is_empty());
        sheet.take(offset, mark, index);
    }
    sheet.new_line(0);
    sheet.lines
}
