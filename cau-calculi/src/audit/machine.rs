//! Section 5: the call-by-value machine of figures 5 and 6, and the terms that its states denote.

use super::principal::{recurse_on, stuck};
use super::sigma::normal_form;
use super::syntax::Contraction::{self, Beta, BetaBang, Delta, Ti};
use super::syntax::{ARMS, Node::*, Tree};
use super::syntax::{after, close_over, closure, cons, erase, extract, lift, refl, trans};
use super::{Term, print};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::check_size;
use crate::primitive::Constant::Bool;
use crate::steps::{Transitions, listed, printed_as};
use crate::tree::Variable::Bound;

/// A state of the call-by-value machine: a stack of work and a dump of values.
///
/// ```
/// use cau_calculi::audit::{Machine, Term};
///
/// let mut machine = Machine::new(&Term::parse("!{ (λx. x) 7 }")?)?;
/// assert_eq!(machine.step()?, Some("6"));
/// assert_eq!(machine.run(100)?.to_string(), "![β]{ 7 }");
/// # Ok::<(), cau_calculi::Error>(())
/// ```
#[derive(Clone)]
pub struct Machine {
    /// The top is last, here and in the dump.
    stack: Vec<Tuple>,
    dump: Vec<Value>,
}

#[derive(Clone)]
struct Tuple {
    trail: Tree,
    code: Code,
    env: Tree,
}

#[derive(Clone)]
enum Code {
    Term(Tree),
    /// The paper's `@`, `!`, `let!(N)` and `ι`: the root of this term, waiting for its operands.
    Fragment(Tree),
}

/// `q ▷ C`
#[derive(Clone)]
struct Value {
    trail: Tree,
    closure: Tree,
}

/// One layer of figure 4's context configurations.
struct Layer<'a> {
    tuple: &'a Tuple,
    fragment: &'a Tree,
    /// The operands to the left of the hole.
    evaluated: &'a [Value],
    /// The operands to its right, in the stack's order.
    pending: &'a [Tuple],
}

/// The subterms that are evaluated before the term itself is contracted.
fn operands(term: &Tree) -> Vec<Tree> {
    match term.node() {
        LetBang(_, operand, _) | Bang(_, operand) | If(operand, _, _) => vec![operand.clone()],
        _ => term.children(),
    }
}

/// `q; congruence(parts)`, with `r` for each subterm that is no operand.
fn history(q: &Tree, fragment: &Tree, mut parts: Vec<Tree>) -> Tree {
    parts.resize(fragment.children().len(), refl());
    trans(q, &fragment.congruence(parts))
}

impl Value {
    fn term(&self) -> Tree {
        after(&self.trail, &self.closure)
    }
}

impl Tuple {
    /// What a tuple that holds a term denotes: `q ▷ ⌊M[e]⌋`.
    fn term(&self) -> Tree {
        let (Code::Term(term) | Code::Fragment(term)) = &self.code;
        after(&self.trail, &erase(&closure(term, &self.env)))
    }
}

impl Machine {
    /// The initial state for the normal form of `term`.
    ///
    /// # Errors
    ///
    /// `TooLarge` if that normal form is.
    pub fn new(term: &Term) -> Result<Self, Error> {
        let term = normal_form(&term.0)?;
        let (trail, term) = match term.node() {
            After(q, inner) => (q.clone(), inner.clone()),
            _ => (refl(), term),
        };
        let start = Tuple {
            trail,
            code: Code::Term(term),
            env: Id.into(),
        };
        Ok(Self {
            stack: vec![start],
            dump: Vec::new(),
        })
    }

