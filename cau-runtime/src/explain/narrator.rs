//! Watches a replay and keeps the lines that will be shown. The rest is counted and let go.

use cau_syntax::Notation;

use super::Options;
use super::deferred::Deferred;
use super::line::{Content, Ending, Hidden, Line, Role, ShownStep, hidden_at_end};
use crate::base::heap::Shared;
use crate::machine::watch::{Event, Told, Topic, Watcher};
use crate::program::{Delay, Kind, Name, Program, TermId};
use crate::value::{Env, Scope, Val};

/// Of a step's many children, this many at the end stay visible.
const KEPT_AT_END: usize = 2;
/// A step shows one repetition for each this many of the other children that it shows.
const STEPS_PER_CALL: usize = 6;
const MAX_OPERANDS: usize = 24;

/// A step that has begun and not ended. The first stands for the whole run.
#[derive(Default)]
struct Open {
    line: usize,
    height: usize,
    is_call: bool,
    /// How many calls are open, up to and including this one.
    depth: usize,
    calls: usize,
    children: usize,
    /// Once it has too many children: the line that counts the hidden ones, and where each of
    /// those after it starts.
    overflow: Option<(usize, Vec<usize>)>,
}

/// A value that is awaited without a line of its own.
enum Awaited {
    Operand { line: usize, term: TermId },
    HiddenNote(Name),
}

pub(super) struct Narrator {
    options: Options,
    lines: Vec<Line>,
    open: Vec<Open>,
    awaited: Vec<(usize, Awaited)>,
    /// While steps are only counted: the height at which that ends, and the count.
    hiding: Option<(usize, Hidden)>,
    clock: u64,
    pub deferred: Deferred,
}

impl Narrator {
    pub fn new(options: Options) -> Self {
        let (lines, awaited, deferred) = Default::default();
        Self {
            options,
            lines,
            open: vec![Open::default()],
            awaited,
            hiding: None,
            clock: 0,
            deferred,
        }
    }

    pub fn finish(mut self) -> (Vec<Line>, Deferred) {
        self.stop_hiding();
        (self.lines, self.deferred)
    }

    fn top(&mut self) -> &mut Open {
        self.open
            .last_mut()
            .expect("the run itself is never closed")
    }

    fn shown(&mut self, line: usize) -> Option<&mut ShownStep> {
        if let Content::Shown(shown) = &mut self.lines.get_mut(line)?.content {
            Some(shown)
        } else {
            None
        }
    }

    fn begin(&mut self, role: Role, scope: &Shared<Scope>, term: TermId, env: Env, height: usize) {
        let is_call = matches!(role, Role::Call | Role::Forced | Role::Routine(Topic::Call));
        self.make_room(is_call || role == Role::Routine(Topic::Round));
        let depth = self.top().depth + usize::from(is_call);
        let shown = ShownStep {
            role,
            scope: scope.clone(),
            term,
            env,
            operands: Vec::new(),
            ending: Ending::Unfinished,
        };
        self.lines.push(Line {
            level: self.open.len() - 1,
            time: self.clock,
            content: Content::Shown(shown),
        });
        self.open.push(Open {
            line: self.lines.len() - 1,
            height,
            is_call,
            depth,
            ..Open::default()
        });
    }

    /// Keeps the first and the last children of the open step, and hides those in between.
    fn make_room(&mut self, is_call: bool) {
        let (width, level, time) = (self.options.width, self.open.len() - 1, self.clock);
        let parent = self
            .open
            .last_mut()
            .expect("the run itself is never closed");
        parent.children += 1;
        parent.calls += usize::from(is_call);
        if parent.overflow.is_none()
            && (parent.children > width || parent.calls > width.div_ceil(STEPS_PER_CALL))
        {
            hidden_at_end(&mut self.lines, level, time);
            parent.overflow = Some((self.lines.len() - 1, Vec::new()));
        }
        let Some((count, starts)) = &mut parent.overflow else {
            return;
        };
        starts.push(self.lines.len());
        if starts.len() > KEPT_AT_END {
            let oldest = starts.remove(0)..starts[0];
            starts.iter_mut().for_each(|start| *start -= oldest.len());
            let evicted: Vec<Line> = self.lines.drain(oldest).collect();
            if let Content::Hidden(hidden) = &mut self.lines[*count].content {
                evicted
                    .into_iter()
                    .for_each(|line| hidden.absorb(line.content));
            }
        }
    }

