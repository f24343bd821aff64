//! The transitions of figures 4, 5 and 7, and of the CK machine in section 5.

use super::reduce::calculate;
use super::state::{Closure, Frame, Mode, State};
use super::syntax::{Language, Node::*, Tree};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::check_size;
use crate::steps::Transitions;
use crate::tree::{Hint, Shape, Variable::Bound};

/// An abstract machine of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// Call by name, for LJT.
    Tjam,
    /// Call by value, for LJQ.
    Qjam,
    /// Both strategies, for λκ.
    Fjam,
    /// CBPV with environments.
    Pvam,
    /// CBPV with substitution.
    Ck,
}

/// The rule that was applied, or `None` in a terminal configuration.
type Applied = Result<Option<&'static str>>;

impl Machine {
    /// The language that this machine runs.
    pub fn language(self) -> Language {
        match self {
            Self::Tjam => Language::Ljt,
            Self::Qjam => Language::Ljq,
            Self::Fjam => Language::LambdaKappa,
            Self::Pvam | Self::Ck => Language::Cbpv,
        }
    }

    pub(super) fn step(self, state: &mut State) -> Applied {
        check_size(state.stack.len())?;
        let here = state.focus.clone();
        match (std::mem::replace(&mut state.mode, Mode::Term), self) {
            (Mode::Term, Self::Tjam) => state.tjam(&here),
            (Mode::Term, Self::Qjam) => state.qjam(&here),
            (Mode::Term, Self::Fjam) => state.fjam(&here),
            (Mode::Term, Self::Pvam) => state.pvam(&here),
            (Mode::Term, Self::Ck) => state.ck(&here),
            (Mode::List(frames, list), _) => state.list_mode(frames, &list),
            (Mode::Value(name, body), _) => state.value_mode(here, name, body),
            (Mode::Forcing, _) => state.forcing_mode(&here),
        }
    }
}

impl State {
    /// Figure 4, left. The list mode is that of the FJAM.
    fn tjam(&mut self, here: &Closure) -> Applied {
        match (here.code.node(), self.stack.last().cloned()) {
            (Lam(x, t), Some(Frame::Argument(u))) => self.pop().run("λ", here.part(t).given(x, u)),
            (Call(x, k), _) => match here.resolve(x) {
                free if free.code.variable().is_some() => Err(free.mismatch("a term")),
                t => self.gather("call", t, here.part(k)),
            },
            (Apply(t, k), _) => self.gather("list", here.part(t), here.part(k)),
            _ => self.halt(),
        }
    }

    /// Figure 4, right. The value mode is that of the FJAM.
    fn qjam(&mut self, here: &Closure) -> Applied {
        match here.code.node() {
            LetCall(x, p, z, t) => {
                let function = here.resolve(x);
                let Lam(y, u) = function.code.node() else {
                    return Err(function.mismatch("a function"));
                };
                self.stack.push(Frame::Then(z.clone(), here.part(t)));
                self.pass("call", here.part(p), y, function.part(u))
            }
            To(p, x, t) => self.pass("to", here.part(p), x, here.part(t)),
            _ => self.common(here),
        }
    }

    /// Figure 5.
    fn fjam(&mut self, here: &Closure) -> Applied {
        match here.code.node() {
            Call(x, k) => self.gather("call", forced(&here.resolve(x))?, here.part(k)),
            Apply(t, k) => self.gather("list", here.part(t), here.part(k)),
            To(p, x, t) => self.pass("to", here.part(p), x, here.part(t)),
            _ => self.common(here),
        }
    }

    /// Figure 7.
    fn pvam(&mut self, here: &Closure) -> Applied {
        match here.code.node() {
            Bind(u, x, t) => self
                .push(Frame::Then(x.clone(), here.part(t)))
                .run("to", here.part(u)),
            Force(p) => self.enter("force", here.part(p), Mode::Forcing),
            App(t, p) => self
                .push(Frame::Argument(here.part(p)))
                .run("push", here.part(t)),
            _ => self.common(here),
        }
    }

    /// The rules that the FJAM and the PVAM both have. The QJAM has the first.
    fn common(&mut self, here: &Closure) -> Applied {
        match (here.code.node(), self.stack.last().cloned()) {
            (Return(p), Some(Frame::Then(x, t))) => self.pop().pass("return", here.part(p), &x, t),
            (Lam(x, t), Some(Frame::Argument(p))) => self.pop().pass("λ", p, x, here.part(t)),
            (Case(subject, branches), _) => {
                let (p, (y, t)) = select(&here.resolve(subject), branches)?;
                self.pass("case", p, y, here.part(t))
            }
            (Op(operator, a, b), _) => {
                let result = calculate(*operator, &here.resolve(a).code, &here.resolve(b).code)?;
                self.run("δ", here.part(&result))
            }
            _ => self.halt(),
        }
    }

