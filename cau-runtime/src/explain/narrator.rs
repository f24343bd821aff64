//! Watches a replay and keeps the lines that will be shown. The rest is counted and let go.

use cau_syntax::Stage;

use super::Options;
use super::counts::Counts;
use super::deferred::Deferred;
use super::line::{
    Content, Ending, Hidden, Line, Role, ShownStep, has_arithmetic, hidden_at_end, is_operator,
    is_written_as_call,
};
use super::siblings::Siblings;
use crate::base::heap::Shared;
use crate::machine::watch::{Event, Site, Told, Topic, Watcher};
use crate::print::{MAX_COMPARED, Receivers};
use crate::program::routine::NodeId;
use crate::program::{Delay, Kind, Name, Program, TermId};
use crate::reasons::Trace;
use crate::value::{Env, Scope, Val};

const MAX_OPERANDS: usize = 24;
/// How many of the largest comparisons a story looks into.
const LARGE_COMPARISONS: usize = 40;

/// A step that has begun and not ended. The first stands for the whole run.
#[derive(Default)]
struct Open {
    line: usize,
    height: usize,
    is_call: bool,
    /// How many calls are open, up to and including this one.
    depth: usize,
    children: Siblings,
    /// Whether the result depends on any evaluation in it so far.
    is_used: Option<bool>,
    /// The last evaluation that started before it did.
    before: Option<(Site, u32)>,
}

/// A value that is awaited without a line of its own.
enum Awaited {
    Operand {
        line: usize,
        term: TermId,
    },
    HiddenNote(Name),
    /// What this chain starts from.
    Receiver(Shared<Scope>, TermId),
}

/// What a replay has shown.
#[derive(Default)]
pub(super) struct Narration {
    pub lines: Vec<Line>,
    pub deferred: Deferred,
    pub counts: Counts,
    pub receivers: Receivers,
    /// How much has happened.
    pub work: u64,
}

pub(super) struct Narrator<'t> {
    options: Options,
    trace: Option<&'t Trace>,
    /// The address of the run's own scope.
    home: Option<usize>,
    last: Option<(Site, u32)>,
    lines: Vec<Line>,
    seen: Narration,
    open: Vec<Open>,
    awaited: Vec<(usize, Awaited)>,
    /// While steps are only counted: the height at which that ends, and the count.
    hiding: Option<(usize, Hidden)>,
    clock: u64,
    room_to_compare: usize,
}

impl<'t> Narrator<'t> {
    pub fn new(options: Options, trace: Option<&'t Trace>) -> Self {
        Self {
            options,
            trace,
            home: None,
            last: None,
            lines: Vec::new(),
            seen: Narration::default(),
            open: vec![Open::default()],
            awaited: Vec::new(),
            hiding: None,
            clock: 0,
            room_to_compare: LARGE_COMPARISONS * MAX_COMPARED,
        }
    }

    pub fn finish(mut self) -> Narration {
        self.stop_hiding();
        while self.open.len() > 1 {
            self.top().is_used = Some(true);
            self.end(Ending::Unfinished);
        }
        if let Some(run) = self.open.pop().filter(|_| self.options.focuses) {
            run.children.thin_out(&mut self.lines, 0, 0);
        }
        Narration {
            lines: self.lines,
            ..self.seen
        }
    }

