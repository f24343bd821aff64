//! The term syntax of `cau!`, with the forms that only printed values and CAU⁻σ have.

use super::syntax::{ARMS, Congruence, Contraction, Node::*, Tree, refl};
use crate::error::Result;
use crate::limits::MAX_SIZE;
use crate::primitive::{Constant, Operator};
use crate::text::Parser;
use crate::tree::Hint;

const KEYWORDS: &[&str] = &["let", "if", "else", "inspect", "true", "false"];

pub(super) fn whole_term(text: &str) -> Result<Tree> {
    Parser::whole(text, KEYWORDS, term)
}

pub(super) fn whole_trail(text: &str) -> Result<Tree> {
    Parser::whole(text, KEYWORDS, |p| p.nested(trail))
}

fn term(p: &mut Parser) -> Result<Tree> {
    p.nested(|p| {
        p.operators(&Operator::ALL, application, |op, a, b| {
            Ok(Op(op, a, b).into())
        })
    })
}

fn application(p: &mut Parser) -> Result<Tree> {
    let mut function = match p.spelling() {
        "λ" | "\\" => return lambda(p),
        "|" => return rust_closure(p),
        "let" => return binding(p),
        "[" => return local_trail(p),
        "if" => conditional(p)?,
        "inspect" | "ι" => inspection(p)?,
        _ => atom(p)?,
    };
    while p.at_name()
        || p.at_digits()
        || ["(", "!", "#", "⌊", "true", "false"].contains(&p.spelling())
    {
        function = arguments(p)?
            .into_iter()
            .fold(function, |f, a| App(f, a).into());
    }
    Ok(function)
}

/// One argument, or several in the form `(a, b)`.
fn arguments(p: &mut Parser) -> Result<Vec<Tree>> {
    if !p.eat("(") {
        return Ok(vec![atom(p)?]);
    }
    let mut arguments = vec![term(p)?];
    while p.eat(",") {
        arguments.push(term(p)?);
    }
    p.expect(")")?;
    if let [only] = &mut arguments[..] {
        *only = substituted(p, only.clone())?;
    }
    Ok(arguments)
}

fn atom(p: &mut Parser) -> Result<Tree> {
    let atom = if p.eat("(") {
        p.until(")", term)?
    } else if p.eat("{") {
        p.until("}", term)?
    } else if p.eat("⌊") {
        Erase(p.until("⌋", term)?).into()
    } else if p.eat("!") {
        unit(p)?
    } else {
        leaf(p)?
    };
    substituted(p, atom)
}

fn substituted(p: &mut Parser, mut term: Tree) -> Result<Tree> {
    while p.eat("[") {
        term = Closure(term, p.until("]", substitution)?).into();
    }
    Ok(term)
}

fn leaf(p: &mut Parser) -> Result<Tree> {
    if p.at_name() {
        Ok(Tree::free(&p.name()?.0))
    } else if p.at_digits() || p.spelling() == "-" {
        Ok(Const(Constant::Int(p.integer()?)).into())
    } else if p.eat("true") {
        Ok(Const(Constant::Bool(true)).into())
    } else if p.eat("false") {
        Ok(Const(Constant::Bool(false)).into())
    } else if p.eat("#") {
        let out_of_range = p.error(format!("an index lies between 1 and {MAX_SIZE}"));
        match usize::try_from(p.integer()?) {
            Ok(index @ 1..=MAX_SIZE) => Ok(Tree::bound(index - 1)),
            _ => Err(out_of_range),
        }
    } else {
        Err(p.expected("a term"))
    }
}

fn block(p: &mut Parser) -> Result<Tree> {
    p.expect("{")?;
    p.until("}", term)
}

fn unit(p: &mut Parser) -> Result<Tree> {
    let history = if p.eat("[") {
        p.until("]", trail)?
    } else {
        refl()
    };
    Ok(Bang(history, block(p)?).into())
}

fn local_trail(p: &mut Parser) -> Result<Tree> {
    p.skip();
    let trail = p.until("]", trail)?;
    if !p.eat("|>") {
        p.expect("▷")?;
    }
    Ok(After(trail, term(p)?).into())
}

fn abstraction(name: Hint, body: &Tree) -> Tree {
    Lam(name.clone(), body.bind(&[name])).into()
}

fn lambda(p: &mut Parser) -> Result<Tree> {
    p.skip();
    if p.eat(".") {
        return Ok(Lam("x".into(), term(p)?).into());
    }
    let name = p.until(".", Parser::name)?;
    Ok(abstraction(name, &term(p)?))
}

fn rust_closure(p: &mut Parser) -> Result<Tree> {
    p.skip();
    parameters(p, &["|"])
}

/// The rest of `|a, b| M` or of the arm `t(a, b) => M`.
fn parameters(p: &mut Parser, closers: &[&str]) -> Result<Tree> {
    let name = p.name()?;
    let body = if p.eat(",") {
        p.nested(|p| parameters(p, closers))?
    } else {
        closers.iter().try_for_each(|closer| p.expect(closer))?;
        term(p)?
    };
    Ok(abstraction(name, &body))
}