    /// Section 5. Values are substituted at once, so every environment stays empty.
    fn ck(&mut self, here: &Closure) -> Applied {
        let put = |p: &Closure, t: &Tree| t.substitute(&p.code).map(|term| here.part(&term));
        match (here.code.node(), self.stack.last().cloned()) {
            (Return(p), Some(Frame::Then(_, t))) => {
                self.pop().run("return", put(&here.part(p), &t.code)?)
            }
            (Force(p), _) => self.run("force", forced(&here.part(p))?),
            (Lam(_, t), Some(Frame::Argument(p))) => self.pop().run("λ", put(&p, t)?),
            (Case(subject, branches), _) => {
                let (p, (_, t)) = select(&here.part(subject), branches)?;
                self.run("case", put(&p, t)?)
            }
            // "to", "push" and "δ" substitute nothing.
            _ => self.pvam(here),
        }
    }

    fn list_mode(&mut self, mut frames: Vec<Frame>, list: &Closure) -> Applied {
        let rule = match list.code.node() {
            Push(p, k) => {
                frames.push(Frame::Argument(list.part(p)));
                self.mode = Mode::List(frames, list.part(k));
                return Ok(Some("::"));
            }
            Kappa(x, t) => {
                frames.push(Frame::Then(x.clone(), list.part(t)));
                "κ"
            }
            _ => "ε",
        };
        self.stack.extend(frames.into_iter().rev());
        Ok(Some(rule))
    }

    fn value_mode(&mut self, value: Closure, name: Hint, body: Closure) -> Applied {
        match value.code.node() {
            Var(Bound(_)) => self.pass("look up", value.resolve(&value.code), &name, body),
            _ => self.run("bind", body.given(&name, value)),
        }
    }

    fn forcing_mode(&mut self, value: &Closure) -> Applied {
        match value.code.node() {
            // Figure 7 lacks this rule, though no variable can be forced without it.
            Var(Bound(_)) => self.enter("look up", value.resolve(&value.code), Mode::Forcing),
            _ => self.run("thunk", forced(value)?),
        }
    }

    /// The focus is a function or a returned value that no rule matched.
    fn halt(&self) -> Applied {
        match self.stack.last() {
            None => Ok(None),
            Some(Frame::Argument(_)) => Err(Error::not_a_function()),
            Some(Frame::Then(..)) => {
                Err(Error::new(ErrorKind::Type, "a function lacks its argument"))
            }
        }
    }

    fn push(&mut self, frame: Frame) -> &mut Self {
        self.stack.push(frame);
        self
    }

    fn pop(&mut self) -> &mut Self {
        self.stack.pop();
        self
    }

    fn enter(&mut self, rule: &'static str, focus: Closure, mode: Mode) -> Applied {
        (self.focus, self.mode) = (focus, mode);
        Ok(Some(rule))
    }

    fn run(&mut self, rule: &'static str, term: Closure) -> Applied {
        self.enter(rule, term, Mode::Term)
    }

    fn gather(&mut self, rule: &'static str, term: Closure, list: Closure) -> Applied {
        self.enter(rule, term, Mode::List(Vec::new(), list))
    }

    fn pass(&mut self, rule: &'static str, value: Closure, name: &Hint, body: Closure) -> Applied {
        self.enter(rule, value, Mode::Value(name.clone(), body))
    }
}

fn forced(value: &Closure) -> Result<Closure> {
    match value.code.node() {
        Thunk(term) => Ok(value.part(term)),
        _ => Err(value.mismatch("a thunk")),
    }
}

/// The contents of an injection, and the branch for its side.
fn select<'a, T>(value: &Closure, branches: &'a [T; 2]) -> Result<(Closure, &'a T)> {
    match value.code.node() {
        Inject(side, contents) => Ok((value.part(contents), &branches[*side as usize])),
        _ => Err(value.mismatch("`inl` or `inr`")),
    }
}

pub(super) struct Run {
    machine: Machine,
    state: State,
    halted: bool,
}

impl Run {
    pub(super) fn new(machine: Machine, program: &Tree) -> Self {
        Self {
            machine,
            state: State::start(program),
            halted: false,
        }
    }

    pub(super) fn result(&self) -> Result<Tree> {
        self.state.focus.read_back(self.machine.language())
    }
}

impl Transitions for Run {
    fn step(&mut self) -> Applied {
        let rule = self.machine.step(&mut self.state)?;
        self.halted = rule.is_none();
        Ok(rule)
    }

    fn show(&self) -> String {
        self.state.show()
    }

    fn summary(&self) -> Option<String> {
        self.halted
            .then(|| self.result().ok())?
            .map(|result| result.print())
    }
}