    fn end(&mut self, ending: Ending) {
        if let Some(open) = self.open.pop()
            && let Some(shown) = self.shown(open.line)
        {
            shown.ending = ending;
        }
    }

    fn stop_hiding(&mut self) {
        if let Some((_, hidden)) = self.hiding.take().filter(|hiding| !hiding.1.is_empty()) {
            hidden_at_end(&mut self.lines, self.open.len() - 1, self.clock)
                .absorb(Content::Hidden(hidden));
        }
    }

    fn enter(&mut self, scope: &Shared<Scope>, term: TermId, height: usize) {
        let program: &Program = &scope.program;
        if let Some((_, hidden)) = &mut self.hiding {
            match program.kind(term) {
                Kind::Note(step) => self
                    .awaited
                    .push((height, Awaited::HiddenNote(step.name.clone()))),
                Kind::Host { routine, .. } => hidden.answers += u64::from(routine.is_none()),
                Kind::Let(_) | Kind::Open(..) | Kind::If | Kind::Match => hidden.others += 1,
                Kind::Literal(_)
                | Kind::Var { .. }
                | Kind::Input(_)
                | Kind::Item(_)
                | Kind::Lam(_)
                | Kind::Apply
                | Kind::Unit(_)
                | Kind::Inspect(_)
                | Kind::History
                | Kind::Delay(..)
                | Kind::Observe(_)
                | Kind::Arm(_)
                | Kind::Pattern(_)
                | Kind::ShortCircuit(_)
                | Kind::Op(_)
                | Kind::TypedOp(..)
                | Kind::Fit(_)
                | Kind::Field(_)
                | Kind::Tuple
                | Kind::List
                | Kind::New(_)
                | Kind::Chain(_)
                | Kind::Routine(_)
                | Kind::Force => {}
            }
            return;
        }
        self.await_operand(scope, term, height);
        let is_note = matches!(program.kind(term), Kind::Note(_));
        for role in Role::of_place(program, term)
            .into_iter()
            .chain(is_note.then_some(Role::Note))
        {
            self.begin(role, scope, term, Env::EMPTY, height);
        }
        // The fold of an inspection is the paper's bookkeeping, not part of the rule.
        if let Kind::Inspect(_) = program.kind(term) {
            self.hiding = Some((height, Hidden::default()));
        }
    }

    /// Has the term's value put in its place in the open step's expression, if only operators
    /// and constructors stand between them.
    fn await_operand(&mut self, scope: &Shared<Scope>, term: TermId, height: usize) {
        let program: &Program = &scope.program;
        let is_spelled_out = |term: TermId| is_spelled_out(program.kind(term));
        let (line, is_run) = (self.top().line, self.open.len() == 1);
        let Some(owner) = self
            .shown(line)
            .filter(|owner| !is_run && owner.scope.address() == scope.address())
        else {
            return;
        };
        let own = program.kind(owner.term);
        let has_operands = if let Kind::Note(_) = own {
            owner.role == Role::Note
        } else {
            let takes_operands = matches!(
                own,
                Kind::Op(_) | Kind::TypedOp(..) | Kind::Fit(_) | Kind::Host { .. } | Kind::List
            );
            (takes_operands || is_spelled_out(owner.term)) && owner.role != Role::Forced
        };
        if !has_operands || is_spelled_out(term) || owner.operands.len() >= MAX_OPERANDS {
            return;
        }
        let mut ancestor = program.term(term).parent;
        while ancestor > owner.term && is_spelled_out(ancestor) {
            ancestor = program.term(ancestor).parent;
        }
        if ancestor == owner.term && term != ancestor {
            self.awaited.push((height, Awaited::Operand { line, term }));
        }
    }

    fn call(&mut self, role: Role, scope: &Shared<Scope>, term: TermId, env: Env, height: usize) {
        if self.hiding.is_none() {
            // A tail call follows the call that it ends, so that a loop does not nest.
            let at_this_height = self
                .open
                .iter()
                .rev()
                .take_while(|open| open.height == height);
            for _ in 0..at_this_height
                .into_iter()
                .position(|open| open.is_call)
                .map_or(0, |above| above + 1)
            {
                self.end(Ending::Continued);
            }
            if self.top().depth < self.options.depth && self.lines.len() < self.options.kept_lines {
                return self.begin(role, scope, term, env, height);
            }
        }
        self.hiding
            .get_or_insert((height, Hidden::default()))
            .1
            .calls += 1;
    }

