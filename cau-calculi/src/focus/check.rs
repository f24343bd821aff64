//! The typing rules of figures 1, 2, 3, 6 and 8, read from conclusion to premises.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::syntax::{Language, Node::*, Tree};
use super::types::{Formula::*, Type, Typing};
use super::unify::{Solver, ill_typed};
use crate::error::Result;
use crate::limits::check_depth;
use crate::tree::Variable;

struct Checker {
    language: Language,
    types: Solver,
    bound: Vec<Type>,
    free: BTreeMap<Arc<str>, Type>,
    /// The types at which an initial rule was used. They are checked once they are known.
    initial: Vec<(&'static str, Type)>,
}

pub(super) fn check(language: Language, term: &Tree, typing: &Typing) -> Result<()> {
    if !typing.belongs_to(language) {
        return Err(ill_typed(format!(
            "`{typing}` is not a sequent of {}",
            language.name()
        )));
    }
    Checker::new(language, typing.context.clone()).derive(term, &typing.conclusion)
}

pub(super) fn infer(language: Language, term: &Tree) -> Result<Typing> {
    let mut checker = Checker::new(language, BTreeMap::new());
    for part in term.subtrees() {
        if let Var(Variable::Free(name)) = part.node() {
            checker.free.insert(name.clone(), checker.types.fresh());
        }
    }
    let goal = checker.types.fresh();
    checker.derive(term, &goal)?;
    let mut atoms = HashMap::new();
    let mut name_unknown = |part: &Type, _| {
        let Unknown(number) = **part else { return None };
        let next = atoms.len();
        Some(atoms.entry(number).or_insert_with(|| atom(next)).clone())
    };
    let mut finish = |ty: &Type| {
        Ok(checker
            .types
            .resolve(ty)?
            .rebuild(&mut name_unknown, |part| part))
    };
    let context = checker
        .free
        .iter()
        .map(|(name, ty)| Ok((name.clone(), finish(ty)?)));
    Ok(Typing {
        context: context.collect::<Result<_>>()?,
        conclusion: finish(&goal)?,
    })
}

fn atom(number: usize) -> Type {
    let name = ('a'..='z')
        .nth(number)
        .map_or_else(|| format!("a{number}"), String::from);
    Named(name.into()).into()
}

fn int() -> Type {
    Named("int".into()).into()
}

impl Checker {
    fn new(language: Language, free: BTreeMap<Arc<str>, Type>) -> Self {
        Self {
            language,
            types: Solver::default(),
            bound: Vec::new(),
            free,
            initial: Vec::new(),
        }
    }

    fn derive(&mut self, term: &Tree, goal: &Type) -> Result<()> {
        check_depth(term.depth())?;
        self.right(term, goal)?;
        for (rule, ty) in &self.initial {
            if matches!(*self.types.root(ty), Implies(..) | Or(..)) {
                let ty = self.types.resolve(ty)?.print();
                return Err(ill_typed(format!(
                    "rule {rule} does not hold at `{ty}`: η-expand the term"
                )));
            }
        }
        Ok(())
    }

    /// `Γ ⊢ t : N` for a term, and `Γ ⊨ p : [P]` for a value.
    fn right(&mut self, tree: &Tree, goal: &Type) -> Result<()> {
        match (tree.node(), self.language) {
            // ir, and ii of NJPV
            (Lam(_, body), _) => {
                let [argument, result] = self.types.split(Implies, goal)?;
                self.assuming(argument, |this| this.right(body, &result))
            }
            (_, Language::Ljt) => self.ljt(tree, goal),
            (_, Language::Ljq) => self.ljq(tree, goal),
            (App(..) | Force(_) | Bind(..), _) => self.njpv(tree, goal),
            (Inject(..) | Case(..) | Int(_) | Op(..), _) => self.data(tree, goal),
            _ => self.ljf(tree, goal),
        }
    }

    /// Figure 1. NJPV's rules mp, ni and pi are axr, fr and br under other names.
    fn ljf(&mut self, tree: &Tree, goal: &Type) -> Result<()> {
        match tree.node() {
            // fl
            Call(x, k) => {
                let assumed = self.assumption(x)?;
                self.types
                    .unshift(Down, &assumed)
                    .and_then(|focus| self.left(k, &focus, goal))
            }
            // fr
            Return(p) => self
                .types
                .unshift(Up, goal)
                .and_then(|ty| self.right(p, &ty)),
            // br
            Thunk(t) => self
                .types
                .unshift(Down, goal)
                .and_then(|ty| self.right(t, &ty)),
            // hcl
            Apply(t, k) => self.cut_formula(t).and_then(|ty| self.left(k, &ty, goal)),
            // hcr and fcr⁺
            To(p, _, body) => self.cut(p, |this| this.right(body, goal)),
            // axr
            _ => {
                let rule = if self.language == Language::Cbpv {
                    "mp"
                } else {
                    "axr"
                };
                self.assumption(tree)
                    .and_then(|ty| self.meet(rule, &ty, goal))
            }
        }
    }

