//! Tokens to syntax. After a mistake it reports one error, skips to the end of the statement or
//! group, and goes on.

mod atom;
mod block;
mod control;
mod cursor;
mod expression;
mod inspect;
mod macros;
mod pattern;
mod types;

use cau_syntax::Strategy;
use proc_macro2::{Delimiter, Span, TokenStream};

use crate::syntax::{Program, Term};
use cursor::{Parsed, Parser};

/// A chain of `else if` is one level, since rule tables are long, and has a limit of its own.
const MAX_ELSE_IFS: usize = 1_000;
/// For patterns and types. The machine matches by recursion, and refuses deeper patterns.
const MAX_SHAPE_NESTING: usize = 32;

pub fn program(tokens: TokenStream, errors: &mut Vec<syn::Error>) -> Program {
    let mut parser = Parser::new(tokens, errors);
    let mut program = Program {
        untyped: false,
        strategy: None,
        limits: None,
        main: Term::error(Span::call_site()),
        guesses: Vec::new(),
    };
    while parser.is_punct(0, '#')
        && parser.is_punct(1, '!')
        && parser.is_group(2, Delimiter::Bracket)
    {
        parser.skip(2);
        // A mistake here has been reported, and the block can still be read.
        let _ = parser.inside(Delimiter::Bracket, "", |parser| {
            attribute(parser, &mut program)
        });
    }
    if let Some((_, at)) = program.strategy.filter(|_| !program.untyped) {
        parser.report(
            at,
            "a strategy needs `#![untyped]` as well; in a typed block, use `thunk` and `lazy`",
        );
        program.untyped = true;
    }
    if parser.at_end() {
        parser.report(
            Span::call_site(),
            "this block is empty; write a term, such as `!{ 1 + 1 }`",
        );
    } else {
        let main = parser.block_body();
        if let Ok(main) = parser.bounded(main)
            && !parser.gave_up
        {
            (program.main, program.guesses) = (main, parser.guesses);
        }
    }
    program
}

fn attribute(parser: &mut Parser<'_>, program: &mut Program) -> Parsed<()> {
    let name = parser.ident("an attribute")?;
    let repeated = match name.to_string().as_str() {
        "untyped" => std::mem::replace(&mut program.untyped, true),
        "limits" => {
            let limits =
                parser.inside(Delimiter::Parenthesis, "`(…)` with a `Limits`", |parser| {
                    if parser.at_end() {
                        parser.expected("a `Limits`, such as `Limits::default().fuel(1_000)`")
                    } else {
                        Ok(parser.rest())
                    }
                })?;
            program.limits.replace(limits).is_some()
        }
        "strategy" => {
            let strategy =
                parser.inside(Delimiter::Parenthesis, "`(name)` or `(need)`", |parser| {
                    parser.ident("`name` or `need`")
                })?;
            let Some(named) = Strategy::named(&strategy.to_string()) else {
                return parser.fail(
                    strategy.span(),
                    format!("there is no strategy `{strategy}`; write `name`, `need` or `value`"),
                );
            };
            let stated = (named != Strategy::Value).then(|| (named, strategy.span()));
            std::mem::replace(&mut program.strategy, stated).is_some()
        }
        _ => return parser.fail(
            name.span(),
            format!(
                "`cau!` has no attribute `{name}`; it has `untyped`, `strategy(…)` and `limits(…)`"
            ),
        ),
    };
    if repeated {
        parser.fail(name.span(), format!("`{name}` is given twice; remove one"))
    } else {
        Ok(())
    }
}