    /// A step that is over as soon as it begins.
    fn mention(&mut self, role: Role, scope: &Shared<Scope>, term: TermId, env: Env) {
        if self.hiding.is_none() {
            self.begin(role, scope, term, env, 0);
            self.end(Ending::Value(Val::Nothing));
        }
    }
}

/// Whether an expression keeps this form when its operands' values are put in.
fn is_spelled_out(kind: &Kind) -> bool {
    use Notation::{Cast, Infix, IntegerCast, Prefix};
    matches!(
        kind,
        Kind::Tuple | Kind::New(_) | Kind::Literal(_) | Kind::Observe(_)
    ) || matches!(kind, Kind::Op(op) if matches!(op.notation(), Infix(..) | Prefix(_) | Cast(_) | IntegerCast))
        || matches!(kind, Kind::TypedOp(own) if own.is_arithmetic())
}

impl Watcher for Narrator {
    fn event(&mut self, event: Event<'_>, scope: &Shared<Scope>, height: usize) {
        self.clock += 1;
        match event {
            Event::Enter(term) => self.enter(scope, term, height),
            Event::Call(lambda, env) => self.call(Role::Call, scope, lambda, env.clone(), height),
            // The one pattern of a `let` or a parameter is told with its value.
            Event::Arm(arm, _)
                if scope.program.children(scope.program.term(arm).parent).len() == 2 => {}
            Event::Arm(arm, env) => self.mention(Role::Arm, scope, arm, env.clone()),
            Event::Delay(cell) => self.deferred.made(cell),
            Event::Force {
                delay,
                cell,
                reused,
            } => {
                self.deferred.forced(cell, reused);
                match (reused, delay) {
                    (true, Delay::Lazy) => {
                        self.mention(Role::Reused, &cell.scope, cell.term, Env::EMPTY)
                    }
                    (true, _) => {}
                    (false, _) => self.call(Role::Forced, scope, cell.term, Env::EMPTY, height),
                }
            }
        }
    }

    fn leave(&mut self, value: &Val, height: usize) {
        while let Some((_, awaited)) = self.awaited.pop_if(|awaited| awaited.0 >= height) {
            match (awaited, &mut self.hiding) {
                (Awaited::HiddenNote(label), Some((_, hidden))) => {
                    hidden.note(&label, 1, Some(value.clone()))
                }
                (Awaited::HiddenNote(_), None) => {}
                (Awaited::Operand { line, term }, _) => {
                    if let Some(owner) = self.shown(line) {
                        owner.operands.push((term, value.clone()));
                    }
                }
            }
        }
        if self
            .hiding
            .as_ref()
            .is_some_and(|hiding| hiding.0 >= height)
        {
            self.stop_hiding();
        }
        while self.open.len() > 1 && self.top().height >= height {
            self.end(Ending::Value(value.clone()));
        }
    }

    fn open(&mut self, topic: Topic, scope: &Shared<Scope>, is_told: bool) -> bool {
        self.clock += 1;
        if let Some((_, hidden)) = &mut self.hiding {
            hidden.count(topic);
            return false;
        }
        let is_full: bool = self.lines.len() >= self.options.kept_lines;
        let is_too_deep: bool = topic == Topic::Call && self.top().depth >= self.options.depth;
        let is_shown: bool =
            is_told && !(is_too_deep || is_full && matches!(topic, Topic::Call | Topic::Round));
        if is_shown {
            self.begin(
                Role::Routine(topic),
                scope,
                Program::MAIN,
                Env::EMPTY,
                usize::MAX,
            );
        } else {
            hidden_at_end(&mut self.lines, self.open.len() - 1, self.clock).count(topic);
        }
        is_shown
    }

    fn close(&mut self, told: Told) {
        self.end(Ending::Worded(told));
    }

    fn mark(&mut self, label: &Name, value: Option<Val>) {
        match &mut self.hiding {
            Some((_, hidden)) => hidden.mark(label, value),
            None => {
                hidden_at_end(&mut self.lines, self.open.len() - 1, self.clock).mark(label, value)
            }
        }
    }

    fn text_bytes(&self) -> usize {
        self.options.text_bytes
    }

    fn clock(&self) -> u64 {
        self.clock
    }
}