    /// `Γ, [N] ⊨ k : M`, in figures 1 and 2.
    fn left(&mut self, list: &Tree, focus: &Type, goal: &Type) -> Result<()> {
        match list.node() {
            // il
            Push(p, k) => {
                let [argument, result] = self.types.split(Implies, focus)?;
                self.right(p, &argument)
                    .and_then(|()| self.left(k, &result, goal))
            }
            // bl
            Kappa(_, t) => {
                let value = self.types.unshift(Up, focus)?;
                self.assuming(value, |this| this.right(t, goal))
            }
            // fcl, and fhc of LJT
            Append(k, m) => {
                let middle = self.types.fresh();
                self.left(k, focus, &middle)
                    .and_then(|()| self.left(m, &middle, goal))
            }
            // fcr⁻, and fmc of LJT
            To(bound, _, k) | Subst(bound, _, k) => {
                self.cut(bound, |this| this.left(k, focus, goal))
            }
            // axl, and ax of LJT
            _ => self.meet(
                if self.language == Language::Ljt {
                    "ax"
                } else {
                    "axl"
                },
                focus,
                goal,
            ),
        }
    }

    /// Figure 2.
    fn ljt(&mut self, term: &Tree, goal: &Type) -> Result<()> {
        match term.node() {
            // foc
            Call(x, k) => self.assumption(x).and_then(|ty| self.left(k, &ty, goal)),
            // mc
            Subst(u, _, t) => self.cut(u, |this| this.right(t, goal)),
            // hc is hcl.
            _ => self.ljf(term, goal),
        }
    }

    /// Figure 3.
    fn ljq(&mut self, tree: &Tree, goal: &Type) -> Result<()> {
        match tree.node() {
            // foc
            Return(p) => self.right(p, goal),
            // il
            LetCall(x, p, _, t) => {
                let function = self.assumption(x)?;
                let [argument, result] = self.types.split(Implies, &function)?;
                self.right(p, &argument)?;
                self.assuming(result, |this| this.right(t, goal))
            }
            // hc and fhc, and mc
            To(bound, _, body) | Subst(bound, _, body) => {
                self.cut(bound, |this| this.right(body, goal))
            }
            // ax
            _ => self
                .assumption(tree)
                .and_then(|ty| self.types.unify(&ty, goal)),
        }
    }

    /// Figure 6: the checking rules that LJF does not have.
    fn njpv(&mut self, term: &Tree, goal: &Type) -> Result<()> {
        match term.node() {
            // ne
            Bind(u, _, t) => {
                let computation = self.synthesise(u)?;
                let value = self.types.unshift(Up, &computation)?;
                self.assuming(value, |this| this.right(t, goal))
            }
            // mt
            _ => self
                .synthesise(term)
                .and_then(|ty| self.meet("mt", &ty, goal)),
        }
    }

    /// Figure 6: `Γ ⊢ t ⇒ N` and `Γ ⊨ p ⇒ P`.
    fn synthesise(&mut self, tree: &Tree) -> Result<Type> {
        match tree.node() {
            // ax
            Var(_) => self.assumption(tree),
            // ie
            App(t, p) => {
                let function = self.synthesise(t)?;
                let [argument, result] = self.types.split(Implies, &function)?;
                self.right(p, &argument).map(|()| result)
            }
            // pe
            Force(p) => self
                .synthesise(p)
                .and_then(|ty| self.types.unshift(Down, &ty)),
            // ct and cp
            _ => self.cut_formula(tree),
        }
    }

    /// Figure 8, and the rules for integers.
    fn data(&mut self, tree: &Tree, goal: &Type) -> Result<()> {
        match tree.node() {
            // dr and di
            Inject(side, p) => self
                .types
                .split(Or, goal)
                .and_then(|ty| self.right(p, &ty[*side as usize])),
            // dl and de
            Case(subject, branches) => {
                let sum = self.synthesise(subject)?;
                let mut cases = self.types.split(Or, &sum)?.into_iter().zip(branches);
                cases.try_for_each(|(ty, (_, t))| self.assuming(ty, |this| this.right(t, goal)))
            }
            Op(operator, a, b) => {
                let result = if operator.compares() {
                    Or(int(), int()).into()
                } else {
                    int()
                };
                [a, b]
                    .into_iter()
                    .try_for_each(|operand| self.right(operand, &int()))?;
                self.types.unify(&Up(result).into(), goal)
            }
            _ => self.types.unify(&int(), goal),
        }
    }

    /// An initial rule, which holds only at atoms and shifts.
    fn meet(&mut self, rule: &'static str, found: &Type, goal: &Type) -> Result<()> {
        self.initial.push((rule, goal.clone()));
        self.types.unify(found, goal)
    }

    fn assumption(&self, variable: &Tree) -> Result<Type> {
        let found = match variable.node() {
            Var(Variable::Bound(index)) => self.bound.iter().rev().nth(*index),
            Var(Variable::Free(name)) => self.free.get(name),
            _ => None,
        };
        found
            .cloned()
            .ok_or_else(|| ill_typed(format!("`{}` has no type", variable.print())))
    }

    fn cut_formula(&mut self, tree: &Tree) -> Result<Type> {
        let ty = self.types.fresh();
        self.right(tree, &ty).map(|()| ty)
    }

    fn cut(&mut self, bound: &Tree, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let ty = self.cut_formula(bound)?;
        self.assuming(ty, body)
    }

    fn assuming(&mut self, ty: Type, premise: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.bound.push(ty);
        premise(self)?;
        self.bound.pop();
        Ok(())
    }
}