    /// Counts an evaluation, and gives it to the step that is under way.
    fn evaluation(&mut self, site: Site, scope: &Shared<Scope>) {
        self.seen.work += 1;
        if *self.home.get_or_insert(scope.address()) != scope.address() {
            return;
        }
        let occurrence: u32 = self.seen.counts.add(site);
        let Some(trace) = self.trace else { return };
        self.last = Some((site, occurrence));
        let (line, is_run): (usize, bool) = (self.top().line, self.open.len() == 1);
        let is_used: &mut Option<bool> = &mut self.top().is_used;
        *is_used = Some(*is_used == Some(true) || trace.is_used(site, occurrence));
        if let Some(step) = self
            .shown(line)
            .filter(|own| !is_run && own.sites.is_empty())
        {
            step.sites.push((site, occurrence));
        }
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
        let parent: &mut Open = self
            .open
            .last_mut()
            .expect("the run itself is never closed");
        parent.children.make_room(&mut self.lines, &self.options);
        let depth = self.top().depth + usize::from(is_call);
        let shown = ShownStep {
            role,
            scope: scope.clone(),
            term,
            env,
            operands: Vec::new(),
            ending: Ending::Unfinished,
            sites: Vec::new(),
            is_used: None,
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
            before: self.last,
            ..Open::default()
        });
    }

    fn end(&mut self, ending: Ending) {
        let Some(open) = self.open.pop() else { return };
        if let Some(shown) = self.shown(open.line) {
            (shown.ending, shown.is_used) = (ending, open.is_used);
        }
        let parent: &mut Open = self.top();
        parent.is_used = parent.is_used.max(open.is_used);
        if self.options.focuses {
            open.children
                .thin_out(&mut self.lines, open.line + 1, self.open.len());
        }
    }

    /// Where notes and warnings without a step of their own go.
    fn marks(&mut self) -> &mut Hidden {
        match &mut self.hiding {
            Some((_, hidden)) => hidden,
            None => hidden_at_end(&mut self.lines, self.open.len() - 1, self.clock),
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
        if let Some(role) = Role::of_place(program, term) {
            self.begin(role, scope, term, Env::EMPTY, height);
        }
        let parent: TermId = program.term(term).parent;
        if matches!(program.kind(parent), Kind::Chain(stages) if matches!(stages.last(), Some(Stage::Any | Stage::All)))
            && program.child(parent, 0) == term
        {
            self.awaited
                .push((height, Awaited::Receiver(scope.clone(), parent)));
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
        let takes_operands: bool = matches!(
            owner.kind(),
            Kind::Op(_)
                | Kind::TypedOp(..)
                | Kind::Fit(_)
                | Kind::Host { .. }
                | Kind::List
                | Kind::Note(_)
        ) || is_spelled_out(owner.term)
            || has_arithmetic(program, owner.term)
            || is_written_as_call(program, owner.term);
        let has_operands: bool =
            takes_operands && !matches!(owner.role, Role::Forced | Role::Routine(_));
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
    matches!(
        kind,
        Kind::Tuple | Kind::New(_) | Kind::Literal(_) | Kind::Observe(_)
    ) || is_operator(kind)
}

impl Watcher for Narrator<'_> {
    fn event(&mut self, event: Event<'_>, scope: &Shared<Scope>, height: usize) {
        self.clock += 1;
        match event {
            Event::Enter(term) => {
                self.enter(scope, term, height);
                self.evaluation(Site::Term(term), scope);
            }
            Event::Call(lambda, env) => self.call(Role::Call, scope, lambda, env.clone(), height),
            // The one pattern of a `let` or a parameter is told with its value.
            Event::Arm(arm, _)
                if scope.program.children(scope.program.term(arm).parent).len() == 2 => {}
            Event::Arm(arm, _)
                if is_written_as_call(&scope.program, scope.program.term(arm).parent) => {}
            Event::Arm(arm, env) => self.mention(Role::Arm, scope, arm, env.clone()),
            Event::Delay(cell) => self.seen.deferred.made(cell),
            Event::Force {
                delay,
                cell,
                reused,
            } => {
                self.seen.deferred.forced(cell, reused);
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
                (Awaited::Receiver(scope, chain), _) => {
                    self.seen.receivers.note(&scope, chain, value.shape())
                }
                // A name says more than the text of a function.
                (Awaited::Operand { .. }, _) if matches!(value.unobserved(), Val::Function(_)) => {}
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
        // The step of an assignment, a jump or a host call begins within its expression's evaluation.
        let (line, before): (usize, Option<(Site, u32)>) = (self.top().line, self.top().before);
        let own: Option<(Site, u32)> =
            before.filter(|own| Some(own.0) == told.turn.0.map(Site::Node));
        self.shown(line)
            .into_iter()
            .for_each(|step| step.sites.extend(own));
        self.end(Ending::Worded(told));
    }

    fn note(&mut self, label: &Name, value: Val) {
        self.marks().note(label, 1, Some(value));
    }

    fn warn(&mut self, warning: &Name, detail: String) {
        self.marks().warn(warning, 1, detail);
    }

    fn evaluates(&mut self, node: NodeId, scope: &Shared<Scope>) {
        self.evaluation(Site::Node(node), scope);
    }

    fn room_to_compare(&mut self) -> &mut usize {
        &mut self.room_to_compare
    }

    fn text_bytes(&self) -> usize {
        self.options.text_bytes
    }

    fn clock(&self) -> u64 {
        self.clock
    }
}
