//! One parser for the four languages. Each form is checked against the grammar as it is built.

use super::syntax::{Language, Node, Node::*, Side, Sort, Tree};
use crate::error::{Error, ErrorKind, Position, Result};
use crate::primitive::Operator;
use crate::text::Parser;
use crate::tree::{Hint, Variable};

const KEYWORDS: &[&str] = &[
    "to", "return", "force", "thunk", "inl", "inr", "case", "nil", "kappa",
];

pub(super) fn whole_term(language: Language, text: &str) -> Result<Tree> {
    Parser::whole(text, KEYWORDS, |p| {
        let not_a_term = p.error("expected a term, found a value or a list");
        let term = language.expression(p)?;
        if language.sort(&term) == Sort::Term {
            Ok(term)
        } else {
            Err(not_a_term)
        }
    })
}

impl Language {
    fn build(self, start: Position, node: Node) -> Result<Tree> {
        let tree = Tree::new(node);
        if self.admits(&tree) {
            return Ok(tree);
        }
        let message = format!(
            "{} has no such form, or a part is of the wrong sort",
            self.name()
        );
        Err(Error::new(ErrorKind::Syntax, message).at(start))
    }

    fn expression(self, p: &mut Parser) -> Result<Tree> {
        p.nested(|p| {
            let start = p.position();
            let former = match p.spelling() {
                "λ" | "\\" => Lam,
                "κ" | "kappa" => Kappa,
                _ => return self.infix(p),
            };
            p.skip();
            let (name, body) = self.binder(p)?;
            self.build(start, former(name, body))
        })
    }

    /// `x. r`
    fn binder(self, p: &mut Parser) -> Result<(Hint, Tree)> {
        let name = p.until(".", Parser::name)?;
        Ok((name.clone(), self.expression(p)?.bind(&[name])))
    }

    fn infix(self, p: &mut Parser) -> Result<Tree> {
        let start = p.position();
        let operators: &[Operator] = if self.is_polarised() {
            &Operator::ALL
        } else {
            &[]
        };
        let operation = |operator, a, b| self.build(start, Op(operator, a, b));
        let left = p.operators(operators, |p| self.application(p), operation)?;
        let node = if p.eat("to") {
            let (name, body) = self.binder(p)?;
            if self == Self::Cbpv {
                Bind(left, name, body)
            } else {
                To(left, name, body)
            }
        } else if p.eat("::") {
            Push(left, self.expression(p)?)
        } else if p.eat("@") {
            Append(left, self.expression(p)?)
        } else {
            return Ok(left);
        };
        self.build(start, node)
    }

    fn application(self, p: &mut Parser) -> Result<Tree> {
        let start = p.position();
        let mut head = self.prefixed(p)?;
        while p.at_name() || p.at_digits() || ["(", "thunk", "nil", "ε"].contains(&p.spelling()) {
            let former = match head.node() {
                _ if self == Self::Cbpv => App,
                Var(_) => Call,
                _ => Apply,
            };
            head = self.build(start, former(head, self.postfixed(p)?))?;
        }
        Ok(head)
    }

    fn prefixed(self, p: &mut Parser) -> Result<Tree> {
        let start = p.position();
        let former: fn(Tree) -> Node = match p.spelling() {
            "return" => Return,
            "force" => Force,
            "inl" => |value| Inject(Side::Left, value),
            "inr" => |value| Inject(Side::Right, value),
            _ => return self.postfixed(p),
        };
        p.skip();
        self.build(start, former(self.postfixed(p)?))
    }

    fn postfixed(self, p: &mut Parser) -> Result<Tree> {
        let start = p.position();
        let mut body = self.atom(p)?;
        while p.eat("[") {
            body = self.build(start, p.until("]", |p| self.substitution(p, &body))?)?;
        }
        Ok(body)
    }

    /// The inside of the brackets of `r[u/x]` or `t[z = x p]`.
    fn substitution(self, p: &mut Parser, body: &Tree) -> Result<Node> {
        let first = self.expression(p)?;
        if let Var(Variable::Free(name)) = first.node()
            && p.eat("=")
        {
            let (name, function) = (Hint(name.clone()), Tree::free(&p.name()?.0));
            let argument = p.nested(|p| self.postfixed(p))?;
            return Ok(LetCall(
                function,
                argument,
                name.clone(),
                body.bind(&[name]),
            ));
        }
        p.expect("/")?;
        let name = p.name()?;
        Ok(Subst(first, name.clone(), body.bind(&[name])))
    }

    fn atom(self, p: &mut Parser) -> Result<Tree> {
        let start = p.position();
        let node = if p.eat("(") {
            return p.until(")", |p| self.expression(p));
        } else if p.eat("thunk") {
            p.expect("{")?;
            Thunk(p.until("}", |p| self.expression(p))?)
        } else if p.eat("case") {
            self.case(p)?
        } else if p.eat_any(&["ε", "nil"]) {
            Nil
        } else if p.at_digits() || p.spelling() == "-" {
            Int(p.integer()?)
        } else if p.at_name() {
            return Ok(Tree::free(&p.name()?.0));
        } else {
            return Err(p.expected("a term, a value or a list"));
        };
        self.build(start, node)
    }

    fn case(self, p: &mut Parser) -> Result<Node> {
        let subject = p.until("{", |p| self.expression(p))?;
        let mut branch = |side, closer| {
            p.expect(side)?;
            p.until(closer, |p| self.binder(p))
        };
        Ok(Case(subject, [branch("inl", "|")?, branch("inr", "}")?]))
    }
}
