//! A Haskell-like syntax. An argument that is not a variable gets a `letrec` of its own.

use std::collections::HashSet;

use super::syntax::{Alternative, Node, Node::*, Tag, Tree};
use crate::error::Result;
use crate::primitive::{Constant, Operator};
use crate::text::{Parser, Token};
use crate::tree::{Hint, Shape, Variable};

const KEYWORDS: &[&str] = &[
    "letrec", "let", "in", "case", "of", "if", "then", "else", "observe",
];

pub(super) fn whole_program(text: &str) -> Result<Tree> {
    Parser::whole(text, KEYWORDS, |p| {
        let program = expression(p)?;
        let unbound = program.subtrees().find_map(|part| match part.node() {
            Var(Variable::Free(name)) => Some(p.unbound(name)),
            _ => None,
        });
        unbound.map_or(Ok(program), Err)
    })
}

/// Builds a form over variables that stand for `operands`.
fn over_variables(operands: Vec<Tree>, build: impl FnOnce(Vec<Tree>) -> Node) -> Tree {
    let named: Vec<Tree> = operands
        .iter()
        .filter(|e| e.variable().is_none())
        .cloned()
        .collect();
    // Names are still free here, so nothing needs to be shifted beneath the new binder.
    let mut index = named.len();
    let variable = |operand: Tree| match operand.variable() {
        Some(_) => operand,
        None => {
            index -= 1;
            Tree::bound(index)
        }
    };
    let body = build(operands.into_iter().map(variable).collect()).into();
    if named.is_empty() {
        body
    } else {
        Letrec(vec!["a".into(); named.len()], named, body).into()
    }
}

fn construct(tag: Tag, fields: Vec<Tree>) -> Tree {
    over_variables(fields, |fields| Con(tag, fields))
}

fn cons(head: Tree, tail: Tree) -> Tree {
    construct(Tag::Named("Cons".into()), vec![head, tail])
}

fn nil() -> Tag {
    Tag::Named("Nil".into())
}

fn expression(p: &mut Parser) -> Result<Tree> {
    p.nested(|p| {
        let head = p.operators(&Operator::ALL, operand, |op, a, b| Ok(Op(op, a, b).into()))?;
        Ok(if p.eat(":") {
            cons(head, expression(p)?)
        } else {
            head
        })
    })
}

fn operand(p: &mut Parser) -> Result<Tree> {
    if p.eat_any(&["λ", "\\"]) {
        function(p, &[".", "->"])
    } else if p.eat_any(&["letrec", "let"]) {
        letrec(p)
    } else if p.eat("case") {
        case(p)
    } else if p.eat("if") {
        conditional(p)
    } else {
        application(p)
    }
}

fn at_constructor(p: &Parser) -> bool {
    p.spelling()
        .starts_with(|first: char| first.is_ascii_uppercase())
}

fn at_variable(p: &Parser) -> bool {
    p.at_name() && !at_constructor(p) && !["true", "false"].contains(&p.spelling())
}

fn variable(p: &mut Parser) -> Result<Hint> {
    if at_variable(p) {
        p.name()
    } else {
        Err(p.expected("a variable"))
    }
}

/// One or more parameters, one of `arrows`, and the body.
fn function(p: &mut Parser, arrows: &[&str]) -> Result<Tree> {
    let name = variable(p)?;
    let body = if p.eat_any(arrows) {
        expression(p)?
    } else if at_variable(p) {
        p.nested(|p| function(p, arrows))?
    } else {
        return Err(p.expected(&format!("`{}`", arrows[0])));
    };
    Ok(Lam(name.clone(), body.bind(&[name])).into())
}

fn letrec(p: &mut Parser) -> Result<Tree> {
    let (mut names, mut definitions) = (Vec::new(), Vec::new());
    let mut defined = HashSet::new();
    loop {
        if !defined.insert(p.spelling()) {
            return Err(p.error("this name is defined twice"));
        }
        names.push(variable(p)?);
        definitions.push(if p.eat("=") {
            expression(p)?
        } else {
            function(p, &["="])?
        });
        if !p.eat(";") || p.spelling() == "in" {
            break;
        }
    }
    p.expect("in")?;
    let body = expression(p)?.bind(&names);
    let definitions = definitions
        .iter()
        .map(|definition| definition.bind(&names))
        .collect();
    Ok(Letrec(names, definitions, body).into())
}

