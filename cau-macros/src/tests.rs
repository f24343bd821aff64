//! The macro on broken input.

use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use crate::block;

const ROUNDS: usize = 1_000;

const BLOCKS: [&str; 9] = [
    "!{ let! x = a; let y: Vec<&'a str> = [\"a\"; 2]; x * -1.5 + y[1..].len() as f64 }",
    "fn f<'a>(n: u8, (a, _): (i64, bool)) -> i64 { if n == 0 { a } else if n < 2 { 1 } else { f(n - 1, (a, true)) } } f 1 (2, false)",
    "match o { Order { qty: n @ 1..=3, .. } | Order { qty: n, .. } if n > MAX => 'a', T::A(-1, [x, ..]) => b'x', _ => o.0.1 }",
    "!{ inspect { r => 0, t(a, b) => a + b, lam => |x| x, .. } + history.since(\"a\", f) }",
    "#![untyped] #![strategy(need)] let rec xs = Cons(1, xs); (λf, r#x. f r#x) (λ_. observe(\"x\", xs))",
    "xs.iter().map(g).filter(|&x| x.ok).fold(0, |s, x| s + m::h(x)?).then(|| vec![1]).map_or_else(|| 0, k).sum::<i64>()",
    "let t = lazy { format!(\"{a} {:.2}\", dec!(0.2)) }; if let Some(x) = y && matches!(x, 1 | 2) { force(t) } else { note(\"n\", S { a, ..b }) }",
    "let mut n: fn(i64) -> Option<_>; for x in y { n += x; } const A: u8 = 1; return &mut n.await",
    "i64::from(String::new().collect::<String>().unwrap_or_else(|e| e)) << Box::new(!a || self.b)",
];

fn parse(source: &str) -> Vec<TokenTree> {
    source.parse::<TokenStream>().unwrap().into_iter().collect()
}

/// Every token and group, at any depth.
fn gather(tokens: Vec<TokenTree>, all: &mut Vec<TokenTree>) {
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            gather(group.stream().into_iter().collect(), all);
        }
        all.push(token);
    }
}

fn mutate(tokens: &mut Vec<TokenTree>, spare: &[TokenTree], rng: &mut Rng) {
    let (at, other) = (
        rng.usize(..=tokens.len()),
        rng.choice(spare).unwrap().clone(),
    );
    let end = rng.usize(at..=tokens.len().min(at + 3));
    match (tokens.get(at), rng.u8(..5)) {
        (Some(TokenTree::Group(group)), _) if rng.u8(..4) > 0 => {
            let mut inner = group.stream().into_iter().collect();
            mutate(&mut inner, spare, rng);
            tokens[at] = Group::new(group.delimiter(), inner.into_iter().collect()).into();
        }
        (_, 0) => tokens.truncate(at),
        (_, 1) => drop(tokens.drain(at..end)),
        (_, 2) => {
            let delimiters = [
                Delimiter::None,
                Delimiter::Parenthesis,
                Delimiter::Brace,
                Delimiter::Bracket,
            ];
            let group = Group::new(
                rng.choice(delimiters).unwrap(),
                tokens.drain(at..end).collect(),
            );
            tokens.insert(at, group.into());
        }
        _ => drop(tokens.splice(at..end, [other])),
    }
}

#[test]
fn any_tokens_expand_to_an_expression() {
    let (mut rng, mut spare) = (Rng::with_seed(1), Vec::new());
    BLOCKS
        .iter()
        .for_each(|source| gather(parse(source), &mut spare));
    let (mut accepted, mut refused) = (0, 0);
    for round in 0..ROUNDS {
        let mut tokens = match BLOCKS.get(round % (BLOCKS.len() + 1)) {
            Some(source) => parse(source),
            None => (0..rng.usize(..8))
                .map(|_| rng.choice(&spare).unwrap().clone())
                .collect(),
        };
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut tokens, &spare, &mut rng));
        let input = quote!(::cau; #(#tokens)*);
        let output = std::panic::catch_unwind(|| block::expand(input.clone()).to_string())
            .unwrap_or_else(|_| panic!("the macro panicked on {input}"));
        if let Err(error) = syn::parse_str::<syn::Expr>(&output) {
            panic!("{input} expands to no expression: {error}");
        }
        *(if output.contains("compile_error") {
            &mut refused
        } else {
            &mut accepted
        }) += 1;
    }
    assert!(
        accepted.min(refused) > ROUNDS / 20,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn a_half_typed_field_keeps_its_receiver_for_editors() {
    let source = "::cau; let order = 1; order.";
    let mut output = Vec::new();
    gather(
        block::expand(source.parse().unwrap()).into_iter().collect(),
        &mut output,
    );
    let is_receiver = |token: &TokenTree| {
        token.to_string() == "order" && Some(token.span().start().column) == source.rfind("order")
    };
    assert!(output.iter().any(is_receiver));
}

#[test]
fn a_word_that_cannot_be_a_name_is_one_error() {
    for source in [
        "let do = 1; 2",
        "fn macro() {} 1",
        "order.super",
        "(0._).take(3)",
        "P { self: 1 }",
        "let x: A<4await> = 1; x",
    ] {
        let block: proc_macro2::TokenStream = source.parse().unwrap();
        let mut errors = Vec::new();
        crate::parse::program(block.clone(), &mut errors);
        assert_eq!(errors.len(), 1, "{source}");
        syn::parse2::<syn::Expr>(crate::block::expand(quote::quote!(::cau; #block))).unwrap();
    }
}

#[test]
fn an_input_that_cannot_be_rebound_is_left_to_rustc() {
    let expansion = crate::block::expand(quote::quote!(::cau; (crate, super, self)));
    syn::parse2::<syn::Expr>(expansion).unwrap();
}
