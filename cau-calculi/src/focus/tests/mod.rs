//! The paper's theorems, on seeded random terms.

mod machines;
mod reduction;
mod typing;

use fastrand::Rng;

use super::Language::{self, Cbpv, LambdaKappa, Ljq, Ljt};
use super::Term;

const LANGUAGES: [Language; 4] = [LambdaKappa, Ljt, Ljq, Cbpv];

/// A grammar has the forms of terms, values and lists. In a form, `T`, `V` and `K` stand for
/// those three, and `X` for a variable. A `'` before one of them puts it in the scope of `Y`.
/// The first form of each sort is the one that ends the recursion. A leading `*` marks a form
/// that programs do not have.
fn grammar(language: Language) -> [&'static [&'static str]; 3] {
    match language {
        LambdaKappa => [
            &[
                "return V",
                "λY. 'T",
                "X K",
                "T K",
                "V to Y. 'T",
                "(λY. 'T) (V :: K)",
                "(return V) (κY. 'T)",
                "thunk { T } to Y. Y 'K",
                "case X { inl Y. 'T | inr Y. 'T }",
                "2 < 3",
                "V + 1",
                "inl V to Y. case Y { inl _. 'T | inr _. 'T }",
                "inr V to Y. case Y { inl _. 'T | inr w. return w }",
            ],
            &[
                "X",
                "X",
                "thunk { T }",
                "thunk { T }",
                "3",
                "inl V",
                "inr V",
                "*V to Y. 'V",
            ],
            &["ε", "V :: K", "κY. 'T", "*K @ K", "*V to Y. 'K"],
        ],
        Ljt => [
            &[
                "X ε",
                "λY. 'T",
                "X K",
                "T K",
                "(λY. 'T) (T :: K)",
                "*'T[T/Y]",
            ],
            &[],
            &["ε", "T :: K", "*K @ K", "*'K[T/Y]"],
        ],
        Ljq => [
            &[
                "return V",
                "V to Y. 'T",
                "'T[Y = X V]",
                "(λY. 'T) to Y. 'T",
                "*'T[T/Y]",
            ],
            &["X", "λY. 'T", "λY. 'T", "*V to Y. 'V"],
            &[],
        ],
        Cbpv => [
            &[
                "return V",
                "λY. 'T",
                "T V",
                "force V",
                "T to Y. 'T",
                "(λY. 'T) V",
                "return V to Y. 'T",
                "return thunk { T } to Y. force Y",
                "case V { inl Y. 'T | inr Y. 'T }",
                "2 < 3",
                "V + 1",
            ],
            &[
                "X",
                "X",
                "thunk { T }",
                "thunk { T }",
                "3",
                "inl V",
                "inr V",
            ],
            &[],
        ],
    }
}

struct Generator {
    rng: Rng,
    language: Language,
    programs_only: bool,
}

impl Generator {
    fn expand(&mut self, sort: usize, depth: u32, scope: u32) -> String {
        let allowed = |form: &&&str| !(self.programs_only && form.starts_with('*'));
        let forms: Vec<_> = grammar(self.language)[sort]
            .iter()
            .filter(allowed)
            .collect();
        let form = forms[if depth == 0 {
            0
        } else {
            self.rng.usize(..forms.len())
        }];
        let (mut text, mut inner) = (String::new(), scope);
        for symbol in form.trim_start_matches('*').chars() {
            match (symbol, "TVK".find(symbol)) {
                ('\'', _) => inner = scope + 1,
                ('Y', _) => text += &format!("x{scope}"),
                ('X', _) if scope > 0 && (self.programs_only || self.rng.u8(..4) > 0) => {
                    text += &format!("x{}", self.rng.u32(..scope));
                }
                ('X', _) => text += &format!("c{}", self.rng.u8(..50)),
                (_, Some(sort)) => {
                    text += &format!("({})", self.expand(sort, depth.saturating_sub(1), inner));
                    inner = scope;
                }
                _ => text.push(symbol),
            }
        }
        text
    }
}

fn parse(language: Language, text: &str) -> Term {
    Term::parse(language, text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn generate(
    language: Language,
    programs_only: bool,
    depth: u32,
    count: u64,
) -> impl Iterator<Item = Term> {
    (0..count).map(move |seed| {
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            language,
            programs_only,
        };
        parse(language, &generator.expand(0, depth, 0))
    })
}

fn terms(language: Language, count: u64) -> impl Iterator<Item = Term> {
    generate(language, false, 3, count)
}

fn programs(language: Language, count: u64) -> impl Iterator<Item = Term> {
    generate(language, true, 4, count)
}

#[test]
fn printing_round_trips() {
    for language in LANGUAGES {
        for term in generate(language, false, 4, 200) {
            assert_eq!(parse(language, &term.to_string()), term);
        }
    }
}