fn conditional(p: &mut Parser) -> Result<Tree> {
    let condition = p.until("then", expression)?;
    let branch = |truth, body| Alternative {
        tag: Some(Tag::Constant(Constant::Bool(truth))),
        fields: Vec::new(),
        body,
    };
    let branches = vec![
        branch(true, p.until("else", expression)?),
        branch(false, expression(p)?),
    ];
    Ok(Case(condition, branches).into())
}

fn case(p: &mut Parser) -> Result<Tree> {
    let subject = p.until("of", expression)?;
    p.expect("{")?;
    let mut alternatives = Vec::new();
    loop {
        let (tag, fields) = p.until("->", pattern)?;
        alternatives.push(Alternative {
            tag,
            body: expression(p)?.bind(&fields),
            fields,
        });
        if !p.eat(";") || p.spelling() == "}" {
            break;
        }
    }
    p.expect("}")?;
    Ok(Case(subject, alternatives).into())
}

fn pattern(p: &mut Parser) -> Result<(Option<Tag>, Vec<Hint>)> {
    if at_variable(p) {
        let head = p.name()?;
        if &*head.0 == "_" && p.spelling() != ":" {
            return Ok((None, Vec::new()));
        }
        p.expect(":")?;
        return Ok((Some(Tag::Named("Cons".into())), vec![head, variable(p)?]));
    }
    let tag = if p.eat("[") {
        p.expect("]").map(|()| nil())?
    } else {
        tag(p, "a pattern")?
    };
    let mut fields = Vec::new();
    while matches!(tag, Tag::Named(_)) && at_variable(p) {
        fields.push(p.name()?);
    }
    Ok((Some(tag), fields))
}

fn tag(p: &mut Parser, wanted: &str) -> Result<Tag> {
    Ok(match p.spelling() {
        _ if at_constructor(p) => Tag::Named(p.name()?.0),
        "true" | "false" => Tag::Constant(Constant::Bool(&*p.name()?.0 == "true")),
        sign if sign == "-" || p.at_digits() => Tag::Constant(Constant::Int(p.integer()?)),
        _ => return Err(p.expected(wanted)),
    })
}

fn application(p: &mut Parser) -> Result<Tree> {
    if at_constructor(p) {
        return Ok(construct(Tag::Named(p.name()?.0), arguments(p)?));
    }
    let head = if p.eat("observe") {
        observation(p)?
    } else {
        atom(p)?
    };
    let apply = |f, argument| over_variables(vec![argument], |x| App(f, x[0].clone()));
    Ok(arguments(p)?.into_iter().fold(head, apply))
}

fn observation(p: &mut Parser) -> Result<Tree> {
    let Token::Label(label) = p.peek() else {
        return Err(p.expected("a label in double quotes"));
    };
    p.skip();
    Ok(over_variables(vec![atom(p)?], |x| {
        Observe(label.into(), x[0].clone())
    }))
}

fn arguments(p: &mut Parser) -> Result<Vec<Tree>> {
    let mut arguments = Vec::new();
    while p.at_name() || p.at_digits() || ["(", "["].contains(&p.spelling()) {
        arguments.push(atom(p)?);
    }
    Ok(arguments)
}

fn atom(p: &mut Parser) -> Result<Tree> {
    if p.eat("(") {
        p.until(")", expression)
    } else if p.eat("[") {
        list(p)
    } else if at_variable(p) {
        Ok(Var(Variable::Free(p.occurrence()?)).into())
    } else {
        Ok(construct(tag(p, "an expression")?, Vec::new()))
    }
}

fn list(p: &mut Parser) -> Result<Tree> {
    let mut items = Vec::new();
    while !p.eat("]") {
        if !items.is_empty() && !p.eat(",") {
            return Err(p.expected("`,` or `]`"));
        }
        items.push(expression(p)?);
    }
    Ok(items
        .into_iter()
        .rfold(construct(nil(), Vec::new()), |tail, head| cons(head, tail)))
}