    /// Applies one rule and gives its number in figure 5, or `None` in a final state. The rules
    /// for constants, operators and `if` are `constant`, `operands` and `δ`.
    ///
    /// # Errors
    ///
    /// The reason why the state is stuck, or `TooLarge`. The state is then unchanged.
    pub fn step(&mut self) -> Result<Option<&'static str>, Error> {
        check_size(self.stack.len() + self.dump.len())?;
        let Some(top) = self.stack.last().cloned() else {
            return Ok(None);
        };
        match &top.code {
            Code::Term(term) => self.decompose(term, &top.trail, &top.env).map(Some),
            Code::Fragment(fragment) => self.combine(fragment, &top.trail, &top.env).map(Some),
        }
    }

    /// Runs to the final state and gives its value, as [`Term::evaluate`] would.
    ///
    /// # Errors
    ///
    /// Those of [`step`](Self::step), and `Limit` after `limit` transitions.
    pub fn run(&mut self, limit: u64) -> Result<Term, Error> {
        self.finish(limit)?;
        Ok(Term(normal_form(&self.dump[0].closure)?))
    }

    /// Definition 3: the term of CAU⁻σ that this state stands for.
    ///
    /// # Errors
    ///
    /// `TooLarge` if the term is, once shared environments are written out.
    pub fn denotation(&self) -> Result<Term, Error> {
        let (hole, layers) = match self.stack.split_last() {
            Some((
                top @ Tuple {
                    code: Code::Term(_),
                    ..
                },
                rest,
            )) => (top.term(), layers(rest, &self.dump)),
            _ => {
                let top = self.dump.len() - 1;
                (
                    self.dump[top].term(),
                    layers(&self.stack, &self.dump[..top]),
                )
            }
        };
        let term = layers.iter().fold(hole, |hole, layer| {
            let Tuple { trail, env, .. } = layer.tuple;
            let operands = layer.around(hole, Value::term, Tuple::term);
            let filled = match layer.fragment.node() {
                Bang(..) => Bang(refl(), operands[0].clone()).into(),
                _ => layer
                    .fragment
                    .map(|at, child, binders| match (operands.get(at), binders) {
                        (Some(operand), _) => operand.clone(),
                        (None, 0) => erase(&closure(child, env)),
                        (None, _) => erase(&closure(child, &lift(env))),
                    }),
            };
            after(trail, &filled)
        });
        term.bounded().map(Term)
    }

    /// The rules for a term on top of the stack.
    fn decompose(&mut self, term: &Tree, q: &Tree, env: &Tree) -> Result<&'static str> {
        let (rule, inner_trail) = match term.node() {
            App(..) => ("1", refl()),
            Lam(..) => return Ok(self.produce("3", 0, q, erase(&closure(term, env)))),
            LetBang(..) => ("4", refl()),
            Bang(inner, body) => ("6", trans(inner, &extract(&closure(body, env)))),
            Inspect(_) => ("8", refl()),
            Var(Bound(index)) => return Ok(self.produce("10", 0, q, look_up(env, *index)?)),
            Op(..) | If(..) => ("operands", refl()),
            _ => return Ok(self.produce("constant", 0, q, term.clone())),
        };
        let tuple = |trail: &Tree, code| Tuple {
            trail: trail.clone(),
            code,
            env: env.clone(),
        };
        self.stack.pop();
        self.stack.push(tuple(q, Code::Fragment(term.clone())));
        let operands = operands(term).into_iter().rev();
        self.stack
            .extend(operands.map(|operand| tuple(&inner_trail, Code::Term(operand))));
        Ok(rule)
    }

    /// The rules for a fragment on top of the stack, whose operands are on the dump.
    fn combine(&mut self, fragment: &Tree, q: &Tree, env: &Tree) -> Result<&'static str> {
        let base = self.dump.len() - operands(fragment).len();
        let values = &self.dump[base..];
        let so_far = history(
            q,
            fragment,
            values.iter().map(|value| value.trail.clone()).collect(),
        );
        let then = |rule: Contraction| trans(&so_far, &Did(rule).into());
        let forgetting = |env: Tree, value: &Value| cons(&after(&refl(), &value.closure), &env);
        let first = &values[0];
        let (rule, trail, term, env) = match (fragment.node(), first.closure.node()) {
            (App(..), _) => {
                let (body, env) = function(&first.closure).ok_or_else(|| stuck(fragment))?;
                (
                    "2",
                    then(Beta),
                    body.clone(),
                    forgetting(env.clone(), &values[1]),
                )
            }
            (LetBang(_, _, body), Bang(inner, contents)) => {
                let value = after(inner, contents);
                let spliced = extract(&close_over(&erase(&closure(body, &lift(env))), &value));
                (
                    "5",
                    trans(&then(BetaBang), &spliced),
                    body.clone(),
                    cons(&value, env),
                )
            }
            (Bang(..), _) => {
                let unit = Bang(first.trail.clone(), first.closure.clone()).into();
                return Ok(self.produce("7", 1, q, unit));
            }
            (Inspect(_), _) => {
                let context = layers(&self.stack[..self.stack.len() - 1], &self.dump[..base]);
                let history = materialise(&so_far, &context).ok_or_else(|| stuck(fragment))?;
                let arms: Vec<Tree> = (0..ARMS.len()).map(Tree::bound).collect();
                let fold = recurse_on(&normal_form(&history)?, &arms);
                (
                    "9",
                    then(Ti),
                    fold,
                    values.iter().rev().fold(Id.into(), forgetting),
                )
            }
            (Op(operator, ..), _) => {
                let result =
                    operator.apply(first.closure.constant(), values[1].closure.constant())?;
                return Ok(self.produce("δ", 2, &then(Delta), Const(result).into()));
            }
            (If(_, branch, _), Const(Bool(true))) | (If(_, _, branch), Const(Bool(false))) => {
                ("δ", then(Delta), branch.clone(), env.clone())
            }
            _ => return Err(stuck(fragment)),
        };
        self.dump.truncate(base);
        self.stack.pop();
        self.stack.push(Tuple {
            trail,
            code: Code::Term(term),
            env,
        });
        Ok(rule)
    }

    /// Replaces the top of the stack and `used` values with a new value.
    fn produce(
        &mut self,
        rule: &'static str,
        used: usize,
        q: &Tree,
        closure: Tree,
    ) -> &'static str {
        self.stack.pop();
        self.dump.truncate(self.dump.len() - used);
        self.dump.push(Value {
            trail: q.clone(),
            closure,
        });
        rule
    }
}