fn binding(p: &mut Parser) -> Result<Tree> {
    p.skip();
    let opens_unit = p.eat("!");
    if opens_unit && p.eat("(") {
        return Ok(LetBang("x".into(), p.until(",", term)?, p.until(")", term)?).into());
    }
    let name = p.until("=", Parser::name)?;
    let bound = p.until(";", term)?;
    let body = term(p)?;
    Ok(if opens_unit {
        LetBang(name.clone(), bound, body.bind(&[name])).into()
    } else {
        App(abstraction(name, &body), bound).into()
    })
}

fn conditional(p: &mut Parser) -> Result<Tree> {
    p.skip();
    let condition = term(p)?;
    let yes = p.until("else", block)?;
    let no = if p.spelling() == "if" {
        p.nested(conditional)?
    } else {
        block(p)?
    };
    Ok(If(condition, yes, no).into())
}

fn inspection(p: &mut Parser) -> Result<Tree> {
    p.skip();
    p.expect("{")?;
    let mut arms = vec![None; ARMS.len()];
    while p.spelling() != "}" {
        let position = arm_name(p, &arms)?;
        arms[position] = Some(if p.eat("(") {
            parameters(p, &[")", "=>"])?
        } else {
            p.expect("=>")?;
            term(p)?
        });
        if !p.eat(",") {
            break;
        }
    }
    if let Some(missing) = arms.iter().position(Option::is_none) {
        return Err(p.expected(&format!("the arm `{}`", ARMS[missing])));
    }
    p.expect("}")?;
    Ok(Inspect(arms.into_iter().flatten().collect()).into())
}

fn arm_name(p: &mut Parser, arms: &[Option<Tree>]) -> Result<usize> {
    match ARMS.iter().position(|&arm| arm == p.spelling()) {
        None => Err(p.expected(&format!("one of the arms {}", ARMS.join(", ")))),
        Some(position) if arms[position].is_some() => Err(p.error("this arm is given twice")),
        Some(position) => {
            p.skip();
            Ok(position)
        }
    }
}

fn substitution(p: &mut Parser) -> Result<Tree> {
    p.nested(|p| {
        let first = if p.eat("↑") {
            Shift.into()
        } else if !p.eat("⟨") {
            let head = term(p)?;
            let tail = if p.eat("·") {
                substitution(p)?
            } else {
                Id.into()
            };
            return Ok(Cons(head, tail).into());
        } else if p.eat("⟩") {
            Id.into()
        } else {
            p.until("⟩", substitution)?
        };
        Ok(if p.eat("∘") {
            Compose(first, substitution(p)?).into()
        } else {
            first
        })
    })
}

/// A trail is as deep as its run was long, so this keeps its own stack.
fn trail(p: &mut Parser) -> Result<Tree> {
    // The congruence is `None` for `t`.
    let mut open: Vec<(Option<Congruence>, Vec<Tree>)> = Vec::new();
    loop {
        if let Some(former) = trail_former(p)? {
            open.push((former, Vec::new()));
            continue;
        }
        let mut done = trail_leaf(p)?;
        loop {
            let Some((former, mut parts)) = open.pop() else {
                return Ok(done);
            };
            parts.push(done);
            if parts.len() < former.map_or(2, Congruence::arity) {
                p.expect(",")?;
                open.push((former, parts));
                break;
            }
            p.expect(")")?;
            done = match former {
                Some(congruence) => Cong(congruence, parts).into(),
                None => Trans(parts[0].clone(), parts[1].clone()).into(),
            };
        }
    }
}

/// The start of a trail that has parts, up to its parenthesis.
fn trail_former(p: &mut Parser) -> Result<Option<Option<Congruence>>> {
    let former = match p.spelling() {
        "t" => None,
        "lam" => Some(Congruence::Lam),
        "app" => Some(Congruence::App),
        "let" => Some(Congruence::LetBang),
        "tb" => Some(Congruence::Tb),
        _ => return Ok(None),
    };
    p.skip();
    if former == Some(Congruence::LetBang) {
        p.expect("!")?;
    }
    p.expect("(")?;
    Ok(Some(former))
}

fn trail_leaf(p: &mut Parser) -> Result<Tree> {
    let leaf = if p.eat("r") {
        Refl
    } else if p.eat_any(&["β", "beta"]) {
        Did(if p.eat("!") {
            Contraction::BetaBang
        } else {
            Contraction::Beta
        })
    } else if p.eat("ti") {
        Did(Contraction::Ti)
    } else if p.eat_any(&["δ", "delta"]) {
        Did(Contraction::Delta)
    } else if p.eat("⌈") {
        Extract(p.nested(|p| p.until("⌉", term))?)
    } else {
        return Err(p.expected("a trail"));
    };
    Ok(leaf.into())
}