/// The `M` and `e` of `⌊(λM)[e]⌋`.
fn function(closure: &Tree) -> Option<(&Tree, &Tree)> {
    let Erase(erased) = closure.node() else {
        return None;
    };
    let Closure(lambda, env) = erased.node() else {
        return None;
    };
    let Lam(_, body) = lambda.node() else {
        return None;
    };
    Some((body, env))
}

/// `e(n)`: the closure without its trail, which rules 5 and 6 have already recorded.
fn look_up(env: &Tree, index: usize) -> Result<Tree> {
    let mut rest = env;
    let mut entries = std::iter::from_fn(|| {
        let Cons(value, tail) = rest.node() else {
            return None;
        };
        rest = tail;
        Some(value.node())
    });
    match entries.nth(index) {
        Some(After(_, closure)) => Ok(closure.clone()),
        _ => Err(Error::new(
            ErrorKind::Unbound,
            format!("nothing binds index #{}", index + 1),
        )),
    }
}

/// Figure 4: the layers of a context configuration, innermost first.
fn layers<'a>(stack: &'a [Tuple], mut dump: &'a [Value]) -> Vec<Layer<'a>> {
    let mut layers = Vec::new();
    let mut top = stack.len();
    for (at, tuple) in stack.iter().enumerate().rev() {
        if let Code::Fragment(fragment) = &tuple.code {
            let pending = &stack[at + 1..top];
            let count = operands(fragment).len() - pending.len() - 1;
            let (rest, evaluated) = dump.split_at(dump.len() - count);
            layers.push(Layer {
                tuple,
                fragment,
                evaluated,
                pending,
            });
            (top, dump) = (at, rest);
        }
    }
    layers
}

impl Layer<'_> {
    /// One tree for each operand, from left to right.
    fn around(
        &self,
        hole: Tree,
        value: fn(&Value) -> Tree,
        tuple: fn(&Tuple) -> Tree,
    ) -> Vec<Tree> {
        let left = self.evaluated.iter().map(value);
        left.chain([hole])
            .chain(self.pending.iter().rev().map(tuple))
            .collect()
    }
}

/// Figure 6: the history of the nearest unit, gathered from the stack and the dump.
fn materialise(trail: &Tree, context: &[Layer<'_>]) -> Option<Tree> {
    let unit = context
        .iter()
        .position(|layer| matches!(**layer.fragment, Bang(..)))?;
    Some(context[..unit].iter().fold(trail.clone(), |inner, layer| {
        let parts = layer.around(
            inner,
            |value| value.trail.clone(),
            |tuple| tuple.trail.clone(),
        );
        history(&layer.tuple.trail, layer.fragment, parts)
    }))
}

impl Transitions for Machine {
    fn step(&mut self) -> Result<Option<&'static str>> {
        Machine::step(self)
    }

    fn show(&self) -> String {
        let stack = self.stack.iter().rev().map(|Tuple { trail, code, env }| {
            let code = match code {
                Code::Term(term) => print::excerpt(term),
                Code::Fragment(fragment) => print::fragment(fragment),
            };
            format!(
                "({} | {code} | {})",
                print::excerpt(trail),
                print::excerpt(env)
            )
        });
        let dump = self
            .dump
            .iter()
            .rev()
            .map(|value| print::excerpt(&value.term()));
        format!("{} ‖ {}", listed(stack), listed(dump))
    }

    fn summary(&self) -> Option<String> {
        let value = self.dump.first().filter(|_| self.stack.is_empty())?;
        normal_form(&value.closure).ok().as_ref().map(print::term)
    }
}

printed_as!(Machine, |machine| machine.show());
